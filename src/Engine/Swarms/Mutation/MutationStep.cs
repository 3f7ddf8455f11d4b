using System.Runtime.CompilerServices;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>How a mutation changes a coordinate.</summary>
internal abstract class MutationStep(bool isTowardsBound)
{
    /// <summary>Whether a size is a share of the way to the bound ahead, rather than of the range.</summary>
    public bool IsTowardsBound => isTowardsBound;

    /// <summary>Sets the step up for an iteration.</summary>
    public virtual void Begin(double progress) { }

    /// <summary>A factor on all steps of each particle of a block.</summary>
    public virtual Lanes Scale(double progress, ref LaneRandom random) => Lanes.One;

    /// <summary>Turns draws from [0, 1) into sizes of steps, of either sign.</summary>
    public abstract void ToSizes(ref Lanes draws);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static Lanes Signed(Lanes draws) => Fma(draws, All(2), All(-1));
}

/// <summary>A uniform step of up to a share of the range.</summary>
internal sealed class UniformStep(Schedule share) : MutationStep(isTowardsBound: false)
{
    public override Lanes Scale(double progress, ref LaneRandom random) => share.At(progress, ref random);

    public override void ToSizes(ref Lanes draws) => draws = Signed(draws);
}

/// <summary>
/// Ling's wavelet mutation: a share of the way to a bound, given by a mother wavelet whose dilation grows from 1 to
/// <paramref name="dilation"/> in the course of the run, so that steps begin wide and end as fine tuning.
/// </summary>
internal sealed class WaveletStep(Func<Lanes, Lanes> mother, double dilation, double shape)
    : MutationStep(isTowardsBound: true)
{
    // The interval that holds 99% of the Morlet wavelet's energy.
    private const double Support = 2.5;
    private readonly double _logDilation = Log(dilation);
    private double _amplitude;

    public override void Begin(double progress) =>
        _amplitude = Exp(-0.5 * _logDilation * (1 - Pow(1 - progress, shape)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ToSizes(ref Lanes draws) => draws = mother(Signed(draws) * Support) * _amplitude;
}
