namespace Dunlin.Studies.Tests;

public class PaperTests
{
    [Theory]
    [InlineData("ling2008", 124)]
    [InlineData("ratnaweera2004", 96)]
    [InlineData("yeung2009", 29)]
    public void Every_published_cell_is_run_in_its_own_table(string name, int count)
    {
        var paper = Paper.All.Single(each => each.Name == name);
        var cells = PublishedCell.All.Where(cell => cell.Paper == name).ToList();
        Assert.Equal(count, cells.Count);
        foreach (var table in cells.GroupBy(cell => cell.Table))
        {
            var study = paper.Study(paper.Choose(table.Key), trials: null);
            Assert.Equal(table.Key is "X" or "XI" or "XII", table.All(cell => !cell.IsComparable));
            Assert.Equal((table.Key == "XII" ? 5 : 50, paper), (study.Trials, Paper.Of(study)));
            Assert.Equal(
                table.Select(cell => cell.Problem).Distinct(),
                study.Pairings.Select(pairing => pairing.ProblemName).Distinct()
            );
            Assert.All(table, cell =>
                Assert.Contains(study.Pairings, pairing =>
                    (pairing.ProblemName, pairing.AlgorithmName) == (cell.Problem, cell.Algorithm)
                )
            );
        }
    }

    [Fact]
    public void A_sweep_shares_the_trials_of_the_main_tables()
    {
        var ling = Paper.All[0];
        var (main, sweep) = (ling.Study(ling.Choose("ii"), trials: 3), ling.Study(ling.Choose("VIII"), trials: 3));
        Assert.Equal((3, 18 * 5), (sweep.Trials, sweep.Pairings.Count));
        Assert.Equal(
            main.Pairings[0].Key,
            sweep.Pairings.Single(pairing => pairing is { ProblemName: "f1", AlgorithmName: "hpsowm shape=5" }).Key
        );
    }

    // With 98 degrees of freedom the one-sided 1% point is 2.365, and the standard error is 0.2.
    [Theory]
    [InlineData("10.00", 1, 10.47, 1, "Reproduced")]
    [InlineData("10.00", 1, 10.48, 1, "NotReproduced")]
    [InlineData("10.00", 1, 9.52, 1, "Better")]
    [InlineData("0.998", 0, 0.9984, 0, "Reproduced")]
    [InlineData("0.9980", 0, 0.9984, 0, "NotReproduced")]
    [InlineData("0", 0, 0.00004, 0, "Reproduced")]
    [InlineData("0", 0, 0.00006, 0, "NotReproduced")]
    public void A_cell_reproduces_unless_it_is_significantly_and_visibly_worse(
        string printed,
        double spread,
        double mean,
        double std,
        string verdict
    ) =>
        Assert.Equal(
            verdict,
            new PublishedCell("", "", "", "", printed, spread).Judge(mean, std, trials: 50).ToString()
        );

    [Theory]
    [InlineData("{min: 0.5, max: 1}")]
    [InlineData("{from: 0.9, to: 0.4, curve: quadratic}")]
    public void A_schedule_reads_back_as_it_is_written(string schedule) =>
        Assert.Contains(
            $"inertia={schedule}",
            StudyReader
                .Read(
                    new(
                        "study.yaml",
                        $"{{problem: {{builtin: sphere}}, algorithm: {{use: pso, inertia: {schedule}}}}}",
                        new Dictionary<string, byte[]>()
                    )
                )
                .Pairings[0]
                .Algorithm.Identity
        );
}
