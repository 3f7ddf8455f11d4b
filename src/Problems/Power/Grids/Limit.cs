using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>A constraint on a solved grid. Its value is the excess, in units that make the different kinds about equally serious.</summary>
internal sealed record Limit(string Name, Func<Flow, double> Excess)
{
    // Somewhat above the power flow's own tolerance.
    public Constraint Constraint => new(Name, Tolerance: 1e-6);

    /// <summary>The voltage of every bus that is not regulated, and the reactive power of every one that is.</summary>
    public static IEnumerable<Limit> VoltagesAndReactivePowers(Grid grid) =>
        grid.Buses.Select(
            (bus, index) =>
            {
                if (!grid.Regulated.Contains(index))
                    return new Limit(Invariant($"voltage at bus {bus.Number} (0.01 pu)"), flow =>
                        100 * Beyond(flow.Voltages[index].Magnitude, bus.MinVoltage, bus.MaxVoltage)
                    );
                var generators = grid.Generators.Where(generator => generator.Bus == index).ToList();
                var (min, max) = (
                    generators.Sum(generator => generator.Min.Im),
                    generators.Sum(generator => generator.Max.Im)
                );
                return new Limit(Invariant($"reactive power at bus {bus.Number} (MVAr)"), flow =>
                    Beyond(flow.Generation[index].Im, min, max)
                );
            }
        );

    public static Limit SlackPower(Grid grid) =>
        new("slack power (MW)", flow =>
            Beyond(
                flow.Outputs()[grid.SlackGenerator],
                grid.Generators[grid.SlackGenerator].Min.Re,
                grid.Generators[grid.SlackGenerator].Max.Re
            )
        );

    public static IEnumerable<Limit> Ratings(Grid grid) =>
        grid
            .Branches.Index()
            .Where(branch => branch.Item.Rating > 0)
            .Select(branch => new Limit($"rating of branch {grid.NameOf(branch.Index)} (MVA)", flow =>
            {
                var (from, to) = flow.Through(branch.Index);
                return Math.Max(from.Magnitude, to.Magnitude) - branch.Item.Rating;
            }));

    private static double Beyond(double value, double min, double max) => Math.Max(value - max, min - value);
}
