using static Dunlin.Cli.Tests.RecordedStudy;

namespace Dunlin.Cli.Tests;

public sealed class ParallelTests
{
    private const string Swarm = "{use: pso-cfa, particles: 8}";
    private const string Pipelined = "{use: pso-cfa, particles: 8, update: pipelined}";

    // The first calls wait until three are under way, so the limit is reached however slow the machine is.
    private const string CountsItself = """
        echo + >> $HERE/marks
        while [ $(grep -c + $HERE/marks) -lt 3 ]; do sleep 0.02; done
        sleep 0.03
        echo - >> $HERE/marks
        """;

    [Fact]
    public async Task The_result_is_the_same_on_one_slot_on_five_and_after_a_kill()
    {
        const string HangsOnce = """
            if [ -e $HERE/hang ] && [ $(wc -l < $HERE/calls) -ge 15 ]; then touch $HERE/hung; sleep 600; fi
            """;
        using var study = new RecordedStudy(HangsOnce);
        study.Write(30, study: "parallel: 3", algorithm: "auto");
        study.Folder.Write("hang", "");
        using (var killed = study.Start())
        {
            await Processes.Until(() => File.Exists(study.Folder["hung"]), "the program did not hang");
            killed.Kill();
        }

        File.Delete(study.Folder["hang"]);
        var resumed = (await study.Run()).Succeeded();
        Assert.InRange(study.Repeats, 0, 2);
        var points = study.Calls.ToHashSet();

        Assert.Equal(resumed, (await study.RunOn(slots: 1, "--fresh")).Succeeded());
        Assert.Equal(resumed, (await study.RunOn(slots: 5, "--fresh")).Succeeded());
        Assert.Equal(points, study.Calls.ToHashSet());
    }

    [Theory]
    [InlineData("auto")]
    [InlineData(Swarm)]
    [InlineData(Pipelined)]
    public async Task No_more_evaluations_run_at_once_than_it_allows(string algorithm)
    {
        using var study = new RecordedStudy(CountsItself);
        study.Write(24, study: "parallel: 3", algorithm: algorithm);
        (await study.RunOn(slots: 8)).Succeeded();

        var running = 0;
        var marks = await File.ReadAllLinesAsync(study.Folder["marks"]);
        Assert.Equal(3, marks.Max(mark => running += mark == "+" ? 1 : -1));
    }

    [Theory]
    [InlineData(Swarm)]
    [InlineData(Pipelined)]
    public async Task A_swarm_visits_the_same_points_under_any_limit(string algorithm)
    {
        using var study = new RecordedStudy();
        study.Write(32, algorithm: algorithm);
        var unlimited = FirstTrial(await study.Run()).ToJsonString();
        var calls = study.Calls.Length;

        study.Write(32, study: "parallel: 3", algorithm: algorithm);
        Assert.Equal(unlimited, FirstTrial(await study.Run()).ToJsonString());
        Assert.Equal(calls, study.Calls.Length);
    }

    [Fact]
    public async Task Raising_it_with_the_earlier_run_as_known_repeats_nothing()
    {
        using var study = new RecordedStudy();
        study.Write(15, study: "parallel: 2", algorithm: "auto");
        var first = FirstTrial(await study.Run());
        Directory.Move(study.Folder["out"], study.Folder["first"]);

        study.Write(15, "known: {from: first}", "parallel: 8", algorithm: "auto");
        var second = FirstTrial(await study.Run());
        Assert.Equal(30, study.Calls.Length);
        Assert.Equal(0, study.Repeats);
        Assert.InRange((double)second["value"]!, 0, (double)first["value"]!);
    }
}
