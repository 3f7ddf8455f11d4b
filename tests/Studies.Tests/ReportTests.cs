using Dunlin.Engine;

namespace Dunlin.Studies.Tests;

public sealed class ReportTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void It_gives_the_answer_and_keeps_names_as_text()
    {
        var page = Page(
            StudyText.Read(
                """
                problem: {name: <i>p, formula: x, variables: {x: [1, 9], y: [0, 9]}}
                algorithm: {use: spso, name: <i>a, sweep: {particles: [10, 20]}}
                trials: 6
                stop: {target: 3}
                """
            ),
            (pairing, trial) => Result(trial + (10 * pairing), 2) with { Failures = [new("<i>crashed", 2)] }
        );
        Assert.DoesNotContain("<i>", page);
        Assert.All(
            [
                "value = 1 ",
                "1 variable ended on a bound: x.",
                "Of 1,200 evaluations, 24 failed",
                "&lt;i&gt;crashed",
                "differs",
                "50%",
                "Seed 1,",
            ],
            text => Assert.Contains(text, page)
        );
        Assert.Equal(
            [
                "01-i-p-convergence.svg",
                "02-i-p-spread-of-final-values.svg",
                "03-i-p-trials-that-reach-the-target.svg",
                "04-i-p-sweep-of-particles-in-i-a.svg",
            ],
            Plots()
        );

        // The next report removes its own plots only.
        File.WriteAllText(_folder["plots/05-mine.svg"], "<svg/>");
        Assert.Contains(
            "Every evaluation failed",
            Page(StudyText.Read(StudyText.Sphere), (_, _) => Result(1, 2) with { Best = null, History = [] })
        );
        Assert.Equal(["05-mine.svg"], Plots());
    }

    [Theory]
    [InlineData(10_000, 2, 1, "thinned to 60")]
    [InlineData(1, 100_000, 1, "first 60 of 100,000 variables")]
    [InlineData(1, 2, 10_000, "best 8 of 10,000")]
    public void A_large_study_gives_a_small_page(int trials, int variables, int pairings, string note)
    {
        var study = StudyText.Read($"problem: {{builtin: sphere, dimension: {variables}}}\ntrials: {trials}");
        var page = Page(
            study with
            {
                Pairings =
                [
                    .. Enumerable
                        .Range(0, pairings)
                        .Select(index => study.Pairings[0] with { AlgorithmName = $"a{index}" }),
                ],
            },
            (pairing, trial) => Result(pairing + trial, variables)
        );
        Assert.Contains(note, page);
        Assert.InRange(page.Length, 0, 100_000);
    }

    [Fact]
    public void A_paper_is_set_beside_its_results()
    {
        var study = Paper.All[0].Study(Paper.All[0].Choose("II"), 2);
        Assert.Contains(
            ">not reproduced<",
            Page(study, (pairing, trial) => Result(1e9 + trial, study.Pairings[pairing].Problem.Variables.Count))
        );
    }

    [Fact]
    public void A_picture_that_fails_costs_only_its_own_place()
    {
        var study = StudyText.Read(StudyText.Sphere);
        study = study with { Pairings = [study.Pairings[0] with { Problem = new Inkless() }] };
        Assert.Equal(
            ["no ink"],
            Report.Write(
                new(
                    study,
                    "finished",
                    [
                        [new(1, Result(1, 1), "")],
                    ]
                ),
                _folder.Path,
                _ => []
            )
        );
        Assert.Contains("could not be drawn: no ink", File.ReadAllText(_folder[Report.FileName]));
        Assert.Single(Plots());
    }

    private static TrialResult Result(double value, int variables) =>
        new()
        {
            Best = new([.. Enumerable.Repeat(value, variables)], [value], [], true),
            Evaluations = 100,
            Iterations = 9,
            Stopped = value <= 3 ? StopReason.Target : StopReason.Iterations,
            History = [new(1, value * 2), new(50, value)],
        };

    private IEnumerable<string?> Plots() => Directory.GetFiles(_folder["plots"]).Select(Path.GetFileName).Order();

    private string Page(Study study, Func<int, int, TrialResult> result)
    {
        Assert.Empty(
            Report.Write(
                new(
                    study,
                    "finished",
                    [
                        .. study.Pairings.Select(
                            (_, pairing) =>
                                Enumerable
                                    .Range(1, study.Trials)
                                    .Select(trial => new FinishedTrial(trial, result(pairing, trial), ""))
                                    .ToList()
                        ),
                    ]
                ),
                _folder.Path,
                _ => []
            )
        );
        return File.ReadAllText(_folder[Report.FileName]);
    }

    private sealed class Inkless() : Problem([Variable.Continuous("x", 0, 2)])
    {
        public override Outcome Evaluate(ReadOnlySpan<double> point) => point[0];

        public override IReadOnlyList<Picture> Pictures(ReadOnlySpan<double> point) =>
            throw new InvalidOperationException("no ink");
    }
}
