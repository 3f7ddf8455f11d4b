namespace Dunlin.Engine;

/// <summary>Where a proposal comes from.</summary>
internal enum Source
{
    Local,
    Global,
    Population,

    /// <summary>A start point, or a point that was chosen without a model. It has no share.</summary>
    Design,
}

/// <summary>
/// Deals proposals to the sources in proportion to their weights and their recent gains, by deficit round robin.
/// </summary>
internal sealed class Shares
{
    // A source that gains nothing keeps this much, beside at most 1 for one that gains with every point.
    private const double Floor = 0.05;
    private const double RewardRate = 0.15;
    private const double GainRate = 0.1;

    private readonly double[] _credits = new double[(int)Source.Design];

    // For each source, a running mean of its rewards. The trust region leads at first, as most problems are smooth.
    private readonly double[] _rewards = [0.5, 0.2, 0];

    // A running mean of the size of gains, by which a new one is judged.
    private double _usualGain;

    /// <summary>The source whose turn it is. It stays so until it is charged.</summary>
    /// <param name="weights">For each source, a factor on its share; 0 for one that cannot run.</param>
    public Source Next(double[] weights)
    {
        var shares = SharesOf(weights);
        var able = Enumerable.Range(0, shares.Length).Where(source => shares[source] > 0);
        return (Source)able.MaxBy(source => _credits[source] + shares[source]);
    }

    public void Charge(Source source, double[] weights)
    {
        Vectors.AddScaled(_credits, 1, SharesOf(weights));
        _credits[(int)source] -= 1;
    }

    /// <summary>
    /// Notes that a source's point lowered the best cost. Small gains count too, as a descent ends with them.
    /// </summary>
    public void RewardGain(Source source, double gain)
    {
        Reward(source, gain >= _usualGain ? 1 : Math.Sqrt(Math.Sqrt(gain / _usualGain)));
        _usualGain += GainRate * (gain - _usualGain);
    }

    /// <summary>Notes what a source's point brought, from 0 for nothing to 1.</summary>
    public void Reward(Source source, double reward)
    {
        if (source != Source.Design)
            _rewards[(int)source] += RewardRate * (reward - _rewards[(int)source]);
    }

    public void Sync(SavedState state)
    {
        state.Sync(_credits);
        state.Sync(_rewards);
        state.Sync(ref _usualGain);
    }

    private double[] SharesOf(double[] weights)
    {
        double[] shares = [.. weights.Select((weight, source) => weight * (Floor + _rewards[source]))];
        Vectors.Scale(shares, 1 / shares.Sum());
        return shares;
    }
}
