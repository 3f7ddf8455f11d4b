using Dunlin.Problems;

namespace Dunlin.Node.Tests;

/// <summary>The costly path under seeded schedules in which messages are dropped, doubled, delayed and reordered, and its parts are killed.</summary>
public sealed class ScheduleTests : IDisposable
{
    private const int SchedulesOfEachKind = 100;

    // It fails where x is below -3. The integers and the start point make trials ask for the same points.
    private const string Failing =
        "{formula: sqrt(x + 3) + y^2, variables: {x: {min: -5, max: 5, step: 0.25}, y: {min: -5, max: 5, type: integer}}}";
    private const string Sound =
        "{formula: x^2 + y^2, variables: {x: {min: -5, max: 5, step: 0.25}, y: {min: -5, max: 5, type: integer}}}";

    private readonly TemporaryFolder _folder = new();
    private readonly SqliteStore _store;

    public ScheduleTests() => _store = new(_folder["study.db"]);

    public void Dispose()
    {
        _store.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void While_no_worker_is_lost_no_point_is_simulated_twice() => ForEachSchedule(Sound, (cluster, random) =>
        {
            KillNowAndThen(cluster, random, killsWorkers: false);
            cluster.RunAndCompare();
            Assert.Empty(cluster.Repeats);
            Assert.DoesNotContain(cluster.Calls, call => call.IsProbe);
        });

    [Fact]
    public void Whatever_is_killed_the_result_is_the_plain_loops() => ForEachSchedule(Failing, (cluster, random) =>
        {
            KillNowAndThen(cluster, random, killsWorkers: true);
            cluster.RunAndCompare();
        });

    [Fact]
    public void An_outage_a_sick_machine_and_deferrals_change_nothing() => ForEachSchedule(Failing, (cluster, random) =>
        {
            var outageBegins = random.Next(3) == 0 ? 0 : random.Next(30_000);
            var outageEnds = outageBegins + random.Next(random.Next(2) == 0 ? 500 : 60_000);
            cluster.Join("sick", slots: 2);
            cluster.Interference = (machine, time) =>
                machine == "sick" ? VirtualCluster.Failure("exit code 127", "no library")
                : time >= outageBegins && time < outageEnds ? VirtualCluster.Failure("exit code 1", "no licence")
                : random.Next(10) == 0 ? VirtualCluster.Failure("exit code 75", "busy") with { IsDeferred = true }
                : (Simulation?)null;
            KillNowAndThen(cluster, random, killsWorkers: true);
            cluster.RunAndCompare();
        });

    [Fact]
    public void Jobs_of_a_queue_take_no_slots_and_never_pass_their_limit()
    {
        const int MostJobs = 7;
        const string Study =
            $"{{problem: {Sound}, algorithm: {{use: pso-cfa, particles: 10}}, stop: {{evaluations: 40}}, trials: 3}}";
        for (var seed = 0; seed < 10; seed++)
        {
            var random = new Random(seed);
            var cluster = new VirtualCluster(_store.Evaluations, Study, random) { MostJobs = MostJobs };
            cluster.Join("first", slots: 1);
            cluster.Join("second", slots: 1);
            KillNowAndThen(cluster, random, killsWorkers: false);
            cluster.RunAndCompare();
            Assert.Equal(MostJobs, cluster.MostRunning);
            Assert.Empty(cluster.Repeats);
        }
    }

    private static void KillNowAndThen(VirtualCluster cluster, Random random, bool killsWorkers)
    {
        var kills = 0;
        void KillOne()
        {
            // The first machine stays, so that some machine always works.
            var machine = cluster.Machines[random.Next(cluster.Machines.Count)];
            switch (random.Next(killsWorkers ? 4 : 2))
            {
                case 0:
                    cluster.KillDispatcher();
                    break;
                case 1:
                    cluster.Trials[random.Next(cluster.Trials.Count)].Kill();
                    break;
                case 2 when machine != cluster.Machines[0]:
                    cluster.Lose(machine);
                    cluster.Join($"later-{kills}", random.Next(1, 4));
                    break;
                default:
                    machine.Kill();
                    break;
            }

            if (++kills < 12)
                cluster.Network.After(random.Next(8000), KillOne);
        }

        cluster.Network.After(random.Next(3000), KillOne);
    }

    private void ForEachSchedule(string problem, Action<VirtualCluster, Random> run)
    {
        for (var seed = 1; seed <= SchedulesOfEachKind; seed++)
        {
            var random = new Random(seed);
            var text = $$"""
                seed: {{seed}}
                problem: {{problem}}
                start: [{x: 4, y: 4}]
                algorithms: [{use: spso, particles: 5}, {use: pso-cfa, particles: 6, update: pipelined}]
                stop: {evaluations: 30}
                """;
            var cluster = new VirtualCluster(_store.Evaluations, text, random, trouble: 0.15 * random.NextDouble());
            var longest = random.Next(3) == 0 ? 3 : 3000;
            cluster.Duration = () => random.Next(1, longest);
            for (var machine = random.Next(3); machine >= 0; machine--)
                cluster.Join($"well-{machine}", random.Next(1, 5));
            if (Record.Exception(() => run(cluster, random)) is { } failure)
                Assert.Fail($"schedule {seed}: {failure}");
        }
    }
}
