using System.Buffers;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>
/// Draws several variations of each particle's move by the swarm's own rules, and keeps the one that a model of the latest
/// evaluations likes best. The model predicts the cost and each constraint, and nothing but this choice depends on it.
/// </summary>
internal sealed class Screening(Swarm swarm, int candidates) : SwarmPart(swarm)
{
    /// <summary>The time of a fit grows with the cube of this.</summary>
    public const int MostCoordinates = 200;

    private const int FitsInPipelinedIteration = 4;

    // The largest push, as a share of the model's reach; and the share of coordinates that a candidate takes from the best before it.
    private const double Push = 0.4,
        KeptShare = 0.6;

    private readonly Constraint[] _conditions = [.. swarm.Context.Problem.Constraints];
    private readonly RadialModel _model = new(swarm.Dimension, 1 + swarm.Context.Problem.Constraints.Count);

    // Oldest first: each a position, its cost and its constraints.
    private readonly List<double> _archive = [];
    private int _unfitted;

    private int Outputs => 1 + _conditions.Length;

    private int SampleLength => Swarm.Dimension + Outputs;

    /// <summary>Roughly the bytes of the equations, the archive and their copies.</summary>
    public static double Footprint(int coordinates) =>
        4.0 * sizeof(double) * Capacity(coordinates) * Capacity(coordinates);

    /// <summary>Moves a block by the best of several tries of <paramref name="move"/>. Ties go to the earlier one.</summary>
    public void Choose(int block, Action<int> move)
    {
        if (!_model.IsFitted)
        {
            move(block);
            return;
        }

        var (size, room) = (Swarm.Dimension, ArrayPool<Lanes>.Shared.Rent((4 * Swarm.Dimension) + Outputs));
        Span<Lanes> x = Swarm.Positions[block],
            v = Swarm.Velocities[block],
            predicted = room.AsSpan(4 * size, Outputs);
        Span<Lanes> fromX = room.AsSpan(0, size),
            fromV = room.AsSpan(size, size),
            bestX = room.AsSpan(2 * size, size),
            bestV = room.AsSpan(3 * size, size);
        x.CopyTo(fromX);
        v.CopyTo(fromV);
        Lanes bestViolation = default,
            bestCost = default;
        for (var candidate = 0; candidate < candidates; candidate++)
        {
            // Later candidates trade momentum for a random push: otherwise all would overshoot, or all would stall, together.
            var traded = (double)candidate / candidates;
            for (var j = 0; j < size; j++)
                (x[j], v[j]) = (
                    fromX[j],
                    (fromV[j] * (1 - traded)) + (Swarm.Streams[block].Signed() * (traded * Push * _model.Reach(j)))
                );
            move(block);
            for (var j = 0; candidate > 0 && j < size; j++)
            {
                var isKept = Vector512.LessThan(Swarm.Streams[block].Uniform(), All(KeptShare));
                (x[j], v[j]) = (Select(isKept, bestX[j], x[j]), Select(isKept, bestV[j], v[j]));
            }

            _model.Predict(x, predicted);
            var violation = Violation(predicted[1..]);
            var better =
                candidate == 0 ? Lanes.AllBitsSet : Score.Beats(violation, predicted[0], bestViolation, bestCost);
            (bestViolation, bestCost) = (
                Select(better, violation, bestViolation),
                Select(better, predicted[0], bestCost)
            );
            for (var j = 0; j < size; j++)
                (bestX[j], bestV[j]) = (Select(better, x[j], bestX[j]), Select(better, v[j], bestV[j]));
        }

        bestX.CopyTo(x);
        bestV.CopyTo(v);
        ArrayPool<Lanes>.Shared.Return(room);
    }

    // In a swarm that breeds, the parents are no longer active when it learns.
    public override bool Review()
    {
        KeepActive();
        return false;
    }

    public override void Learn()
    {
        KeepActive();
        if (_unfitted * FitsInPipelinedIteration < Swarm.Count)
            return;
        _unfitted = 0;
        double[][] samples = [.. _archive.Chunk(SampleLength)];
        CompressCosts([.. samples.Where(sample => !double.IsNaN(sample[Swarm.Dimension]))], Swarm.Dimension);
        _model.Fit(samples);
    }

    public override void Sync(SavedState state)
    {
        state.Sync(_archive);
        state.Sync(ref _unfitted);
        _model.Sync(state);
    }

    private static int Capacity(int coordinates) => 60 + (4 * coordinates);

    // Only the order of costs matters, and on a log scale the steep walls of a valley do not drown its floor.
    private static void CompressCosts(double[][] samples, int column)
    {
        var lowest = samples.Select(sample => sample[column] / 2).DefaultIfEmpty().Min();
        double[] gaps =
        [
            .. samples.Select(sample => (sample[column] / 2) - lowest).Where(gap => gap > 0).DefaultIfEmpty(1).Order(),
        ];
        foreach (var sample in samples)
            sample[column] = Log(
                2 + Math.Min(((sample[column] / 2) - lowest) / gaps[(gaps.Length - 1) / 2], double.MaxValue)
            );
    }

    private Lanes Violation(ReadOnlySpan<Lanes> constraints)
    {
        var total = Lanes.Zero;
        foreach (var (index, condition) in _conditions.Index())
            total += Max(
                (condition.IsEquality ? Vector512.Abs(constraints[index]) : constraints[index])
                    - All(condition.Tolerance),
                Lanes.Zero
            );
        return total;
    }

    private void KeepActive()
    {
        for (var particle = 0; particle < Swarm.Count; particle++)
        {
            if (Swarm.Active[particle])
                Keep(Swarm.Positions.Row(particle), particle);
        }
    }

    private void Keep(double[] position, int particle)
    {
        for (var start = 0; start < _archive.Count; start += SampleLength)
        {
            if (CollectionsMarshal.AsSpan(_archive).Slice(start, position.Length).SequenceEqual(position))
                return;
        }

        if (_archive.Count == Capacity(Swarm.Dimension) * SampleLength)
            _archive.RemoveRange(0, SampleLength);
        var score = Swarm.Particles.Scores[particle];
        _archive.AddRange(position);
        _archive.AddRange(
            score.IsFailure
                ? Enumerable.Repeat(double.NaN, Outputs)
                : [score.Cost, .. Swarm.Particles.Constraints.Row(particle)]
        );
        _unfitted++;
    }
}
