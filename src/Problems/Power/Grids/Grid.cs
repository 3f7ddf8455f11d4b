namespace Dunlin.Problems;

/// <summary>A bus, with its load in MW and MVAr, and its shunt as the MW that it takes and the MVAr that it gives at 1 pu.</summary>
internal sealed record Bus(int Number, Phasor Load, Phasor Shunt, double MinVoltage, double MaxVoltage);

/// <summary>A generator in service at the bus with an index. Its output and limits are in MW and MVAr.</summary>
internal sealed record Generator(int Bus, Phasor Output, double Voltage, Phasor Min, Phasor Max)
{
    /// <summary>The cost of an hour at an output in MW, where the case gives one.</summary>
    public Func<double, double>? Cost { get; init; }
}

/// <summary>A line, or a transformer with its tap at the first bus. A rating of 0 MVA means none, and a tap of 0 a line.</summary>
internal sealed record Branch(
    int From,
    int To,
    Phasor Impedance,
    double Charging,
    double Rating,
    double Tap,
    double Shift
)
{
    /// <summary>The branch's four entries in the admittance matrix, with its tap at some ratio.</summary>
    public (Phasor FromFrom, Phasor FromTo, Phasor ToFrom, Phasor ToTo) Admittances(double tap)
    {
        var series = Impedance.Inverse;
        var (own, ratio) = (
            series + new Phasor(0, Charging / 2),
            Shift == 0 ? new(1 / tap, 0) : Phasor.Polar(1 / tap, -Shift)
        );
        return (own * ratio.Squared, series * ratio.Conjugate * -1, series * ratio * -1, own);
    }
}

/// <summary>What an operator can set: each generator's MW, each bus's set voltage and shunt MVAr, and each branch's ratio.</summary>
internal sealed record SetPoints(double[] Outputs, double[] Voltages, double[] Shunts, double[] Taps);

/// <summary>A power network, with only what is in service.</summary>
internal sealed record Grid(double BaseMva, Bus[] Buses, Generator[] Generators, Branch[] Branches)
{
    /// <summary>The bus that balances the power, through its first generator.</summary>
    public required int Slack { get; init; }

    public required double SlackAngle { get; init; }

    /// <summary>The buses whose generators hold their voltage, the slack among them, in the order of the generators.</summary>
    public required int[] Regulated { get; init; }

    public int SlackGenerator => Array.FindIndex(Generators, generator => generator.Bus == Slack);

    /// <summary>The set points of the case, to be changed at will.</summary>
    public SetPoints SetPoints()
    {
        var voltages = new double[Buses.Length];
        for (var index = Generators.Length - 1; index >= 0; index--)
            voltages[Generators[index].Bus] = Generators[index].Voltage;
        return new(
            Array.ConvertAll(Generators, generator => generator.Output.Re),
            voltages,
            Array.ConvertAll(Buses, bus => bus.Shunt.Im),
            Array.ConvertAll(Branches, branch => branch.Tap == 0 ? 1 : branch.Tap)
        );
    }

    public int IndexOf(double number) => Array.FindIndex(Buses, bus => bus.Number == number);

    public IEnumerable<int> Between(int bus, int other) =>
        Enumerable
            .Range(0, Branches.Length)
            .Where(index =>
                (Branches[index].From, Branches[index].To) == (bus, other)
                || (Branches[index].To, Branches[index].From) == (bus, other)
            );

    /// <summary>A branch by its buses, with a number if it is not the first between them: <c>12_11</c> or <c>12_11_2</c>.</summary>
    public string NameOf(int branch) =>
        FormattableString.Invariant($"{Buses[Branches[branch].From].Number}_{Buses[Branches[branch].To].Number}")
        + Suffix(Between(Branches[branch].From, Branches[branch].To).Count(earlier => earlier < branch));

    public static string Suffix(int earlier) => earlier == 0 ? "" : FormattableString.Invariant($"_{earlier + 1}");
}
