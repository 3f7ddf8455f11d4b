using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;
using static Dunlin.Node.Tests.Studies;

namespace Dunlin.Node.Tests;

public sealed class WorkerTests : IDisposable
{
    private const string Problem =
        "problem: {formula: sqrt(x + 4) + y^2, constraints: [x + y >= -3], variables: {x: [-5, 5], y: [-5, 5]}}";
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(9)]
    public async Task Workers_give_what_the_plain_loop_gives(int slots)
    {
        var (study, _) = FakeProgram.In(
            $$$"""
            trials: 2
            {{{Problem}}}
            algorithms:
              - {use: hgapso, particles: 6}
              - {use: hpsowm, particles: 10, update: pipelined}
              - {use: spso, particles: 4, update: pipelined, islands: {count: 2, every: 3}}
            stop: {evaluations: 95, target: 0.3}
            """
        );
        Assert.Equal(Plainly(study), Text((await Run(study, slots)).Results));
    }

    [Theory]
    [InlineData("synchronous")]
    [InlineData("pipelined")]
    public async Task A_resumed_run_replays_its_stored_evaluations(string update)
    {
        var (study, program) = FakeProgram.In(
            $$$"""{{{{Problem}}}, algorithm: {use: spso, particles: 20, update: {{{update}}}}, stop: {iterations: 5}}""",
            usesCache: false
        );
        using var interrupt = new CancellationTokenSource();
        var started = 0;
        program.Before = async cancel =>
        {
            // Every slot ends up in a simulation that never finishes, so all the others are stored by then.
            var number = Interlocked.Increment(ref started);
            if (number == 53)
                await interrupt.CancelAsync();
            await Task.Delay(number > 50 ? Timeout.Infinite : 10, cancel);
            return null;
        };
        Assert.Equal(StudyState.Paused, (await Run(study, slots: 3, interrupt.Token)).Status.State);

        program.Before = _ => Task.FromResult<Simulation?>(null);
        Assert.Equal(Plainly(study), Text((await Run(study, slots: 3)).Results));
        Assert.Equal(120, program.Simulated.Count);
        using var stored = new StoredStudy(_folder.Path);
        Assert.Equal(
            Enumerable.Range(1, 120),
            stored.Evaluations(study)(study.Pairings[0]).Select(evaluation => (int)evaluation.Number).Order()
        );
    }

    [Fact]
    public async Task After_a_revision_of_its_algorithm_a_finished_trial_stays_and_an_unfinished_one_goes_on_within_its_budget()
    {
        static string With(string algorithm) =>
            $$$"""{trials: 2, problem: {formula: x^2, variables: {x: [-5, 5]}}, algorithm: {use: {{{algorithm}}}, particles: 5}, stop: {evaluations: 20}}""";
        var (old, program) = FakeProgram.In(With("random"), usesCache: false);
        var first = (await Run(old with { Trials = 1 }, slots: 1)).Results.Trials[0][0];
        using var interrupt = new CancellationTokenSource();
        program.Before = async cancel =>
        {
            if (program.Simulated.Count == 27)
                await interrupt.CancelAsync();
            await Task.Delay(program.Simulated.Count == 27 ? Timeout.Infinite : 10, cancel);
            return null;
        };
        var soFar = Assert.Single((await Run(old, slots: 1, interrupt.Token)).Results.Unfinished).SoFar;

        // Another algorithm stands for the next revision.
        var (next, nextProgram) = FakeProgram.In(With("spso"), usesCache: false);
        next = next with { Pairings = [next.Pairings[0] with { EarlierKeys = [old.Pairings[0].Key] }] };
        List<string> notices = [];
        var run = new LocalRun(next, _folder.Path);
        var trials = (
            await run.RunAsync(status => notices.AddRange(status.Notices.Select(notice => notice.Text)), default)
        )
            .Results
            .Trials[0];
        Assert.Equal(first.Result, trials[0].Result);
        Assert.Equal((20, 13), (trials[1].Result.Evaluations, nextProgram.Simulated.Count));
        Assert.InRange(trials[1].Value!.Value, 0, soFar.Value!.Value);
        Assert.EndsWith(
            "go on from their 7 stored evaluations, within the same budget.",
            Assert.Single(notices.Distinct())
        );
    }

    [Fact]
    public async Task The_cache_simulates_a_point_once()
    {
        var (study, program) = FakeProgram.In(
            "{problem: {formula: x, variables: {x: {min: 0, max: 1000, type: integer}}}, algorithm: spso, stop: {iterations: 9}}"
        );
        var end = await Run(study, slots: 4);
        Assert.Equal(program.Simulated.Distinct().Count(), program.Simulated.Count);
        Assert.InRange(program.Simulated.Count, 50, 400);
        Assert.Equal(Plainly(study), Text(end.Results));
    }

    [Fact]
    public async Task A_program_that_always_failed_is_tried_afresh_once_it_is_mended()
    {
        var (study, program) = FakeProgram.In(
            $$$"""{trials: 3, {{{Problem}}}, algorithm: {use: spso, particles: 5}, stop: {iterations: 3}}"""
        );
        program.Before = _ => Task.FromResult<Simulation?>(new(Outcome.Failed("exit code 1"), "no licence"));
        Assert.Equal(
            "all 20 evaluations of formula failed: exit code 1 (20 times)\nThe program printed:\nno licence",
            (await Run(study, slots: 8)).Status.Error
        );

        program.Before = _ => Task.FromResult<Simulation?>(null);
        Assert.Equal(Plainly(study), Text((await Run(study, slots: 8)).Results));
    }

    [Fact]
    public async Task A_program_that_cannot_start_stops_the_study()
    {
        var (study, program) = FakeProgram.In($$$"""{{{{Problem}}}, algorithm: spso}""");
        program.Before = _ => throw new CannotRunException("there is no program 'solver'");
        var status = (await Run(study, slots: 2)).Status;
        Assert.Equal((StudyState.Failed, "there is no program 'solver'"), (status.State, status.Error));
    }

    [Fact]
    public async Task A_slow_model_goes_to_the_workers_with_its_noise()
    {
        var study = Read(
            "{problem: {builtin: noisy-quartic, dimension: 3}, algorithm: hgapso, stop: {iterations: 20}}"
        );
        using var store = new SqliteStore(_folder["study.db"]);
        await using var node = await LocalNode.StartAsync(
            new() { Slots = 2, FarmedEvaluationTime = TimeSpan.Zero },
            store
        );
        var (services, client) = (node.Services, node.Services.Client);

        // An idle member that never answers, so this one's own workers do it all.
        services.Roster.Members =
        [
            .. services.Roster.Members,
            new("idle", Slots: 1) { IsHost = false, Path = "/user/nobody" },
        ];
        var status = await client.SubmitAsync("a", study, default);
        for (; status.State == StudyState.Running; status = await client.StatusAsync("a", default))
            await Task.Delay(20);
        Assert.Equal(Plainly(study), Text(await client.ResultsAsync("a", study, status.State, default)));
        Assert.NotNull(
            await services.System.ActorSelection($"/user/{WorkerPool.Name}/*").ResolveOne(TimeSpan.FromMinutes(1))
        );
    }

    [Fact]
    public async Task A_deleted_study_leaves_no_checkpoint_or_evaluation_and_takes_no_other_studys()
    {
        var (study, _) = FakeProgram.In(
            $$$"""{{{{Problem}}}, algorithm: {use: spso, particles: 5}, stop: {iterations: 1e9}}""",
            usesCache: false
        );
        using var store = new SqliteStore(_folder["study.db"]);
        await using var node = await LocalNode.StartAsync(
            new()
            {
                Slots = 2,
                CheckpointTime = TimeSpan.FromMilliseconds(30),
                Pulse = TimeSpan.FromMilliseconds(50),
            },
            store
        );
        var client = node.Services.Client;
        foreach (var id in new[] { "a", "ab" })
        {
            await client.SubmitAsync(id, study, default);
            await Processes.Until(() => Checkpoints(id) > 0 && Evaluations(id) > 0, "nothing was stored");
            while ((await client.SteerAsync(id, StudyState.Paused, default)).Swarms > 0)
                await Task.Delay(20);
        }

        await client.DeleteAsync("a", default);
        Assert.Equal(0, Checkpoints("a") + Evaluations("a"));

        // What is written late goes with a second deletion, or once the swarm that wrote it has ended.
        var late = new Job
        {
            Study = "a",
            Key = study.Pairings[0].Key,
            Trial = 1,
        };
        void WriteLate() =>
            store.Evaluations.Inherit(store.Evaluations.Reader.TrialsOf("ab", generation: 0, late.Key), trial =>
                trial.Study = "a"
            );
        WriteLate();
        Assert.NotEqual(0, Evaluations("a"));
        await client.DeleteAsync("a", default);
        Assert.Equal(0, Evaluations("a"));
        WriteLate();
        node.Services.Coordinators.Tell(new SwarmReport { Job = late, Ended = true }, null);
        await Processes.Until(() => Evaluations("a") == 0, "the deleted study is still stored");
        Assert.NotEqual(0, Checkpoints("ab") * Evaluations("ab"));

        long Checkpoints(string id) => Count($"snapshot WHERE persistence_id LIKE 'swarm-{id}-%'");

        // A row whose trial has gone counts for every study.
        long Evaluations(string id) =>
            Count($"evaluation WHERE trial NOT IN (SELECT id FROM trial WHERE study <> '{id}')");

        long Count(string rows)
        {
            using var sql = store.Connect();
            return sql.Number($"SELECT count(*) FROM {rows}");
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Cancelling_or_deleting_a_paused_study_ends_its_simulations(bool deletes)
    {
        var (study, program) = FakeProgram.In($$$"""{{{{Problem}}}, algorithm: spso}""");
        program.Before = async cancel =>
        {
            await Task.Delay(Timeout.Infinite, cancel);
            return null;
        };
        using var store = new SqliteStore(_folder["study.db"]);
        await using var node = await LocalNode.StartAsync(new() { Slots = 2 }, store);
        var (load, client) = (node.Services.Load, node.Services.Client);
        await client.SubmitAsync("a", study, default);
        await Processes.Until(() => load.Workers == 2, "the simulations did not start");
        while ((await client.SteerAsync("a", StudyState.Paused, default)).Swarms > 0)
            await Task.Delay(20);
        Assert.Equal(2, load.Workers);

        await (deletes ? client.DeleteAsync("a", default) : client.SteerAsync("a", StudyState.Cancelled, default));
        await Processes.Until(() => load.Workers == 0, "a simulation goes on");
        if (deletes)
            await Assert.ThrowsAsync<UnknownStudyException>(async () => await node.Services.Library.GetAsync("a"));
    }

    private Task<RunEnd> Run(Study study, int slots, CancellationToken interrupt = default) =>
        new LocalRun(study, _folder.Path)
        {
            Settings = new() { Slots = slots, CheckpointTime = TimeSpan.FromMilliseconds(30) },
        }
            .RunAsync(_ => { }, interrupt)
            .WaitAsync(TimeSpan.FromMinutes(1), CancellationToken.None);
}
