using System.Runtime.Intrinsics;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>Kennedy and Eberhart's binary move: a bit is 1 with the chance <c>1 / (1 + exp(-v))</c>. Other coordinates fly as usual.</summary>
internal sealed class BinaryFlight : SwarmPart
{
    private const double SpeedLimit = 4;
    private readonly SwarmPart _flight;
    private readonly GridAxis[] _bits;
    private readonly LaneMatrix _speeds;

    public BinaryFlight(Swarm swarm, SwarmPart flight)
        : base(swarm)
    {
        (_flight, _bits) = (flight, [.. GridAxis.Of(swarm.Context.Space).Where(axis => axis.IsBit)]);
        _speeds = new(swarm.Count, _bits.Length);
        foreach (var bit in _bits)
            swarm.SpeedLimits[bit.Column] = SpeedLimit;
    }

    public override void Start(int block)
    {
        foreach (var bit in _bits)
            Swarm.Positions[block][bit.Column] = bit.Nearest(Swarm.Positions[block][bit.Column]);
    }

    public override void Move(int block)
    {
        // A bit's velocity is a leaning, not a distance, so it is kept from the bound rule.
        Span<Lanes> x = Swarm.Positions[block],
            v = Swarm.Velocities[block],
            speeds = _speeds[block];
        for (var index = 0; index < _bits.Length; index++)
            speeds[index] = Clamp(v[_bits[index].Column], All(-SpeedLimit), All(SpeedLimit));
        _flight.Move(block);
        for (var index = 0; index < _bits.Length; index++)
        {
            var isSet = Vector512.LessThan(
                Swarm.Streams[block].Uniform(),
                Lanes.One / (Lanes.One + Exp(-speeds[index]))
            );
            (x[_bits[index].Column], v[_bits[index].Column]) = (isSet & Lanes.One, speeds[index]);
        }
    }
}
