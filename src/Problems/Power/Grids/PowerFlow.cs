using System.Runtime.CompilerServices;

namespace Dunlin.Problems;

/// <summary>A solved power flow: each bus's voltage in pu and generation in MW and MVAr, and the admittances by their places.</summary>
internal sealed record Flow(
    Grid Grid,
    SetPoints SetPoints,
    Phasor[] Voltages,
    Phasor[] Generation,
    Phasor[] Admittances
)
{
    /// <summary>Each generator's MW, with what the slack has turned out to give.</summary>
    public double[] Outputs()
    {
        var (outputs, slack) = ((double[])[.. SetPoints.Outputs], Grid.SlackGenerator);
        outputs[slack] =
            Generation[Grid.Slack].Re
            - outputs.Where((_, index) => index != slack && Grid.Generators[index].Bus == Grid.Slack).Sum();
        return outputs;
    }

    /// <summary>The power that enters a branch at each end, in MW and MVAr.</summary>
    public (Phasor From, Phasor To) Through(int branch)
    {
        var (y, from, to) = (
            Grid.Branches[branch].Admittances(SetPoints.Taps[branch]),
            Voltages[Grid.Branches[branch].From],
            Voltages[Grid.Branches[branch].To]
        );
        return (
            from * ((y.FromFrom * from) + (y.FromTo * to)).Conjugate * Grid.BaseMva,
            to * ((y.ToFrom * from) + (y.ToTo * to)).Conjugate * Grid.BaseMva
        );
    }

    /// <summary>The MW that the branches lose.</summary>
    public double Loss() =>
        Enumerable
            .Range(0, Voltages.Length)
            .Sum(bus =>
                Generation[bus].Re - Grid.Buses[bus].Load.Re - (Grid.Buses[bus].Shunt.Re * Voltages[bus].Squared)
            );
}

/// <summary>Newton's method in polar form. A regulated bus holds its voltage whatever that takes: its reactive limits are the caller's constraints.</summary>
internal sealed class PowerFlow
{
    public const string Diverges = "the power flow does not converge";
    private const int MostIterations = 20;
    private const double Tolerance = 1e-8;
    private readonly bool[] _isRegulated;
    private readonly (int FromTo, int ToFrom)[] _branchPlaces;

    public PowerFlow(Grid grid)
    {
        (Grid, _isRegulated) = (grid, new bool[grid.Buses.Length]);
        Pattern = new(grid.Buses.Length, grid.Branches.Select(branch => (branch.From, branch.To)));
        _branchPlaces =
        [
            .. grid.Branches.Select(branch =>
                (Pattern.Place(branch.From, branch.To), Pattern.Place(branch.To, branch.From))
            ),
        ];
        foreach (var bus in grid.Regulated)
            _isRegulated[bus] = true;
    }

    public Grid Grid { get; }

    public SparsePattern Pattern { get; }

    /// <summary>Solves from a flat start, or from given voltages. Returns null if it does not converge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Flow? Solve(SetPoints set, (double Magnitude, double Angle)[]? start = null)
    {
        var (count, entries, admittances, wanted) = (
            Grid.Buses.Length,
            Pattern.Entries,
            Admittances(set),
            Injections(set)
        );
        var polar = new (double Magnitude, double Angle)[count];
        for (var bus = 0; bus < count; bus++)
            polar[bus] = (
                _isRegulated[bus] ? set.Voltages[bus] : start?[bus].Magnitude ?? 1,
                start?[bus].Angle ?? Grid.SlackAngle
            );
        Phasor[] voltages = new Phasor[count],
            powers = new Phasor[count],
            step = new Phasor[count];
        var jacobian = new Block[Pattern.Length];
        for (var iteration = 0; ; iteration++)
        {
            for (var bus = 0; bus < count; bus++)
                (voltages[bus], powers[bus]) = (Phasor.Polar(polar[bus].Magnitude, polar[bus].Angle), default);

            // Rows are P and Q; columns are the angle and the relative change of the magnitude.
            Array.Clear(jacobian);
            for (var place = 0; place < entries.Length; place++)
            {
                var (row, column) = entries[place];
                var term = voltages[row] * (admittances[place] * voltages[column]).Conjugate;
                powers[row] += term;
                jacobian[place] =
                    row == Grid.Slack ? default
                    : _isRegulated[row] ? new(term.Im, term.Re, 0, 0)
                    : new(term.Im, term.Re, -term.Re, term.Im);
            }

            var worst = 0.0;
            for (var bus = 0; bus < count; bus++)
            {
                // What a bus holds fixed gets the equation "no change".
                var (own, power, miss) = (jacobian[bus], powers[bus], wanted[bus] - powers[bus]);
                (jacobian[bus], step[bus]) =
                    bus == Grid.Slack ? (new(1, 0, 0, 1), default)
                    : _isRegulated[bus] ? (new(own.A - power.Im, own.B + power.Re, 0, 1), miss with { Im = 0 })
                    : (new Block(own.A - power.Im, own.B + power.Re, own.C + power.Re, own.D + power.Im), miss);
                worst = Math.Max(worst, Math.Max(Math.Abs(step[bus].Re), Math.Abs(step[bus].Im)));
            }

            if (worst <= Tolerance)
                return new(
                    Grid,
                    set,
                    voltages,
                    [.. powers.Select((power, bus) => (power * Grid.BaseMva) + Grid.Buses[bus].Load)],
                    admittances
                );
            if (iteration == MostIterations || !(worst < 1e10))
                return null;
            Pattern.Factor(jacobian);
            Pattern.Solve(jacobian, step);
            for (var bus = 0; bus < count; bus++)
                polar[bus] = (
                    polar[bus].Magnitude * (_isRegulated[bus] ? 1 : 1 + step[bus].Im),
                    polar[bus].Angle + step[bus].Re
                );
        }
    }

    private Phasor[] Admittances(SetPoints set)
    {
        var admittances = new Phasor[Pattern.Entries.Length];
        for (var bus = 0; bus < Grid.Buses.Length; bus++)
            admittances[bus] = new Phasor(Grid.Buses[bus].Shunt.Re, set.Shunts[bus]) * (1 / Grid.BaseMva);
        foreach (var (index, branch) in Grid.Branches.Index())
        {
            var y = branch.Admittances(set.Taps[index]);
            admittances[branch.From] += y.FromFrom;
            admittances[branch.To] += y.ToTo;
            admittances[_branchPlaces[index].FromTo] += y.FromTo;
            admittances[_branchPlaces[index].ToFrom] += y.ToFrom;
        }

        return admittances;
    }

    private Phasor[] Injections(SetPoints set)
    {
        var wanted = Array.ConvertAll(Grid.Buses, bus => bus.Load * (-1 / Grid.BaseMva));
        foreach (var (index, generator) in Grid.Generators.Index())
            wanted[generator.Bus] += new Phasor(set.Outputs[index], generator.Output.Im) * (1 / Grid.BaseMva);
        return wanted;
    }
}
