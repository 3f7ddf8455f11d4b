using System.IO.Compression;
using static System.FormattableString;

namespace Dunlin.Engine.Tests;

/// <summary>What users have stored must stay good: the results of each revision, and searches that were saved in format 1.</summary>
public class ReleaseTests
{
    private const string Fixtures = "tests/Engine.Tests/Searches/Fixtures";

    public static TheoryData<string> Names => [.. Algorithm.All.Select(algorithm => algorithm.Name)];

    [Theory, MemberData(nameof(Names))]
    public void An_algorithm_keeps_its_results_until_its_revision_is_raised(string name)
    {
        var line = Line(name, Begin(name).Run());
        Assert.True(
            Pinned().Contains(line),
            $"Results have changed. If that is meant, raise the algorithm's Revision, and put its new line in {Fixtures}/revisions.txt:\n{line}"
        );
    }

    [Theory, MemberData(nameof(Names))]
    public void An_algorithm_keeps_its_results_in_every_scenario(string name)
    {
        var digests =
            from scenario in ReleaseScenarios.Of(Algorithm.Named(name))
            let result = Islands.Run(scenario.Problem, scenario.Algorithm, TestProblems.Evaluations(1200))
            select $"{scenario.Name}={Digest.Of(NumbersOf(result))}";
        var line = $"{Revised(name)} {string.Join(' ', digests)}";
        Assert.True(
            File.ReadLines(Repository.PathOf($"{Fixtures}/scenarios.txt")).Contains(line),
            $"Results have changed. If that is meant, raise the algorithm's Revision, and put its new line in {Fixtures}/scenarios.txt:\n{line}"
        );
    }

    [Fact]
    public void A_search_that_was_saved_in_format_1_goes_on()
    {
        using var archive = ZipFile.OpenRead(Repository.PathOf($"{Fixtures}/format-1.zip"));
        var current = Algorithm
            .All.Select(algorithm => (algorithm.Name, Saved: archive.GetEntry(Revised(algorithm.Name))))
            .Where(pair => pair.Saved is not null)
            .ToList();
        Assert.NotEmpty(current);
        foreach (var (name, saved) in current)
        {
            using var reader = new BinaryReader(saved!.Open());
            var search = Begin(name);
            search.Restore(reader.ReadBytes((int)saved.Length));
            Assert.InRange(search.Evaluations, 1000, 1999);
            Assert.Contains(Line(name, search.Run()), Pinned());
        }
    }

    private static string[] Pinned() => File.ReadAllLines(Repository.PathOf($"{Fixtures}/revisions.txt"));

    private static string Revised(string name) => Invariant($"{name}@{Algorithm.Named(name).Revision}");

    // The sum over the history shows a change at any stage, even where two runs end at the same optimum.
    private static string Line(string name, TrialResult result) =>
        Invariant(
            $"{Revised(name)} {result.History.Sum(milestone => milestone.Value) + result.Front.Sum(member => member.Values[0]):R} {result.Best!.Point[0]:R}"
        );

    private static IEnumerable<double> NumbersOf(TrialResult result) =>
        [
            result.Evaluations,
            result.Iterations,
            result.Failed,
            .. result.History.SelectMany(milestone => new[] { milestone.Evaluations, milestone.Value }),
            .. result
                .Front.Prepend(result.Best!)
                .SelectMany(solution => solution.Point.Concat(solution.Values).Concat(solution.Constraints)),
        ];

    private static Search Begin(string name) =>
        new(
            new Valley(Algorithm.Named(name).Takes == ObjectiveCount.Several),
            Algorithm.Named(name),
            TestProblems.Evaluations(2000)
        );

    private sealed class Valley(bool hasTwoObjectives)
        : Problem([.. TestProblems.Box(3), Variable.Binary("bit")], hasTwoObjectives ? [new("height"), new("x")] : null)
    {
        public override Outcome Evaluate(ReadOnlySpan<double> point)
        {
            var (first, second) = (point[1] - (point[0] * point[0]), point[2] - (point[1] * point[1]));
            var height = (100 * ((first * first) + (second * second))) + Math.Abs(1 - point[0]) + point[3];
            return new(hasTwoObjectives ? [height, point[0]] : [height], []);
        }
    }
}
