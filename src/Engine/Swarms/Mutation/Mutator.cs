using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>How much mutates: a particle with some probability and then some of its coordinates, or each coordinate on its own.</summary>
internal sealed record MutationRate(double Probability, bool IsForEachCoordinate, double Share, double Until, bool IsBounded);

/// <summary>Mutates positions after the move. Velocities stay as they are.</summary>
internal sealed class Mutator(Swarm swarm, MutationStep step, MutationRate rate) : SwarmPart(swarm)
{
    private readonly int _coordinates = Math.Max(1, (int)Math.Round(rate.Share * swarm.Dimension, MidpointRounding.AwayFromZero));

    public override bool LetsBestsWait => true;

    public override void Begin() => step.Begin(Swarm.Progress);

    public override void Sync(SavedState state) => step.Begin(Swarm.Progress);

    public override void Move(int block) => Mutate(block, Lanes.AllBitsSet);

    /// <summary>Mutates some lanes of a block. The number of draws is fixed, so no particle's stream depends on its neighbours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mutate(int block, Lanes lanes)
    {
        if (Swarm.Progress > rate.Until)
            return;
        var positions = Swarm.Positions[block];
        var scale = step.Scale(Swarm.Progress, ref Swarm.Streams[block]);

        // A copy stays in registers.
        var random = Swarm.Streams[block];
        if (rate.IsForEachCoordinate)
        {
            for (var j = 0; j < positions.Length; j++)
            {
                var picked = Pick(lanes, ref random);
                var draw = random.Signed();
                var sizes = picked.IsEmpty ? default : step.Size(draw) * scale;
                foreach (var lane in picked)
                    Change(positions, j, lane, sizes[lane]);
            }
        }
        else
        {
            MutateSomeCoordinates(positions, Pick(lanes, ref random), scale, ref random);
        }

        Swarm.Streams[block] = random;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private LaneSet Pick(Lanes lanes, ref LaneRandom random) => new(lanes & Vector512.LessThan(random.Uniform(), All(rate.Probability)));

    // Floyd's sampling gives distinct coordinates; a bit for each lane marks those that are taken.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MutateSomeCoordinates(Span<Lanes> positions, LaneSet picked, Lanes scale, ref LaneRandom random)
    {
        var taken = _coordinates > 1 ? ArrayPool<byte>.Shared.Rent(positions.Length) : null;
        taken?.AsSpan().Clear();
        for (var last = positions.Length - _coordinates; last < positions.Length; last++)
        {
            Lanes places = random.Uniform() * (last + 1), draw = random.Signed();
            var sizes = picked.IsEmpty ? default : step.Size(draw) * scale;
            foreach (var lane in picked)
            {
                var j = double.ConvertToIntegerNative<int>(places[lane]);
                if (taken is not null)
                {
                    j = (taken[j] & (1 << lane)) == 0 ? j : last;
                    taken[j] |= (byte)(1 << lane);
                }

                Change(positions, j, lane, sizes[lane]);
            }
        }

        if (taken is not null)
            ArrayPool<byte>.Shared.Return(taken);
    }

    // A step's sign is a coin toss, so a branch on it would be mispredicted half of the time.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Change(Span<Lanes> positions, int j, int lane, double size)
    {
        ref var cell = ref LaneMatrix.At(positions, j, lane);
        var (x, low, high) = (cell, Swarm.Low[j], Swarm.High[j]);
        var isUp = Vector128.GreaterThan(Vector128.CreateScalarUnsafe(size), Vector128<double>.Zero);
        var toBound = Vector128.ConditionalSelect(isUp, Vector128.CreateScalarUnsafe(high - x), Vector128.CreateScalarUnsafe(x - low)).ToScalar();
        x += size * (step.IsTowardsBound ? toBound : high - low);
        cell = !rate.IsBounded ? x : x < low ? low : x > high ? high : x;
    }
}
