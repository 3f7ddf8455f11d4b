using System.Buffers;
using System.Runtime.Intrinsics;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>How much mutates: a particle with some probability and then some of its coordinates, or each coordinate on its own.</summary>
internal sealed record MutationRate(double Probability, bool IsForEachCoordinate, double Share, double Until, bool IsBounded);

/// <summary>Mutates positions after the move. Velocities stay as they are.</summary>
internal sealed class Mutator(Swarm swarm, MutationStep step, MutationRate rate) : SwarmPart(swarm)
{
    private readonly int _coordinates = Math.Max(1, (int)Math.Round(rate.Share * swarm.Dimension, MidpointRounding.AwayFromZero));

    public override void Begin() => step.Begin(Swarm.Progress);

    public override void Sync(SavedState state) => step.Begin(Swarm.Progress);

    public override void Move(int block) => Mutate(block, Lanes.AllBitsSet);

    /// <summary>Mutates some lanes of a block. The number of draws is fixed, so no particle's stream depends on its neighbours.</summary>
    public void Mutate(int block, Lanes lanes)
    {
        if (Swarm.Progress > rate.Until)
            return;
        var positions = Swarm.Positions[block];
        ref var random = ref Swarm.Streams[block];
        var scale = step.Scale(Swarm.Progress, ref random);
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
    }

    private LaneSet Pick(Lanes lanes, ref LaneRandom random) => new(lanes & Vector512.LessThan(random.Uniform(), All(rate.Probability)));

    // Floyd's sampling gives distinct coordinates; a bit for each lane marks those that are taken.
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
                var j = (int)places[lane];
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

    private void Change(Span<Lanes> positions, int j, int lane, double size)
    {
        ref var x = ref LaneMatrix.At(positions, j, lane);
        x = step.Apply(x, size, Swarm.Low[j], Swarm.High[j]);
        if (rate.IsBounded)
            x = Math.Clamp(x, Swarm.Low[j], Swarm.High[j]);
    }
}
