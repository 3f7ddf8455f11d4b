using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dunlin.Engine;

/// <summary>A score for each row of a <see cref="LaneMatrix"/>. Lanes past the last row hold failures.</summary>
internal sealed class ScoreColumn
{
    public ScoreColumn(int rows)
    {
        (Violations, Costs) = (new Lanes[LaneMatrix.BlocksFor(rows)], new Lanes[LaneMatrix.BlocksFor(rows)]);
        Array.Fill(Violations, LaneMath.All(double.PositiveInfinity));
        Array.Fill(Costs, LaneMath.All(double.PositiveInfinity));
    }

    public Lanes[] Violations { get; }

    public Lanes[] Costs { get; }

    public Score this[int row]
    {
        get => new(LaneMatrix.At(Violations, row >> 3, row), LaneMatrix.At(Costs, row >> 3, row));
        set => (LaneMatrix.At(Violations, row >> 3, row), LaneMatrix.At(Costs, row >> 3, row)) = value;
    }

    /// <summary>The best of the first rows, if it beats <paramref name="rival"/>, and otherwise -1. Ties go to the lower row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int BestBeating(Score rival, int rows)
    {
        var (best, violations, costs) = (-1, Violations, Costs);
        for (var block = 0; block < LaneMatrix.BlocksFor(rows); block++)
        {
            var better = Score.Beats(
                violations[block],
                costs[block],
                LaneMath.All(rival.Violation),
                LaneMath.All(rival.Cost)
            );
            foreach (var lane in new LaneSet(better))
            {
                var (row, score) = (
                    (block * 8) + lane,
                    new Score(LaneMatrix.At(violations, block, lane), LaneMatrix.At(costs, block, lane))
                );
                if (row < rows && score.Beats(rival))
                    (best, rival) = (row, score);
            }
        }

        return best;
    }

    /// <summary>Fills <paramref name="order"/> with as many rows as it holds, best first.</summary>
    public void Rank(Span<int> order)
    {
        var scores = order.Length <= 256 ? stackalloc Score[order.Length] : new Score[order.Length];
        for (var row = 0; row < scores.Length; row++)
            scores[row] = this[row];
        Score.Rank(scores, order);
    }

    /// <summary>The lanes of a block that hold failures.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Failed(int block) => Vector512.Equals(Violations[block], LaneMath.All(double.PositiveInfinity));

    public void Sync(SavedState state)
    {
        state.Sync(Violations);
        state.Sync(Costs);
    }
}
