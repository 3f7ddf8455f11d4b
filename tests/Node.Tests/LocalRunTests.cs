using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Studies;
using Microsoft.Data.Sqlite;
using static Dunlin.Node.Tests.Studies;

namespace Dunlin.Node.Tests;

public sealed class LocalRunTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(1, 4)]
    [InlineData(3, 30)]
    [InlineData(7, 1)]
    public async Task Any_slots_and_groups_give_what_the_plain_loop_gives(int slots, int trials)
    {
        var study = Read(
            $$"""
            trials: {{trials}}
            problems: [{builtin: noisy-quartic, dimension: 5}, {builtin: dispatch, units: sinha-13, demand: 1800}]
            algorithms: [hpsowm, hgapso, hgpso]
            stop: {iterations: 30}
            """
        );

        // Every batch is shared out wherever a slot is free, and every turn is as short as can be.
        var settings = new NodeSettings
        {
            Slots = slots,
            SharedBatchTime = TimeSpan.Zero,
            TurnTime = TimeSpan.FromTicks(1),
            CheckpointTime = TimeSpan.FromMilliseconds(5),
        };
        Assert.Equal(Plainly(study), Text((await Run(study, settings)).Results));
    }

    [Fact]
    public async Task An_interrupted_trial_goes_on_from_where_it_was()
    {
        var (study, problem) = Counted(
            "{problem: {builtin: sphere, dimension: 3}, algorithm: spso, stop: {iterations: 400}}"
        );
        await Interrupt(study, problem);
        var before = problem.Evaluations;
        var end = await Run(study);
        Assert.InRange(before, 1000, 20_000);
        Assert.Equal(50 * 401, problem.Evaluations);
        Assert.Equal(Plainly(study), Text(end.Results));
    }

    [Fact]
    public async Task A_damaged_checkpoint_costs_its_trial_but_not_its_result()
    {
        var (study, problem) = Counted(
            "{problem: {builtin: sphere, dimension: 3}, algorithm: spso, stop: {iterations: 400}}"
        );
        await Interrupt(study, problem);
        Assert.Equal(1L, Sql("UPDATE snapshot SET snapshot = substr(snapshot, 1, 500); SELECT changes()"));
        var before = problem.Evaluations;
        var end = await Run(study);
        Assert.Equal(before + (50 * 401), problem.Evaluations);
        Assert.Equal(Plainly(study), Text(end.Results));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public async Task Islands_give_what_the_plain_loop_gives(int slots)
    {
        var study = Read(
            """
            trials: 3
            problems:
              - {name: budget, builtin: rastrigin, dimension: 4, stop: {evaluations: 1000}}
              - {name: target, builtin: sphere, dimension: 3, stop: {target: 0.01, iterations: 500}}
              - {name: stall, formula: floor(x), goal: maximize, variables: {x: [0, 90]}, stop: {stall: 9}}
            algorithm: {use: pso-cfa, particles: 9, islands: {count: 3, every: 4}}
            """
        );
        var end = await Run(study, new() { Slots = slots, CheckpointTime = TimeSpan.FromMilliseconds(5) });
        Assert.Equal(Plainly(study), Text(end.Results));
        Assert.All(end.Results.Trials[0], trial => Assert.Equal(1000, trial.Result.Evaluations));
    }

    [Theory]
    [InlineData("SELECT 1")]
    [InlineData("DELETE FROM snapshot WHERE persistence_id LIKE '%-1-0'; SELECT changes()")]
    public async Task Interrupted_islands_go_on_to_the_same_result_even_when_one_has_lost_its_checkpoint(string damage)
    {
        var (study, problem) = Counted(
            "{problem: {builtin: sphere, dimension: 3}, algorithm: {use: spso, particles: 4, islands: {count: 3, every: 2}}, stop: {iterations: 400}}"
        );
        await Interrupt(study, problem, new() { CheckpointTime = TimeSpan.FromMilliseconds(1) });
        Assert.Equal(1L, Sql(damage));
        Assert.Equal(Plainly(study), Text((await Run(study)).Results));
    }

    [Fact]
    public async Task An_edit_runs_only_the_new_trials()
    {
        await Run(
            Read("{trials: 3, problem: {builtin: sphere, dimension: 2}, algorithms: [spso], stop: {iterations: 9}}")
        );
        var (study, problem) = Counted(
            "{trials: 5, problem: {name: renamed, builtin: sphere, dimension: 2}, algorithms: [hpsom, spso], stop: {iterations: 9}}"
        );
        var end = await Run(study);
        Assert.Equal((2 + 5) * 500, problem.Evaluations);
        Assert.Equal(Plainly(study), Text(end.Results));
    }

    [Fact]
    public async Task The_time_rule_ends_a_trial()
    {
        var end = await Run(Read("{problem: {builtin: sphere}, stop: {time: 0.2s}}"));
        Assert.Equal(StopReason.Time, end.Results.Trials[0][0].Result.Stopped);
    }

    [Fact]
    public async Task A_study_in_which_every_evaluation_fails_stops_and_says_why()
    {
        var end = await Run(
            Read("{trials: 100000, problem: {formula: sqrt(x), variables: {x: [-2, -1]}}, algorithm: spso}")
        );
        Assert.Equal(StudyState.Failed, end.Status.State);
        Assert.Equal(
            "all 10,000 evaluations of formula failed: the value is NaN (not a number) (10,000 times)",
            end.Status.Error
        );
    }

    [Fact]
    public async Task A_result_that_no_message_could_carry_fails_the_study()
    {
        var end = await Run(
            Read(
                "{problem: {builtin: zdt1, dimension: 50000}, algorithm: {use: mopso, particles: 40}, stop: {iterations: 1}}"
            ),
            new() { MostTrialBytes = 1_000_000 }
        );
        Assert.Equal(StudyState.Failed, end.Status.State);
        Assert.Matches(
            @"^the result of trial 1 of mopso on zdt1 takes [\d.]+ MB, past a cluster's limit of 1 MB;",
            end.Status.Error
        );
    }

    private static (Study, CountedProblem) Counted(string text)
    {
        var study = Read(text);
        var problem = new CountedProblem(study.Pairings[0].Problem);
        return (
            study with
            {
                Pairings = [.. study.Pairings.Select(pairing => pairing with { Problem = problem })],
            },
            problem
        );
    }

    private async Task Interrupt(Study study, CountedProblem problem, NodeSettings? settings = null)
    {
        using var interrupt = new CancellationTokenSource();
        problem.OnEvaluation = count =>
        {
            // From here on the trial crawls, so that it cannot end before the interrupt has reached it.
            if (count < 1000)
                return;
            interrupt.Cancel();
            Thread.Sleep(5);
        };
        var end = await new LocalRun(study, _folder.Path) { Settings = settings ?? new() }.RunAsync(
            _ => { },
            interrupt.Token
        );
        Assert.Equal((StudyState.Paused, "paused"), (end.Status.State, end.Results.State));
        problem.OnEvaluation = null;
    }

    private Task<RunEnd> Run(Study study, NodeSettings? settings = null) =>
        new LocalRun(study, _folder.Path) { Settings = settings ?? new() { CheckpointTime = TimeSpan.FromHours(1) } }
            .RunAsync(_ => { }, default)
            .WaitAsync(TimeSpan.FromMinutes(3));

    private object? Sql(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={_folder[LocalRun.StoreName]};Pooling=false");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar();
    }

    private sealed class CountedProblem(Problem problem) : Problem(problem.Variables)
    {
        private int _evaluations;

        public int Evaluations => _evaluations;

        public Action<int>? OnEvaluation { get; set; }

        public override Outcome Evaluate(ReadOnlySpan<double> point)
        {
            var count = Interlocked.Increment(ref _evaluations);
            OnEvaluation?.Invoke(count);
            return problem.Evaluate(point);
        }
    }
}
