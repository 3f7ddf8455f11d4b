using static System.FormattableString;
using Row = Dunlin.Problems.MatpowerText.Row;

namespace Dunlin.Problems;

/// <summary>Builds a <see cref="Grid"/> from a MATPOWER case, and checks that it is one network.</summary>
internal static class GridReader
{
    public const string NewEngland = "new-england-39";
    private const int MostBuses = 20_000;

    public static StudyKey Option { get; } = StudyKey.Required("case", Shape.Text, $"A MATPOWER file, or {NewEngland}");

    public static bool IsBuiltIn(StudyValue given) =>
        given.Text().Equals(NewEngland, StringComparison.OrdinalIgnoreCase);

    public static Grid Read(StudyValue given) =>
        Read(
            IsBuiltIn(given) ? BuiltinFiles.Read($"{NewEngland}.m")
            : given.NamesFile || Path.HasExtension(given.Text()) ? given.ReadFile()
            : throw given.MustBe("a MATPOWER file or a built-in system", Spelling.Suggest(given.Text(), [NewEngland]))
        );

    public static Grid Read(StudyFile file)
    {
        var text = new MatpowerText(file);
        var (all, power) = (text.Matrix("bus", 13), text.Matrix("baseMVA", 1)[0]);
        if (text.Has("dcline"))
            throw text.Mistake(
                text.Matrix("dcline", 1)[0].Line,
                "Dunlin does not model DC lines; replace each with a load and a generator"
            );
        Require(text, power, power[0] > 0, "baseMVA must be above 0; it is usually 100");
        Require(
            text,
            all[^1],
            all.Count <= MostBuses,
            Invariant($"the case passes the limit of {MostBuses:N0} buses; reduce it")
        );
        var (buses, indices) = (new List<Row>(), new Dictionary<double, int>());
        foreach (var bus in all)
        {
            Require(
                text,
                bus,
                bus[0] is >= 0 and <= int.MaxValue && double.IsInteger(bus[0]) && bus[1] is 1 or 2 or 3 or 4,
                "a bus needs a whole number, and a type from 1 to 4"
            );
            Require(
                text,
                bus,
                indices.TryAdd(bus[0], bus[1] == 4 ? -1 : buses.Count),
                Invariant($"bus {bus[0]} is listed twice; remove one")
            );
            Require(text, bus, bus[12] <= bus[11], "this bus's Vmin is above its Vmax; swap them");
            if (bus[1] != 4)
                buses.Add(bus);
        }

        int Index(Row row, int column) =>
            indices.TryGetValue(row[column], out var index)
                ? index
                : throw text.Mistake(
                    row.Line,
                    Invariant($"there is no bus {row[column]}; add it to mpc.bus, or correct this row")
                );
        var costs = text.Has("gencost") ? text.Matrix("gencost", 4) : [];
        Generator[] generators =
        [
            .. text.Matrix("gen", 10)
                .Index()
                .Where(entry => entry.Item[7] > 0 && Index(entry.Item, 0) >= 0)
                .Select(entry =>
                    ReadGenerator(text, entry.Item, Index(entry.Item, 0), costs.ElementAtOrDefault(entry.Index))
                ),
        ];
        Branch[] branches =
        [
            .. text.Matrix("branch", 11)
                .Where(row => row[10] > 0 && Index(row, 0) >= 0 && Index(row, 1) >= 0)
                .Select(row => ReadBranch(text, row, Index(row, 0), Index(row, 1))),
        ];

        int[] regulated = [.. generators.Select(generator => generator.Bus).Distinct().Where(bus => buses[bus][1] > 1)];
        int[] slacks = [.. regulated.Where(bus => buses[bus][1] == 3)];
        Require(
            text,
            slacks is [_, var second, ..] ? buses[second] : all[0],
            slacks.Length == 1,
            Invariant(
                $"the case needs one bus of type 3 with a generator in service, but has {slacks.Length}; correct the types"
            )
        );
        if (Unreached(buses.Count, branches, slacks[0]) is >= 0 and var lonely)
            throw text.Mistake(
                buses[lonely].Line,
                Invariant(
                    $"no branch in service connects bus {buses[lonely][0]} with the slack bus; connect it, or give it type 4"
                )
            );
        return new(
            power[0],
            [.. buses.Select(bus => new Bus((int)bus[0], new(bus[2], bus[3]), new(bus[4], bus[5]), bus[12], bus[11]))],
            generators,
            branches
        )
        {
            Slack = slacks[0],
            SlackAngle = buses[slacks[0]][8] * Phasor.Degree,
            Regulated = regulated,
        };
    }

    private static void Require(MatpowerText text, Row row, bool holds, string otherwise)
    {
        if (!holds)
            throw text.Mistake(row.Line, otherwise);
    }

    private static Generator ReadGenerator(MatpowerText text, Row row, int bus, Row? cost)
    {
        Require(
            text,
            row,
            row[9] <= row[8] && row[4] <= row[3],
            "a minimum of this generator is above its maximum; swap them"
        );
        Require(text, row, row[5] > 0, "this generator's set voltage must be above 0; give it in pu");
        return new(bus, new(row[1], row[2]), row[5], new(row[9], row[4]), new(row[8], row[3]))
        {
            Cost = cost is null ? null : ReadCost(text, cost),
        };
    }

    private static Func<double, double> ReadCost(MatpowerText text, Row row)
    {
        var count = row[0] == 1 ? 2 * row[3] : row[3];
        Require(
            text,
            row,
            row[0] is 1 or 2
                && double.IsInteger(row[3])
                && count >= (row[0] == 1 ? 4 : 0)
                && 4 + count <= row.Values.Length,
            "a cost is model 1 (at least two points) or 2 (a polynomial), two unused costs, a count, and that many entries; complete it"
        );
        var figures = row.Values[4..(4 + (int)count)];
        if (row[0] == 2)
            return output => figures.Aggregate(0.0, (sum, coefficient) => (sum * output) + coefficient);
        var points = figures.Chunk(2).ToArray();
        Require(
            text,
            row,
            points.Zip(points.Skip(1)).All(pair => pair.First[0] < pair.Second[0]),
            "the outputs of this cost curve must rise; put them in order"
        );
        return output =>
        {
            var after = Math.Clamp(points.Count(point => point[0] < output), 1, points.Length - 1);
            var (from, to) = (points[after - 1], points[after]);
            return from[1] + ((to[1] - from[1]) * (output - from[0]) / (to[0] - from[0]));
        };
    }

    private static Branch ReadBranch(MatpowerText text, Row row, int from, int to)
    {
        Require(text, row, from != to, "this branch joins a bus to itself; correct it");
        Require(
            text,
            row,
            (row[2], row[3]) != (0, 0),
            "this branch has no impedance; give it a small reactance, or merge its buses"
        );
        Require(text, row, row[8] >= 0, "this branch's tap is negative; give its ratio, or 0 for a line");
        return new(from, to, new(row[2], row[3]), row[4], row[5], row[8], row[9] * Phasor.Degree);
    }

    private static int Unreached(int buses, Branch[] branches, int start)
    {
        var neighbours = branches
            .SelectMany(branch => new[] { (branch.From, branch.To), (From: branch.To, To: branch.From) })
            .ToLookup(end => end.From, end => end.To);
        var (isReached, waiting) = (new bool[buses], new Stack<int>([start]));
        while (waiting.TryPop(out var bus))
        {
            foreach (var next in isReached[bus] ? [] : neighbours[bus])
                waiting.Push(next);
            isReached[bus] = true;
        }

        return Array.IndexOf(isReached, false);
    }
}
