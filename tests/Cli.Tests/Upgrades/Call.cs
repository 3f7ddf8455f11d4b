using System.Globalization;

namespace Dunlin.Tests;

/// <summary>A point that the simulator of the costly fixtures was given.</summary>
internal sealed record Call(string Problem, double Width, string Alloy, double Depth)
{
    private bool Fails => Width > 4.25;

    public static List<Call> InLog(string path) =>
        [
            .. File.ReadLines(path)
                .Select(line => line.Split(' '))
                .Select(words => new Call(words[0], Number(words[1]), words[2], Number(words[3]))),
        ];

    public static List<Call> InExport(string export) =>
        [
            .. Exports
                .Rows(export)
                .Select(row => row.Split(','))
                .Select(cells => new Call(cells[0], Number(cells[5]), cells[6], Number(cells[7]))),
        ];

    /// <summary>Asserts that a run simulated the points that were not stored, and nothing else but probes.</summary>
    /// <param name="stored">The points whose outcomes the run should have reused.</param>
    /// <param name="fresh">The calls of the same study in an empty store.</param>
    /// <param name="made">The calls of the run.</param>
    public static void AssertOnlyNewPoints(List<Call> stored, List<Call> fresh, List<Call> made)
    {
        Assert.Equal(fresh.Except(stored).ToHashSet(), made.Except(stored).ToHashSet());
        Assert.DoesNotContain(made.Intersect(stored), call => call.Fails);
        foreach (var calls in made.GroupBy(call => call.Problem))
        {
            var newPoints = calls.Except(stored).ToList();
            var failures = newPoints.Count(call => call.Fails);
            Assert.InRange(calls.Count() - newPoints.Count, 0, MostExtraCalls(failures));
        }
    }

    /// <summary>Each failure may cost a probe. The first is simulated twice, and its repeat may cost a probe too.</summary>
    public static int MostExtraCalls(int failures) => failures == 0 ? 0 : failures + 2;

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
