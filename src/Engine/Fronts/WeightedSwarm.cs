namespace Dunlin.Engine;

/// <summary>A swarm on a weighted sum of the costs. Memories keep their costs, so they are weighed anew as the weights change.</summary>
internal sealed class WeightedSwarm(SearchBox box, int size, string course, double weight, int period)
    : FrontSwarm(box, size)
{
    private long _iteration;

    /// <summary>What the first objective leaves is shared equally if the weights are fixed, and otherwise goes to each of the others for a period.</summary>
    public double Weight(int objective, long iteration)
    {
        var phase = iteration % period;
        var first = course switch
        {
            "fixed" => weight,
            "bang-bang" => 2 * phase <= period ? 1 : 0,
            _ => Math.Abs(LaneMath.SinTurns((double)phase / period)),
        };
        return objective == 0 ? first
            : course == "fixed" ? (1 - first) / (Objectives - 1)
            : objective == 1 + (iteration / period % (Objectives - 1)) ? 1 - first
            : 0;
    }

    internal override double[][] Leaders() => [.. Enumerable.Repeat(Population.MinBy(Weighed).Position, Size)];

    internal override bool Prefers(int particle, Candidate place, Candidate memory) =>
        Weighed(place).Beats(Weighed(memory));

    protected internal override void Tell(IReadOnlyList<Candidate> told)
    {
        base.Tell(told);
        _iteration++;
    }

    protected internal override void Sync(SavedState state)
    {
        base.Sync(state);
        state.Sync(ref _iteration);
    }

    private Score Weighed(Candidate candidate)
    {
        var sum = 0.0;
        for (var objective = 0; objective < Objectives; objective++)
            sum += Weight(objective, _iteration) * candidate.Costs[objective];
        return Scored(candidate, sum);
    }
}
