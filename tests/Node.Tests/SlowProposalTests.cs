using Dunlin.Engine;
using Dunlin.Messages;

namespace Dunlin.Node.Tests;

public sealed class SlowProposalTests
{
    private const string Text = """
        problem: {formula: x, variables: {x: [0, 1]}}
        algorithm: {use: pso-cfa, particles: 8}
        stop: {evaluations: 8}
        """;

    [Fact]
    public async Task A_trial_that_is_busy_proposing_holds_up_no_simulation_on_the_only_slot()
    {
        using var folder = new TemporaryFolder();
        using var store = new SqliteStore(folder["cluster.db"]);
        await using var node = await LocalNode.StartAsync(new() { Slots = 1 }, store);
        var client = node.Services.Client;
        var (quick, program) = FakeProgram.In(Text);
        var stalling = new StallingProblem(quick.Pairings[0].Problem.Variables);
        var slow = quick with
        {
            Pairings = [quick.Pairings[0] with { Problem = stalling, Simulator = new("slow", []) }],
        };
        var isSimulating = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        program.Before = async cancel =>
        {
            isSimulating.TrySetResult();
            await stalling.HasStalled.Task.WaitAsync(cancel);
            return null;
        };

        try
        {
            await client.SubmitAsync("a", quick, default);
            await isSimulating.Task;
            await client.SubmitAsync("b", slow, default);
            await Processes.Until(() => program.Simulated.Count == 8, "the proposal starved the worker");
            Assert.Equal(StudyState.Running, (await client.StatusAsync("b", default)).State);
        }
        finally
        {
            stalling.MayGoOn.SetResult();
        }
    }

    /// <summary>A costly problem whose stated constraints, which are checked for each proposal, take as long as the test likes.</summary>
    private sealed class StallingProblem(IReadOnlyList<Variable> variables) : Problem(variables)
    {
        public TaskCompletionSource HasStalled { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource MayGoOn { get; } = new();

        internal override bool IsCostly => true;

        internal override StatedConstraints Stated => new(this, First: 0);

        public override Outcome Evaluate(ReadOnlySpan<double> point)
        {
            HasStalled.TrySetResult();
            MayGoOn.Task.Wait();
            return 0;
        }
    }
}
