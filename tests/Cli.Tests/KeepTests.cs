namespace Dunlin.Cli.Tests;

public sealed class KeepTests
{
    private const string Random = "{use: random, particles: 5}";
    private const string Solver =
        """echo "$1" >x.txt; case $2 in -1.*) echo diverged >&2; exit 3 ;; esac; echo "{\"a\": $1, \"b\": $2}" """;

    [Fact]
    public async Task The_best_and_the_failed_folders_follow_the_studys_edits()
    {
        using var study = new RecordedStudy(reply: Solver);
        async Task AssertKept(string formula)
        {
            study.Write(
                problem: $"outputs: [a, b]\n  formula: {formula}\n  keep: [best, failed]",
                study: "trials: 2",
                algorithm: Random
            );
            (await study.Run()).Succeeded();
            var rows = await study.Export();
            var failed = rows.Where(row => row["failure"].Length > 0).ToList();
            var best = rows.Except(failed)
                .GroupBy(row => row["trial"])
                .Select(trial => trial.MinBy(row => RecordedStudy.Number(row["value"]))!);
            Assert.NotEmpty(failed);
            Assert.Equal(
                best.Select(row => Expected("best", row)).Concat(failed.Select(row => Expected("failed", row))).Order(),
                Kept(study).Order()
            );
        }

        await AssertKept("a");
        var calls = study.Calls.Length;
        study.Folder.Write("out/kept/command/random/trial-1/mine/notes", "");
        await AssertKept("-a");
        Assert.Equal(calls, study.Calls.Length);
        Assert.True(File.Exists(study.Folder["out/kept/command/random/trial-1/mine/notes"]));
    }

    [Fact]
    public async Task Where_nothing_works_the_folders_show_why()
    {
        using var study = new RecordedStudy(reply: "echo \"$1\" >x.txt; echo no mesh >&2; exit 3");
        study.Write(5, "keep: failed", algorithm: Random);
        Assert.Equal(1, (await study.Run()).ExitCode);
        var errors = Directory.GetFiles(study.Folder["out/kept"], "dunlin-stderr.txt", SearchOption.AllDirectories);
        Assert.Equal(Enumerable.Repeat("no mesh\n", 5), errors.Select(File.ReadAllText));
    }

    [Fact]
    public async Task A_folder_that_was_never_kept_is_named_and_not_simulated_again()
    {
        using var study = new RecordedStudy(before: "echo \"$1\" >x.txt");
        study.Write(5, algorithm: Random);
        (await study.Run()).Succeeded();
        study.Write(10, "keep: all", algorithm: Random);
        var ending = await study.Run();
        Assert.Contains("warning: 5 of the folders to keep", ending.Errors);
        Assert.Equal((10, 5), (study.Calls.Length, Kept(study).Count()));
    }

    [Fact]
    public async Task Eval_keeps_its_folder_and_overwrites_none()
    {
        using var study = new RecordedStudy(before: "mkdir deep; echo \"$1\" >deep/x.txt");
        string[] command = ["eval", "study.yaml", "--at", "[1.5, 0]", "--keep", "tried"];
        (await DunlinProcess.Run(study.Folder.Path, command)).Succeeded();
        Assert.Equal("1.5\n", await File.ReadAllTextAsync(study.Folder["tried/deep/x.txt"]));
        Assert.Equal("0.25\n", await File.ReadAllTextAsync(study.Folder["tried/dunlin-stdout.txt"]));
        Assert.Contains("is not an empty folder", (await DunlinProcess.Run(study.Folder.Path, command)).Errors);
        Assert.Single(study.Calls);
    }

    private static string Expected(string kind, Dictionary<string, string> row) =>
        $"command/random/trial-{row["trial"]}/{kind}-{row["evaluation"]}/x.txt {row["x"]}";

    private static IEnumerable<string> Kept(RecordedStudy study) =>
        Directory
            .GetFiles(study.Folder["out/kept"], "x.txt", SearchOption.AllDirectories)
            .Select(path => $"{Path.GetRelativePath(study.Folder["out/kept"], path)} {File.ReadAllText(path).Trim()}");
}
