namespace Dunlin.Studies.Tests;

public sealed class SimulationTests
{
    [Theory]
    [InlineData("once", "echo 1; echo no licence >&2; exit 75")]
    [InlineData("dakota", "echo 1 >$3; echo no licence >&2; exit 75")]
    [InlineData("stream", "echo no licence; exit 75")]
    [InlineData("stream", "read -r p; echo no licence; exit 75")]
    [InlineData("stream", "read -r p; echo no licence >&2; exit 75")]
    public async Task Exit_code_75_defers_the_point_and_uses_no_retry(string mode, string script)
    {
        using var problem = new ScriptedProblem("sh", $"echo start >>$1; {script}", $"mode: {mode}", "retries: 3");
        var simulation = await problem.Open().RunAsync(new([1], 1), default);
        Assert.True(simulation.IsDeferred);
        Assert.Null(simulation.Readings);
        Assert.Equal("the program ended with exit code 75, which means \"not now\"", simulation.Outcome.Failure);
        Assert.EndsWith("no licence", simulation.Errors);
        Assert.Single(problem.Notes);
    }

    [Theory]
    [InlineData("once")]
    [InlineData("dakota")]
    [InlineData("stream")]
    public async Task A_timeout_is_marked(string mode)
    {
        var simulation = await ScriptedProblem.RunOnce("sleep 300", $"mode: {mode}", "timeout: 100ms");
        Assert.True(simulation.TimedOutAfter.HasValue);
        Assert.Equal("the program timed out after 0.1 s", simulation.Outcome.Failure);
    }

    [Fact]
    public async Task The_reply_is_kept_as_it_came_even_if_the_study_refuses_it()
    {
        const string Script = """echo '{"value": 1, "constraints": [2, 3]}'""";
        var accepted = await ScriptedProblem.RunOnce(Script);
        var refused = await ScriptedProblem.RunOnce(Script, "constraints: [stress]");
        Assert.Equal([5], accepted.Outcome.Constraints);
        Assert.Equal([2, 3], accepted.Readings!.Reply!.Constraints);
        Assert.NotNull(refused.Outcome.Failure);
        Assert.Equal([2, 3], refused.Readings!.Reply!.Constraints);
        Assert.NotNull((await ScriptedProblem.RunOnce("echo nan")).Readings!.Reply!.Fault);
    }
}
