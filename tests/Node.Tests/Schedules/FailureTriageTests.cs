namespace Dunlin.Node.Tests;

/// <summary>What it costs to tell a point's failure from a machine's, and what the user hears. Each run also equals the plain loop.</summary>
public sealed class FailureTriageTests : IDisposable
{
    private const string Sound = "x^2 + y^2";
    private const string FailsOnTheLeft = "sqrt(x + 2) + y^2";

    private readonly TemporaryFolder _folder = new();
    private readonly SqliteStore _store;

    public FailureTriageTests() => _store = new(_folder["study.db"]);

    public void Dispose()
    {
        _store.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(32)]
    public void Points_that_fail_cost_one_repeat_and_about_a_probe_for_each_batch_at_most(int slots)
    {
        const int Batches = 10;
        var cluster = Cluster(FailsOnTheLeft, ("one", slots));
        cluster.RunAndCompare();
        Assert.InRange(cluster.Calls.Count(call => call.Failure is not null), 20, 150);
        Assert.Single(cluster.Repeats);
        Assert.InRange(cluster.Calls.Count(call => call.IsProbe), 0, Batches + 2);
        Assert.StartsWith("An evaluation of 'formula' failed on one: the value is NaN", Assert.Single(cluster.Notices));
    }

    [Fact]
    public void A_single_call_that_meets_an_outage_is_not_blamed_on_its_point()
    {
        var cluster = Cluster(FailsOnTheLeft, ("one", 4));
        cluster.Interference = (_, _) =>
            cluster.Calls.Count == 70 ? VirtualCluster.Failure("exit code 1", "no licence") : null;
        cluster.RunAndCompare();
        Assert.Empty(cluster.Trials[0].Stops);
    }

    [Fact]
    public void An_outage_stops_the_trial_with_the_programs_words_after_a_few_calls()
    {
        var cluster = Cluster(Sound, ("one", 2));
        cluster.Interference = (_, _) =>
            cluster.Calls.Count >= 30 && cluster.Trials[0].Stops.Count == 0
                ? VirtualCluster.Failure("exit code 1", "checking out\nno licence")
                : null;
        cluster.RunAndCompare();
        Assert.Equal(
            [
                "the simulator now fails even at points where it has worked: exit code 1. It printed:\n  checking out\n  no licence",
            ],
            cluster.Trials[0].Stops
        );
        Assert.InRange(cluster.Calls.Count(call => call.Failure is not null), 4, 15);
    }

    [Fact]
    public void A_sick_machine_is_set_aside_and_works_again_once_it_is_mended()
    {
        var cluster = Cluster(Sound, ("well", 1), ("sick", 1));
        cluster.Interference = (machine, time) =>
            machine == "sick" && time < 25_000 ? VirtualCluster.Failure("exit code 127", "no library") : null;
        cluster.RunAndCompare();
        Assert.Contains(cluster.Notices, notice =>
            notice.StartsWith("Setting sick aside", StringComparison.Ordinal)
            && notice.EndsWith("no library", StringComparison.Ordinal)
        );
        Assert.Contains("The simulator works again on sick.", cluster.Notices);
        Assert.Contains(cluster.Calls, call => call is { Machine: "sick", IsProbe: false, Failure: null });
        Assert.Empty(cluster.Trials[0].Stops);
    }

    [Fact]
    public void A_first_batch_that_an_outage_has_failed_is_evaluated_again()
    {
        var cluster = Cluster(Sound, ("one", 2));
        cluster.Interference = (_, _) =>
            cluster.Calls.Count < 45 ? VirtualCluster.Failure("exit code 1", "no licence") : null;
        cluster.RunAndCompare();
        Assert.Empty(cluster.Trials[0].Stops);
    }

    [Fact]
    public void A_search_goes_on_through_failures_until_it_finds_where_the_simulator_works()
    {
        var cluster = Cluster("sqrt(x - 4.7) + y^2", ("one", 3));
        cluster.RunAndCompare();
        Assert.InRange(cluster.Calls.FindIndex(call => call.Failure is null), 20, 99);

        // The trial begins again to have its first failures checked, and may cut short the repeat that speaks for them.
        Assert.InRange(cluster.Repeats.Count(), 1, 2);
    }

    [Fact]
    public void A_simulator_that_fails_at_random_does_not_stop_the_trial()
    {
        var random = new Random(1);
        var cluster = Cluster(Sound, ("one", 4));
        cluster.Interference = (_, _) =>
            random.Next(20) == 0 ? VirtualCluster.Failure("exit code 1", "all 4 seats are taken") : null;
        cluster.RunAndCompare();
        Assert.Empty(cluster.Trials[0].Stops);
    }

    [Fact]
    public void Not_now_is_tried_again_ever_more_rarely_and_never_counts()
    {
        const int Hour = 3_600_000;
        var cluster = Cluster(Sound, ("one", 2));
        cluster.Interference = (_, time) =>
            time < Hour ? VirtualCluster.Failure("exit code 75", "queue full") with { IsDeferred = true } : null;
        cluster.RunAndCompare();
        Assert.InRange(cluster.Calls.Count(call => call.Failure is not null), 20 * 50, 20 * 70);
        Assert.EndsWith("queue full", Assert.Single(cluster.Notices));
        Assert.Empty(cluster.Trials[0].Stops);
    }

    [Fact]
    public void A_failure_that_comes_after_its_machine_was_set_aside_is_void_too()
    {
        var cluster = Cluster(Sound, ("well", 1), ("sick", 2));

        // The first call that goes wrong hangs for an hour, and the others fail at once.
        var hasHung = false;
        cluster.Interference = (machine, time) =>
            machine == "sick" && time > 3000 ? VirtualCluster.Failure("exit code 1", "disk full") : null;
        cluster.FailureDuration = () => Interlocked.Exchange(ref hasHung, true) ? 1 : 3_600_000;
        cluster.RunAndCompare();
        Assert.InRange(cluster.Network.Now, 3_600_000, 3_900_000);
    }

    [Fact]
    public void A_machine_that_always_says_not_now_leaves_the_work_to_the_others()
    {
        var cluster = Cluster(Sound, ("unlicensed", 8), ("well", 1));
        cluster.Interference = (machine, _) =>
            machine == "well" ? null : VirtualCluster.Failure("exit code 75", "no licence") with { IsDeferred = true };
        cluster.RunAndCompare();

        // The well machine alone needs 200 s.
        Assert.InRange(cluster.Network.Now, 200_000, 220_000);
    }

    // Random search keeps meeting the same share of failures.
    private VirtualCluster Cluster(string formula, params (string Name, int Slots)[] machines)
    {
        var text = $$$"""
            problem: {formula: {{{formula}}}, variables: {x: [-5, 5], y: [-5, 5]}}
            algorithm: {use: random, particles: 20}
            stop: {evaluations: 200}
            """;
        var cluster = new VirtualCluster(_store.Evaluations, text, new(1));
        foreach (var (name, slots) in machines)
            cluster.Join(name, slots);
        return cluster;
    }
}
