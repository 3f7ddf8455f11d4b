using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>How much mutates: a particle with some probability and then some of its coordinates, or each coordinate on its own.</summary>
internal sealed record MutationRate(
    double Probability,
    bool IsForEachCoordinate,
    double Share,
    double Until,
    bool IsBounded
);

/// <summary>Mutates positions after the move. Velocities stay as they are.</summary>
internal sealed class Mutator(Swarm swarm, MutationStep step, MutationRate rate) : SwarmPart(swarm)
{
    private readonly int _coordinates = Math.Max(
        1,
        (int)Math.Round(rate.Share * swarm.Dimension, MidpointRounding.AwayFromZero)
    );

    public override bool LetsBestsWait => true;

    public override void Begin() => step.Begin(Swarm.Progress);

    public override void Sync(SavedState state) => step.Begin(Swarm.Progress);

    public override void Move(int block) => Mutate(block, Lanes.AllBitsSet);

    /// <summary>Mutates some lanes of a block. The number of draws is fixed, so no particle's stream depends on its neighbours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mutate(int block, in Lanes lanes)
    {
        if (Swarm.Progress > rate.Until)
            return;
        var scale = step.Scale(Swarm.Progress, ref Swarm.Streams[block]);
        if (rate.IsForEachCoordinate)
            MutateEachCoordinate(block, lanes, scale);
        else
            MutateSomeCoordinates(block, lanes, scale);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MutateEachCoordinate(int block, in Lanes lanes, in Lanes scale)
    {
        var positions = Swarm.Positions[block];
        Span<Lanes> draws = [default, default];
        for (var j = 0; j < positions.Length; j++)
        {
            Swarm.Streams[block].Uniform(draws);
            var picked = Pick(lanes, draws[0]);
            if (!picked.IsEmpty)
                step.ToSizes(ref draws[1]);
            foreach (var lane in picked)
                Change(positions, j, lane, LaneMatrix.At(draws, 1, lane) * Lane(scale, lane));
        }
    }

    // Floyd's sampling gives distinct coordinates; a bit for each lane marks those that are taken.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MutateSomeCoordinates(int block, in Lanes lanes, in Lanes scale)
    {
        var positions = Swarm.Positions[block];
        var taken = _coordinates > 1 ? ArrayPool<byte>.Shared.Rent(positions.Length) : null;
        taken?.AsSpan().Clear();

        // Whether each particle mutates, and then a place and a size for each coordinate.
        Span<Lanes> draws = [default, default, default];
        Swarm.Streams[block].Uniform(draws);
        var picked = Pick(lanes, draws[0]);
        for (var last = positions.Length - _coordinates; ; Swarm.Streams[block].Uniform(draws[1..]))
        {
            if (!picked.IsEmpty)
                step.ToSizes(ref draws[2]);
            foreach (var lane in picked)
            {
                var j = double.ConvertToIntegerNative<int>(LaneMatrix.At(draws, 1, lane) * (last + 1));
                if (taken is not null)
                {
                    j = (taken[j] & (1 << lane)) == 0 ? j : last;
                    taken[j] |= (byte)(1 << lane);
                }

                Change(positions, j, lane, LaneMatrix.At(draws, 2, lane) * Lane(scale, lane));
            }

            if (++last == positions.Length)
                break;
        }

        if (taken is not null)
            ArrayPool<byte>.Shared.Return(taken);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Lane(in Lanes lanes, int lane) =>
        Unsafe.Add(ref Unsafe.As<Lanes, double>(ref Unsafe.AsRef(in lanes)), lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private LaneSet Pick(Lanes lanes, Lanes draw) => new(lanes & Vector512.LessThan(draw, All(rate.Probability)));

    // A step's sign is a coin toss, so a branch on it would be mispredicted half of the time.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Change(Span<Lanes> positions, int j, int lane, double size)
    {
        ref var cell = ref LaneMatrix.At(positions, j, lane);
        var (x, low, high) = (cell, Swarm.Low[j], Swarm.High[j]);
        var isUp = Vector128.GreaterThan(Vector128.CreateScalarUnsafe(size), Vector128<double>.Zero);
        var toBound = Vector128
            .ConditionalSelect(isUp, Vector128.CreateScalarUnsafe(high - x), Vector128.CreateScalarUnsafe(x - low))
            .ToScalar();
        x += size * (step.IsTowardsBound ? toBound : high - low);
        cell =
            !rate.IsBounded ? x
            : x < low ? low
            : x > high ? high
            : x;
    }
}
