namespace Dunlin.Engine;

/// <summary>Puts each cost of some candidates between 0 and 1, so that no objective counts for more because of its unit.</summary>
internal sealed class CostScale
{
    private readonly double[] _low,
        _high;

    public CostScale(IReadOnlyList<Candidate> candidates)
    {
        (_low, _high) = ([.. candidates[0].Costs], [.. candidates[0].Costs]);
        foreach (var candidate in candidates)
        {
            for (var index = 0; index < _low.Length; index++)
                (_low[index], _high[index]) = (
                    Math.Min(_low[index], candidate.Costs[index]),
                    Math.Max(_high[index], candidate.Costs[index])
                );
        }
    }

    // Halving keeps the difference of any two finite numbers finite.
    public double At(Candidate candidate, int objective) =>
        (_high[objective] / 2) - (_low[objective] / 2) is > 0 and var range
            ? ((candidate.Costs[objective] / 2) - (_low[objective] / 2)) / range
            : 0;

    public double[] Of(Candidate candidate)
    {
        var scaled = new double[_low.Length];
        for (var objective = 0; objective < scaled.Length; objective++)
            scaled[objective] = At(candidate, objective);
        return scaled;
    }
}
