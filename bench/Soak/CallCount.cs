namespace Dunlin.Soak;

/// <summary>What the calls of one simulator came to.</summary>
/// <param name="Calls">All of them, in the order in which they began.</param>
/// <param name="LateRepeats">The simulations that began after the outcome of their point was seen in the store.</param>
internal sealed record CallCount(List<Call> Calls, List<Call> LateRepeats)
{
    public int Simulations => Calls.Count(call => call.IsSimulation);

    /// <summary>The late ones, and those whose first simulation was lost with its member or failed in a new way.</summary>
    public int Repeats => Simulations - Calls.Where(call => call.IsSimulation).DistinctBy(call => call.Point).Count();

    public static CallCount Of(List<Call> calls, IReadOnlyDictionary<Point, DateTimeOffset> storedBy) =>
        new(
            calls,
            calls.FindAll(call =>
                call.IsSimulation && storedBy.TryGetValue(call.Point, out var stored) && call.Began > stored
            )
        );

    public static string Describe(IReadOnlyCollection<CallCount> counts)
    {
        int Total(Fate fate) => counts.Sum(count => count.With(fate));
        return $"{counts.Sum(count => count.Simulations)} simulations, {Total(Fate.Failed)} failed, "
            + $"{counts.Sum(count => count.Repeats)} repeated, "
            + $"{counts.Sum(count => count.LateRepeats.Count)} of those after the outcome was stored; calls turned away: "
            + $"{Total(Fate.NoLibrary)} with no library, {Total(Fate.NoLicence)} with no licence, {Total(Fate.Deferred)} not now";
    }

    public int With(Fate fate) => Calls.Count(call => call.Fate == fate);

    /// <summary>
    /// Only a probe may repeat a stored point. It runs a point that works, and only after a failure on its own machine.
    /// The sick worker's probes never reach the solver, so its failures allow none.
    /// </summary>
    public void AssertOnlyProbesRepeat(string study)
    {
        var allowed = With(Fate.Failed) + With(Fate.NoLicence);
        var listed = string.Concat(
            LateRepeats.Select(call => $"\n  {call.Began:HH:mm:ss.fff} {call.Fate} {call.Point}")
        );
        Assert.True(
            LateRepeats.Count <= allowed && LateRepeats.All(call => call.Fate == Fate.Succeeded),
            $"{study} may probe {allowed} stored points that work, and simulated these again:{listed}"
        );
    }
}
