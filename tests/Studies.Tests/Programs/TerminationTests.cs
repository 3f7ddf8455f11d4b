namespace Dunlin.Studies.Tests;

public sealed class TerminationTests
{
    // It tidies up only after a while, and in a process group of its own, as a solver under mpirun would.
    private const string Wrapper = """
        set -m
        (trap 'sleep 0.2; echo returned >>"$1"; echo 1; exit 0' TERM; echo ready >>"$1"; while :; do sleep 0.05; done) &
        wait
        """;

    [Theory]
    [InlineData("once", false)]
    [InlineData("once", true)]
    [InlineData("stream", false)]
    public async Task An_interrupted_wrapper_can_return_its_licence(string mode, bool byDisposing)
    {
        using var problem = new ScriptedProblem("bash", Wrapper, $"mode: {mode}");
        using var cancel = new CancellationTokenSource();
        var simulator = problem.Open();
        var run = simulator.RunAsync(new([1], 1), cancel.Token);
        await Processes.Until(() => problem.Notes.Length > 0, "the wrapper did not start");
        (byDisposing ? simulator.Dispose : (Action)cancel.Cancel)();
        Assert.True(await Record.ExceptionAsync(() => run) is OperationCanceledException or ObjectDisposedException);
        Assert.Equal(["ready", "returned"], problem.Notes);
    }

    [Fact]
    public async Task A_program_that_ignores_its_timeout_is_killed_and_its_reply_is_no_value()
    {
        const string Stubborn =
            """trap 'echo told >>"$1"; echo 1' TERM; echo $$ >>"$1"; while :; do sleep 0.05; done""";
        using var problem = new ScriptedProblem("bash", Stubborn, "timeout: 2s");
        var simulation = await problem.Open().RunAsync(new([1], 1), default);
        Assert.Equal(TimeSpan.FromSeconds(2), simulation.TimedOutAfter);
        Assert.Equal(["told"], problem.Notes[1..]);
        await Processes.Gone(problem.Notes[..1]);
    }
}
