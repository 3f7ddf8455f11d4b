using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

public sealed class ProgramTests : IDisposable
{
    // One child stays, one is orphaned, and one is orphaned in a group of its own.
    private const string Family =
        """sleep 300 & echo $! >>"$2"; (sleep 300 & echo $! >>"$2"); (timeout 300 sleep 300 & echo $! >>"$2")""";
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(@"printf 'starting\r\n %s \r\n\r\n' $1", "")]
    [InlineData("echo gain = 9; echo gain = $1 dB; echo done", @"read: 'gain = (\S+)'")]
    [InlineData("head -c 3000000 /dev/zero; echo; echo $1", "")]
    [InlineData("sleep 300 & echo $1", "")]
    [InlineData("""echo "$1 mass" >$4; grep -q '5.000000000000000e-01 x' $3 || rm $4; exit 1""", "mode: dakota")]
    [InlineData("""test -e "$2" || { touch "$2" left; exit 1; }; test -e left || echo $1""", "retries: 1")]
    public async Task Finds_the_reply(string script, string keys) =>
        Assert.Equal([0.5], (await Run(script, keys)).Outcome.Values);

    [Theory]
    [InlineData("echo 1; exit 3", "", "the program ended with exit code 3")]
    [InlineData("kill -SEGV $$", "", "the program crashed with a segmentation fault (signal 11)")]
    [InlineData("echo nan", "", "the value is NaN (not a number)")]
    [InlineData("true", "", "the program printed no reply")]
    [InlineData("echo 1", "read: gain", "'read' matches no line that the program printed")]
    [InlineData("head -c 3000000 /dev/zero", "", "the reply passes the limit of 1 MB")]
    [InlineData(
        "echo 1",
        "constraints: [stress]",
        "the number of constraints in the reply is 0, but the study names 1"
    )]
    [InlineData("echo FAIL >$4", "mode: dakota", "the results file says 'fail'")]
    [InlineData("true", "mode: dakota", "the program wrote no results file")]
    public async Task A_failure_has_its_reason_and_last_words(string script, string keys, string reason)
    {
        var simulation = await Run($"seq 5000 >&2; {script}", keys);
        Assert.Equal(reason, simulation.Outcome.Failure);
        Assert.EndsWith("4999\n5000", simulation.Errors);
        Assert.InRange(simulation.Errors.Length, 2000, 2048);
    }

    [Theory]
    [InlineData("[-1, 2, 3]", "", new[] { 5.0 })]
    [InlineData("[-1, -2]", "constraints: [x <= 0]", new[] { 0.5, -1 })]
    [InlineData("[-1, 2]", "constraints: [stress, x <= 0, sag]", new[] { -1, 2, 0.5 })]
    public async Task Constraints_come_from_the_reply_and_from_formulas(
        string replied,
        string keys,
        double[] expected
    ) =>
        Assert.Equal(
            expected,
            (await Run($$"""echo '{"value": 1, "constraints": {{replied}}}'""", keys)).Outcome.Constraints
        );

    [Fact]
    public async Task A_timeout_ends_endless_output() =>
        Assert.Equal("the program timed out after 0.2 s", (await Run("yes", "timeout: 200ms")).Outcome.Failure);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_interruption_ends_the_whole_family_and_is_no_failure(bool byCancelling)
    {
        using var cancel = new CancellationTokenSource();
        using var simulator = Open($"{Family}; wait");
        var run = simulator.RunAsync(new([0.5], 1), cancel.Token);
        var ids = await Processes.Noted(_folder["notes"], 3);
        (byCancelling ? cancel.Cancel : (Action)simulator.Dispose)();
        Assert.True(await Record.ExceptionAsync(() => run) is OperationCanceledException or ObjectDisposedException);
        await Processes.Gone(ids);
    }

    [Fact]
    public async Task A_stream_lives_on_and_is_restarted_after_trouble()
    {
        using var simulator = Open(
            """n=0; while read -r p; do n=$((n+1)); case $p in *:1}) exit 4;; *:2}) echo oops; echo 99;; *:3}) echo $n; exit;; *) echo $n;; esac; done""",
            "mode: stream"
        );
        var seen = new List<string>();
        foreach (var x in new double[] { 0, 0, 1, 0, 2, 0, 3, 0 })
            seen.Add(
                (await simulator.RunAsync(new([x], 1), default)).Outcome is var outcome
                && outcome.Failure is { } failure
                    ? failure
                    : $"{outcome.Values[0]}"
            );
        Assert.Equal(
            ["1", "2", "the program ended with exit code 4", "1", Reply.Unreadable.Failure!, "1", "2", "1"],
            seen
        );
    }

    [Fact]
    public async Task A_stream_that_replies_twice_is_refused()
    {
        using var simulator = Open(@"while read -r p; do printf '1\n2\n'; done", "mode: stream");
        await Assert.ThrowsAsync<CannotRunException>(async () =>
        {
            for (var number = 1; number < 1000; number++)
                await simulator.RunAsync(new([0], number), default);
        });
    }

    [Fact]
    public void Files_travel_and_values_stay_text()
    {
        _folder.Write(
            "tools/run",
            "\uFEFF#!/bin/sh\r\n{ cat \"$1\" deck -; echo \"$2\" $3; pwd; } >\"$4\"\r\necho 1\r\n"
        );
        _folder.Write("data.txt", "mesh\n");
        _folder.Write("study/deck", "{{n}} {alloy} {2*n}\n");
        var study = StudyReader.Load(
            _folder.Write(
                "study/s.yaml",
                $$$"""
                problem:
                  command: [../tools/run, ../data.txt, {alloy}, 1.0, {{{_folder.Write("notes", "")}}}]
                  templates: [deck]
                  variables: {n: {min: 0, max: 9, type: integer}, alloy: {choices: ['$(id); "{n}"', b]}}
                """
            )
        );
        var travelled = StudyReader.Read(study.Source).Pairings[0];
        Assert.Equal(["../tools/run", "../data.txt", "deck"], study.Source.Files.Keys);
        Assert.Equal(study.Pairings[0].Key, travelled.Key);
        Assert.NotEqual(
            travelled.Key,
            StudyReader.Read(study.Source with { Text = study.Source.Text.Replace(" 1.0,", " 1,") }).Pairings[0].Key
        );
        Assert.Equal((200, 100), (travelled.Options.Stop.Evaluations, travelled.Options.Patience));

        Assert.Equal([1], travelled.Problem.Evaluate([7, 0]).Values);
        var lines = File.ReadAllLines(_folder["notes"]);
        Assert.Equal(
            ["mesh", """{7} $(id); "{n}" {2*n}""", """{"n":7,"alloy":"$(id); \"{n}\""}""", """$(id); "{n}" 1.0"""],
            lines[..4]
        );
        Assert.False(Directory.Exists(lines[4]));
    }

    [Theory]
    [InlineData("command: python3 sim.py", "no shell splits it")]
    [InlineData("command: [./missing]", "did not come with the study")]
    [InlineData("command: [sh, a, ../a]", "the same place")]
    [InlineData("command: [sh, '{x}'], mode: stream", "standard input")]
    [InlineData("command: [sh], templates: [a]", "names no variable")]
    [InlineData("command: [sh], read: '('", "not a regular expression")]
    public void Mistakes_are_explained(string keys, string words) =>
        Assert.Contains(
            words,
            Assert
                .Throws<InputException>(() =>
                    StudyText.Read($"problem: {{{keys}, variables: {{x: [0, 1]}}}}", ("a", "1"), ("../a", "2"))
                )
                .Message
        );

    [Fact]
    public void A_missing_program_cannot_run()
    {
        var problem = StudyText
            .Read("problem: {command: [no-such-simulator], variables: {x: [0, 1]}}")
            .Pairings[0]
            .Problem;
        Assert.Contains(
            "'no-such-simulator' cannot be started: it was not found",
            Assert.Throws<CannotRunException>(() => problem.Evaluate([0])).Message
        );
    }

    [Fact]
    public void Only_abandoned_folders_are_swept()
    {
        _folder.Write("dunlin-programs-dead/lock", "1");
        using var held = File.Open(
            _folder.Write("dunlin-programs-live/lock", "1"),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None
        );
        Scratch.Sweep(_folder.Path);
        Assert.Equal([_folder["dunlin-programs-live"]], Directory.GetDirectories(_folder.Path));
    }

    private Simulator Open(string script, string keys = "")
    {
        var text =
            $"problem:\n  command: [sh, sim.sh, '{(keys == "mode: stream" ? "-" : "{x}")}', {_folder["notes"]}]\n  variables: {{x: [0, 9]}}\n  {keys}";
        return ((ISimulated)StudyText.Read(text, ("sim.sh", script)).Pairings[0].Problem).Open();
    }

    private async Task<Simulation> Run(string script, string keys)
    {
        using var simulator = Open(script, keys);
        return await simulator.RunAsync(new([0.5], 1), default);
    }
}
