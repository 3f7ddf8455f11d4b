namespace Dunlin.Studies.Tests;

public sealed class LateOutputTests
{
    [Theory]
    // A relay that is slow, one that holds everything back, and the same behind a bystander that keeps its input open.
    [InlineData("""exec > >(while read -r line; do echo "$line"; sleep 1.2; done); echo 777; echo 1.5""")]
    [InlineData("exec > >(sort -r); echo 1.5; echo 777")]
    [InlineData("exec > >(sort -r); sleep 300 & echo 1.5; echo 777")]
    // A child that prints late, after sleeping or while it is kept from running.
    [InlineData("echo 777; (sleep 1.2; echo 1.5) &")]
    [InlineData("echo 777; setsid sh -c 'sleep 0.3; echo 1.5' &")]
    [InlineData("echo 777; sh -c 'p=$$; (sleep 1.2; kill -CONT $p) >/dev/null & kill -STOP $p; echo 1.5' &")]
    [InlineData("sleep 300 & printf 1.5")]
    [InlineData("setsid sleep 30 & echo 1.5")]
    public async Task The_last_line_is_the_reply_however_late_it_comes(string script) =>
        Assert.Equal([1.5], (await ScriptedProblem.RunOnce(script)).Outcome.Values);

    [Fact]
    public async Task A_child_that_never_ends_is_given_up_on_unless_it_changes_the_reply()
    {
        var silent = ScriptedProblem.RunOnce("while sleep 2; do :; done & echo 1.5");
        var logging = ScriptedProblem.RunOnce("while sleep 2; do echo alive; done & echo r=1.5", "read: r=(.*)");
        var counting = ScriptedProblem.RunOnce("while sleep 2; do echo $((++n)); done & echo 1.5");
        Assert.Equal([1.5], (await silent).Outcome.Values);
        Assert.Equal([1.5], (await logging).Outcome.Values);
        Assert.Contains("still writing the reply", (await counting).Outcome.Failure);
    }

    [Fact]
    public async Task A_child_that_is_still_at_work_runs_into_the_timeout() =>
        Assert.True(
            (await ScriptedProblem.RunOnce("echo 777; while :; do :; done &", "timeout: 300ms")).TimedOutAfter.HasValue
        );

    [Theory]
    [InlineData("exec >$3 2>&1; printf 1.; (sleep 0.3; echo 5) &")]
    [InlineData("echo 777 >$3; (sleep 0.3; echo 1.5 >$3) >/dev/null 2>&1 &")]
    [InlineData("sleep 300 & printf 1.5 >$3")]
    public async Task A_results_file_is_read_when_it_is_finished(string script) =>
        Assert.Equal([1.5], (await ScriptedProblem.RunOnce(script, "mode: dakota")).Outcome.Values);

    [Theory]
    [InlineData("once", "printf 1.; kill -KILL $$", "was ended by signal 9")]
    [InlineData("stream", "read -r p; printf 1.; kill -KILL $$", "was ended by signal 9")]
    [InlineData("stream", "read -r p; printf 1.; exit 1", "ended with exit code 1")]
    [InlineData("stream", "read -r p; echo 777; exit 1", "ended with exit code 1")]
    [InlineData("dakota", "printf 1. >$3; exit 1", "ended with exit code 1")]
    [InlineData("dakota", "echo 777 >$3; exit 137", "ended with exit code 137")]
    public async Task A_partial_reply_is_no_value(string mode, string script, string ending) =>
        Assert.Equal($"the program {ending}", (await ScriptedProblem.RunOnce(script, $"mode: {mode}")).Outcome.Failure);
}
