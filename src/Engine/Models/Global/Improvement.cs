namespace Dunlin.Engine;

/// <summary>How much normally distributed costs are expected to improve on the best point, or on a front.</summary>
internal sealed class Improvement
{
    // In order of the first cost.
    private readonly List<double[]> _front = [];
    private readonly double[] _reference = [];

    /// <param name="incumbents">Costs with a spread of about 1. Those that others dominate are ignored.</param>
    /// <param name="horizon">Further costs that the reference point of a hypervolume lies beyond.</param>
    public Improvement(IEnumerable<double[]> incumbents, IReadOnlyList<double[]> horizon)
    {
        foreach (var costs in incumbents.Order(PointComparer.Instance))
        {
            if (!_front.Exists(member => Dominance.Covers(member, costs)))
                _front.Add(costs);
        }

        if (_front is [[_, _], ..])
            _reference = [ReferenceOf(0, horizon), ReferenceOf(1, horizon)];
    }

    public double LogExpected(double[] means, double[] deviations) =>
        (_front.Count, means.Length) switch
        {
            (0, _) => 0,
            (_, 1) => Normal.LogShortfall(_front[0][0], means[0], deviations[0]),
            (_, 2) => LogHypervolumeGain(means, deviations),
            _ => LogMaximin(means, deviations),
        };

    // Beyond the worst of the front by the usual spread of costs too, or a front of one point would never be extended.
    private double ReferenceOf(int objective, IReadOnlyList<double[]> horizon)
    {
        var worst = _front.Concat(horizon).Max(member => member[objective]);
        var range = worst - _front.Min(member => member[objective]);
        return worst + (0.3 * range) + 1;
    }

    /// <summary>
    /// The exact expected gain in hypervolume, strip by strip below the front (Emmerich et al., 2016).
    /// </summary>
    private double LogHypervolumeGain(double[] means, double[] deviations)
    {
        const double NegligibleDeviations = 6;
        double Shortfall(int objective, double level)
        {
            var gap = level - means[objective];
            return Math.Abs(gap) > NegligibleDeviations * deviations[objective]
                ? Math.Max(0, gap)
                : LaneMath.Exp(Normal.LogShortfall(level, means[objective], deviations[objective]));
        }

        var gain = 0.0;
        var left = 0.0;
        var ceiling = _reference[1];
        foreach (var member in _front.Append(_reference))
        {
            var right = Shortfall(0, member[0]);
            if (right > left)
                gain += (right - left) * Shortfall(1, ceiling);
            left = right;
            ceiling = member[1];
        }

        // Where no gain is to be expected, nearness to the front still leads the search.
        const double BelowAnyGain = -100;
        return gain > 1e-40 ? LaneMath.Log(gain) : BelowAnyGain + Math.Min(0, LogMaximin(means, deviations));
    }

    /// <summary>The least, over the front, of the most that one cost is expected to improve on that member.</summary>
    private double LogMaximin(double[] means, double[] deviations)
    {
        // An optimistic value picks the member and the cost, so that only one expectation is computed.
        var (level, objective, least) = (0.0, 0, double.PositiveInfinity);
        foreach (var member in _front)
        {
            var (best, most) = (0, double.NegativeInfinity);
            for (var index = 0; index < means.Length; index++)
            {
                var lead = member[index] - means[index] + deviations[index];
                if (lead > most)
                    (best, most) = (index, lead);
            }

            if (most < least)
                (level, objective, least) = (member[best], best, most);
        }

        return Normal.LogShortfall(level, means[objective], deviations[objective]);
    }
}
