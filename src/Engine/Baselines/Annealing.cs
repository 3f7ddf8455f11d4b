namespace Dunlin.Engine;

/// <summary>
/// Independent Metropolis chains, which share only their step sizes. Each move changes one coordinate, whose step is tuned
/// so that about half of its moves are taken. The temperature starts at the spread of the first scores and falls geometrically.
/// </summary>
internal sealed class Annealing(SearchBox box, int chains, double cooling) : Strategy(box, chains)
{
    private const double Adaptation = 1.2;
    private readonly double[] _steps = box.Position(box.Range);
    private readonly int[] _moved = new int[chains];
    private Score _heat;
    private double _share;

    /// <summary>The chance of a move from one score to another. Violations have a temperature of their own.</summary>
    public static double Chance(Score from, Score to, Score heat) =>
        !from.Beats(to) ? 1
        : to.Violation > from.Violation ? LaneMath.Exp((from.Violation - to.Violation) / heat.Violation)
        : LaneMath.Exp((from.Cost - to.Cost) / heat.Cost);

    protected internal override void Begin()
    {
        var scores = Population.Select(chain => chain.Score).Where(score => !score.IsFailure).ToList();
        double Spread(Func<Score, double> part) => Math.Min(1e300, scores.Max(part) - scores.Min(part));
        _heat = new(
            Spread(score => score.Violation),
            Spread(score => score.Cost) is > 0 and var spread ? spread : Math.Abs(scores[0].Cost)
        );
    }

    protected internal override IReadOnlyList<double[]> Ask(double progress)
    {
        _share = LaneMath.Pow(cooling, progress);
        return
        [
            .. Population.Select(
                (chain, index) =>
                {
                    double[] position = [.. chain.Position];
                    var j = _moved[index] = Box.Random.Below(position.Length);
                    position[j] += Box.Random.Uniform(-1, 1) * _steps[j];
                    return position;
                }
            ),
        ];
    }

    protected internal override void Tell(IReadOnlyList<Candidate> told)
    {
        foreach (var (chain, move) in told.Index())
        {
            var (isTaken, j) = (
                Box.Random.Uniform()
                    < Chance(
                        Judged(Population[chain]),
                        Judged(move),
                        new(_share * _heat.Violation, _share * _heat.Cost)
                    ),
                _moved[chain]
            );
            if (isTaken)
                Population[chain] = move;
            _steps[j] = Math.Min(Box.Range(j), isTaken ? _steps[j] * Adaptation : _steps[j] / Adaptation);
        }
    }

    protected internal override void Sync(SavedState state)
    {
        state.Sync(_steps);
        state.Sync(ref _heat);
    }
}
