namespace Dunlin.Engine;

/// <summary>
/// Turns a cost and its constraints into one smooth merit whose minimum is the constrained one, after Atamna, Auger and
/// Hansen (2016). Its weights are set from the spreads that it sees, so no scale of the cost or of a constraint matters.
/// </summary>
internal sealed class AugmentedLagrangian(IReadOnlyList<Constraint> constraints, int dimension)
{
    private readonly double[] _multipliers = new double[constraints.Count],
        _penalties = new double[constraints.Count];
    private readonly List<Candidate> _lastCentre = [];

    public double Merit(Candidate candidate)
    {
        var merit = candidate.Score.Cost;
        for (var index = 0; index < _penalties.Length && !candidate.Score.IsFailure; index++)
        {
            var g = Felt(candidate, index);
            merit += (_multipliers[index] * g) + (_penalties[index] * g * g / 2);
        }

        return double.IsNaN(merit) ? double.PositiveInfinity : merit;
    }

    /// <summary>Learns from a generation, and from the evaluation of its mean.</summary>
    public void Update(IReadOnlyList<Candidate> generation, Candidate centre)
    {
        var working = generation.Where(candidate => !candidate.Score.IsFailure).ToList();
        for (var index = 0; index < _penalties.Length && working.Count > 1; index++)
        {
            if (
                _penalties[index] == 0
                && Spread(working, candidate => candidate.Constraints[index]) is > 0 and var spread
            )
                _penalties[index] =
                    5
                    * (Spread(working, candidate => candidate.Score.Cost) is > 0 and var costs ? costs : 1)
                    / (spread * spread);
        }

        if (centre.Score.IsFailure)
            return;
        var (change, growth) = (
            _lastCentre is [var last] ? Math.Abs(Merit(centre) - Merit(last)) : 0,
            LaneMath.Pow(2, 0.25 / Math.Sqrt(dimension))
        );
        for (var index = 0; index < _penalties.Length && _lastCentre.Count > 0; index++)
        {
            var (g, before, isEquality) = (
                centre.Constraints[index],
                _lastCentre[0].Constraints[index],
                constraints[index].IsEquality
            );
            if (isEquality || _penalties[index] * g > -_multipliers[index])
            {
                // The penalty rises while it is too slight to be felt, or the constraint is not being approached.
                var isWeak =
                    _penalties[index] * g * g < 10 * change / dimension || 5 * Math.Abs(g - before) < Math.Abs(before);
                var isMissedByAll =
                    working.All(candidate => candidate.Constraints[index] > 0)
                    || (isEquality && working.All(candidate => candidate.Constraints[index] < 0));
                var leap = growth * growth * growth * growth;
                _penalties[index] = Math.Min(
                    1e250,
                    _penalties[index]
                        * (
                            isMissedByAll ? leap
                            : isWeak ? growth
                            : 1 / leap
                        )
                );
            }

            _multipliers[index] = Math.Max(
                isEquality ? double.MinValue : 0,
                _multipliers[index] + (_penalties[index] * g / 5)
            );
        }

        _lastCentre.Clear();
        _lastCentre.Add(centre);
    }

    public void Sync(SavedState state)
    {
        state.Sync(_multipliers);
        state.Sync(_penalties);
        state.Sync(_lastCentre);
    }

    private static double Spread(List<Candidate> candidates, Func<Candidate, double> of)
    {
        double[] sorted = [.. candidates.Select(of).Order()];
        return sorted[^(1 + (sorted.Length / 10))] - sorted[sorted.Length / 10];
    }

    // Deep inside an inequality, its value no longer matters.
    private double Felt(Candidate candidate, int index) =>
        constraints[index].IsEquality ? candidate.Constraints[index]
        : _penalties[index] > 0 ? Math.Max(candidate.Constraints[index], -_multipliers[index] / _penalties[index])
        : 0;
}
