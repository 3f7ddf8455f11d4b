using System.Runtime.Intrinsics;

namespace Dunlin.Engine;

/// <summary>Fukuyama's mixed variables: after each move, a discrete coordinate is at an allowed value and its velocity is whole steps.</summary>
internal sealed class Snapping : SwarmPart
{
    private readonly GridAxis[] _axes;

    public Snapping(Swarm swarm)
        : base(swarm)
    {
        _axes = [.. GridAxis.Of(swarm.Context.Space)];

        // Under a lower limit a particle could be snapped back after every move.
        foreach (var axis in _axes)
            swarm.SpeedLimits[axis.Column] = Math.Max(swarm.SpeedLimits[axis.Column], axis.Step);
    }

    public override void Start(int block) => Move(block);

    public override void Move(int block)
    {
        Span<Lanes> x = Swarm.Positions[block],
            v = Swarm.Velocities[block];
        foreach (var axis in _axes)
            (x[axis.Column], v[axis.Column]) = (
                axis.Nearest(x[axis.Column]),
                Vector512.Round(v[axis.Column] / axis.Step) * axis.Step
            );
    }
}
