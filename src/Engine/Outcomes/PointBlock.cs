using System.Runtime.Intrinsics;

namespace Dunlin.Engine;

/// <summary>
/// Up to eight points, one in each vector lane, and room for their outcomes. Lanes past <see cref="Count"/> hold
/// finite numbers, and what is computed for them is ignored.
/// </summary>
internal readonly ref struct PointBlock
{
    private readonly Span<string?> _failures;
    private readonly ulong _noiseKey;

    internal PointBlock(
        ReadOnlySpan<Lanes> points,
        Span<Lanes> values,
        Span<Lanes> constraints,
        Span<string?> failures,
        ulong noiseKey
    )
    {
        Points = points;
        Values = values;
        Constraints = constraints;
        _failures = failures;
        _noiseKey = noiseKey;
    }

    /// <summary>How many lanes hold a point.</summary>
    public int Count => _failures.Length;

    /// <summary>A vector for each variable.</summary>
    public ReadOnlySpan<Lanes> Points { get; }

    /// <summary>A vector for each objective, to be written.</summary>
    public Span<Lanes> Values { get; }

    /// <summary>A vector for each constraint, to be written.</summary>
    public Span<Lanes> Constraints { get; }

    /// <summary>A uniform draw from [0, 1) for each point, which depends on the trial and the evaluation's number alone.</summary>
    public Lanes Noise()
    {
        Span<double> draws = stackalloc double[Lanes.Count];
        for (var lane = 0; lane < draws.Length; lane++)
            draws[lane] = RandomStream.ToUniform(RandomStream.Mix(_noiseKey + (ulong)lane));
        return Vector512.Create<double>(draws);
    }

    /// <summary>Marks the evaluation in one lane as failed.</summary>
    public void Fail(int lane, string reason)
    {
        _failures[lane] = reason;
        Values[0] = Values[0].WithElement(lane, double.NaN);
    }

    internal void Read(int lane, Span<double> point) => LaneMatrix.Read(Points, lane, point);

    internal void Write(int lane, Outcome outcome)
    {
        if (outcome.FittedTo(Values.Length, Constraints.Length).Failure is { } reason)
        {
            Fail(lane, reason);
        }
        else
        {
            for (var index = 0; index < Values.Length; index++)
                LaneMatrix.At(Values, index, lane) = outcome.Values[index];
            for (var index = 0; index < Constraints.Length; index++)
                LaneMatrix.At(Constraints, index, lane) = outcome.Constraints[index];
        }
    }
}
