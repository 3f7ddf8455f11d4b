using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>How a mutation changes a coordinate.</summary>
internal abstract class MutationStep(bool isTowardsBound)
{
    /// <summary>Whether a size is a share of the way to the bound ahead, rather than of the range.</summary>
    public bool IsTowardsBound => isTowardsBound;

    /// <summary>Sets the step up for an iteration.</summary>
    public virtual void Begin(double progress)
    {
    }

    /// <summary>A factor on all steps of each particle of a block.</summary>
    public virtual Lanes Scale(double progress, ref LaneRandom random) => Lanes.One;

    /// <summary>Turns draws from [-1, 1) into sizes of steps.</summary>
    public abstract Lanes Size(Lanes draw);
}

/// <summary>A uniform step of up to a share of the range.</summary>
internal sealed class UniformStep(Schedule share) : MutationStep(isTowardsBound: false)
{
    public override Lanes Scale(double progress, ref LaneRandom random) => share.At(progress, ref random);

    public override Lanes Size(Lanes draw) => draw;
}

/// <summary>
/// Ling's wavelet mutation: a share of the way to a bound, given by a mother wavelet whose dilation grows from 1 to
/// <paramref name="dilation"/> in the course of the run, so that steps begin wide and end as fine tuning.
/// </summary>
internal sealed class WaveletStep(Func<Lanes, Lanes> mother, double dilation, double shape) : MutationStep(isTowardsBound: true)
{
    // The interval that holds 99% of the Morlet wavelet's energy.
    private const double Support = 2.5;
    private readonly double _logDilation = Log(dilation);
    private double _amplitude;

    public override void Begin(double progress) => _amplitude = Exp(-0.5 * _logDilation * (1 - Pow(1 - progress, shape)));

    public override Lanes Size(Lanes draw) => mother(draw * Support) * _amplitude;
}
