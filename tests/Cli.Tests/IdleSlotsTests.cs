using System.Text.RegularExpressions;

namespace Dunlin.Cli.Tests;

public sealed partial class IdleSlotsTests
{
    [Fact]
    public async Task A_run_says_once_and_not_in_its_json_that_slots_are_idle()
    {
        using var study = new RecordedStudy(before: "[ -e $HERE/go ] || sleep 1");
        study.Write(200, algorithm: "auto");
        using var run = DunlinProcess.Start(study.Folder.Path, "run", "study.yaml", "--json", "--slots", "32");
        await Processes.Until(
            () => run.Printed.Contains("known: {from: OLD}", StringComparison.Ordinal),
            "no notice came"
        );
        study.Folder.Write("go", "");

        var ending = await run.Ended();
        Assert.Equal("finished", (string?)ending.Json()["state"]);
        var notice = Assert.Single(Notice().Matches(ending.Errors));
        Assert.Equal(32, RecordedStudy.Number(notice.Groups[1].Value) + RecordedStudy.Number(notice.Groups[2].Value));
    }

    [GeneratedRegex(
        @"(\d+) of 32 slots are idle, because 'parallel' is (\d+)\. 'parallel: 48' would fill the slots, and needs about \d"
    )]
    private static partial Regex Notice();
}
