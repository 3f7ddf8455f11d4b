using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dunlin.Engine;

/// <summary>
/// A violation that counts as none while algorithms compare points. An equality leaves a feasible region too thin to move
/// in, so this starts wide and tightens to nothing. It never touches the best point that is reported.
/// </summary>
internal sealed class Slack(Problem problem)
{
    private const double GoneAt = 0.7;

    // A point that misses a stated equality is not simulated, so it has no cost to be compared by.
    private readonly double _finest = problem
        .Constraints.Where(constraint => constraint.IsEquality && problem.Stated is null)
        .Select(constraint => Math.Max(1e-12, constraint.Tolerance))
        .DefaultIfEmpty(0)
        .Min();
    private double _widest,
        _slack;

    public double Size => _slack;

    /// <summary>Whether there was a slack, and its time is over.</summary>
    public bool IsGone(double progress) => _widest > 0 && progress >= GoneAt;

    public Score Relax(Score score) => score.Violation <= _slack ? score with { Violation = 0 } : score;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Relax(Lanes violations) =>
        _slack > 0 ? violations & Vector512.GreaterThan(violations, LaneMath.All(_slack)) : violations;

    /// <summary>Starts from the violation that a fifth of the first batch stays within.</summary>
    public void Observe(ScoreColumn scores, int rows)
    {
        if (_finest > 0 && _widest == 0)
            _widest = LowViolation(scores, rows);
    }

    public void Tighten(double progress) =>
        _slack =
            _widest > 0 && progress < GoneAt
                ? _widest * LaneMath.Pow(Math.Min(1, _finest / _widest), progress / GoneAt)
                : 0;

    public void Sync(SavedState state)
    {
        state.Sync(ref _widest);
        state.Sync(ref _slack);
    }

    private static double LowViolation(ScoreColumn scores, int rows)
    {
        double[] violations =
        [
            .. Enumerable
                .Range(0, rows)
                .Select(row => scores[row].Violation)
                .Where(violation => violation is > 0 and < double.MaxValue)
                .Order(),
        ];
        return violations.Length > 0 ? violations[violations.Length / 5] : 0;
    }
}
