using System.Text.Json.Nodes;
using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>A variable that is one of a grid's set points.</summary>
internal sealed record Control(Variable Variable, Func<SetPoints, double[]> Kind, int Index)
{
    public static Shape TapsShape { get; } = Shape.Either(Shape.Choice("all", "none"), new ListShape(Shape.Pair));

    public static IEnumerable<Control> Voltages(Grid grid) =>
        grid.Regulated.Select(bus => new Control(
            Variable.Continuous(
                Invariant($"v{grid.Buses[bus].Number}_pu"),
                grid.Buses[bus].MinVoltage,
                grid.Buses[bus].MaxVoltage
            ),
            set => set.Voltages,
            bus
        ));

    /// <summary>The taps that <c>taps</c> names: <c>all</c> transformers, <c>none</c>, or pairs of buses.</summary>
    public static IEnumerable<Control> Taps(
        Grid grid,
        StudyValue problem,
        IEnumerable<int> byDefault,
        double defaultStep
    )
    {
        var (min, max) = problem.Optional("tap-range")?.Range() ?? (0.9, 1.1);
        if (min <= 0)
            throw problem.Required("tap-range").MustBe("a range of ratios above 0, such as [0.9, 1.1]");
        var step = problem.Optional("tap-step")?.Number(0, 1) ?? defaultStep;
        var branches = problem.Optional("taps") switch
        {
            null => byDefault,
            { IsList: true } pairs => pairs.Children.SelectMany(pair => BranchesOf(grid, pair)).Distinct(),
            var word => word.Choice("all", "none") == "all" ? Transformers(grid) : [],
        };
        return branches
            .Select(branch => (Name: $"tap_{grid.NameOf(branch)}", Branch: branch))
            .Select(tap => new Control(
                step > 0 ? Variable.Stepped(tap.Name, min, max, step) : Variable.Continuous(tap.Name, min, max),
                set => set.Taps,
                tap.Branch
            ));
    }

    public static IEnumerable<int> Transformers(Grid grid) =>
        Enumerable.Range(0, grid.Branches.Length).Where(branch => grid.Branches[branch].Tap != 0);

    public static int BusOf(Grid grid, StudyValue number) =>
        grid.IndexOf(number.Number()) is >= 0 and var bus
            ? bus
            : throw number.Mistake($"the case has no bus {number.Written} in service; name one that it has");

    public static SetPoints Apply(Grid grid, Control[] controls, ReadOnlySpan<double> point)
    {
        var set = grid.SetPoints();
        for (var index = 0; index < controls.Length; index++)
            controls[index].Kind(set)[controls[index].Index] = point[index];
        return set;
    }

    /// <summary>The allowed point that is nearest to the case's own set points.</summary>
    public static double[] AsOperated(Grid grid, Control[] controls)
    {
        var set = grid.SetPoints();
        return Array.ConvertAll(controls, control => control.Variable.Nearest(control.Kind(set)[control.Index]));
    }

    public static JsonObject Describe(Control[] controls, double[] point) =>
        new(controls.Select((control, index) => KeyValuePair.Create(control.Variable.Name, (JsonNode?)point[index])));

    private static List<int> BranchesOf(Grid grid, StudyValue pair) =>
        pair is not { IsList: true, Children: [var from, var to] }
            ? throw pair.MustBe("a pair of buses, such as [12, 11]")
        : grid.Between(BusOf(grid, from), BusOf(grid, to)).ToList() is { Count: > 0 } branches ? branches
        : throw pair.Mistake(
            $"no branch in service joins buses {from.Written} and {to.Written}; name a transformer's two buses"
        );
}
