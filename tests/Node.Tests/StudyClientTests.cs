using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Node.Tests;

/// <summary>What a seed asks of the entities, which are those of one machine here.</summary>
public sealed class StudyClientTests : IAsyncLifetime, IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private SqliteStore _store = null!;
    private LocalNode _node = null!;

    private StudyClient Client => _node.Services.Client;

    public async Task InitializeAsync() =>
        _node = await LocalNode.StartAsync(
            new()
            {
                Slots = 1,
                Pulse = TimeSpan.FromMilliseconds(50),
                Patience = TimeSpan.FromMinutes(1),
            },
            _store = new(_folder["study.db"])
        );

    public async Task DisposeAsync() => await _node.DisposeAsync();

    public void Dispose()
    {
        _store.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task An_edited_study_inherits_trials_with_their_evaluations_unless_it_starts_afresh()
    {
        var first = await Ended(await Client.SubmitAsync(Costly(trials: 1), default));
        var evaluations = await FirstEvaluations(first);
        Assert.Equal(10, evaluations.Count);

        var second = await Client.SubmitAsync(Costly(trials: 2), default);
        Assert.Equal(1, second.Done);
        await Client.DeleteAsync(first.Study, default);
        Assert.Equal(evaluations, await FirstEvaluations(await Ended(second)));

        await Client.DeleteAsync(Costly(trials: 3).ToDefinition().Id(), default);
        Assert.Equal(0, (await Client.SubmitAsync(Costly(trials: 3), default)).Done);
    }

    [Fact]
    public async Task A_damaged_evaluation_fails_the_study_that_needs_it()
    {
        await Ended(await Client.SubmitAsync("a", Costly(trials: 1), default));
        using (var sql = _store.Connect())
            sql.Execute("UPDATE evaluation SET record = x'0AFF' WHERE id = 7");
        Assert.StartsWith(
            "the store's records of 'simulator-fake' are damaged",
            (await Ended(await Client.SubmitAsync("b", Costly(trials: 1), default))).Error
        );
    }

    [Fact]
    public async Task A_member_needs_room_for_a_swarm_but_not_for_all_results()
    {
        _node.Services.Roster.Members = [];
        async Task<Study> Fetched(string id, string text)
        {
            var small = Studies.Read("problem: {builtin: sphere}");
            await Client.SubmitAsync(id, small with { Source = small.Source with { Text = text } }, default);
            return await Client.FetchStudyAsync(id);
        }

        const string Wide = "problem: {builtin: sphere, dimension: 1e5}\n";
        Assert.Equal(
            1_000_000,
            (await Fetched("a", Wide + "algorithm: {use: spso, particles: 8}\ntrials: 1e6")).Trials
        );
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            Fetched("b", Wide + "algorithm: {use: spso, particles: 1e6}")
        );
        Assert.StartsWith($"on the member {_node.Services.Address}, a swarm of", refusal.Reason);
    }

    private static Study Costly(int trials) =>
        FakeProgram
            .In(
                $"trials: {trials}\nproblem: {{builtin: sphere, dimension: 2}}\nalgorithm: {{use: spso, particles: 5}}\nstop: {{iterations: 1}}",
                usesCache: false
            )
            .Item1;

    private async Task<StudyStatus> Ended(StudyStatus status)
    {
        using var hang = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        for (; status.State == StudyState.Running; status = await Client.StatusAsync(status.Study, hang.Token))
            await Task.Delay(20, hang.Token);
        return status;
    }

    private Task<List<Evaluation>> FirstEvaluations(StudyStatus study) =>
        Client.ReadEvaluationsAsync(study, Costly(trials: 1), all =>
            all.Page(after: 0, limit: 100).ConvertAll(row => row.Evaluation)
        );
}
