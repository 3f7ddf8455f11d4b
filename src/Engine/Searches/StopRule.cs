namespace Dunlin.Engine;

/// <summary>When a search ends: at whichever of these comes first.</summary>
public sealed record StopRule
{
    /// <summary>Moves after the first evaluation of the swarm.</summary>
    public long? Iterations { get; init; }

    /// <summary>An exact cap on evaluations.</summary>
    public long? Evaluations { get; init; }

    /// <summary>A value that is good enough, in the user's own sign. Only a feasible point can reach it.</summary>
    public double? Target { get; init; }

    /// <summary>Iterations in a row that bring no better point or, with several objectives, no change to the front.</summary>
    public long? Stall { get; init; }

    /// <summary>The most evaluations that it allows, if each iteration takes so many.</summary>
    internal long? Budget(int perIteration)
    {
        // A library user may write long.MaxValue for "no limit".
        long? byIterations = Iterations is { } moves ? long.CreateSaturating(((Int128)moves + 1) * perIteration) : null;
        return byIterations < Evaluations ? byIterations : Evaluations ?? byIterations;
    }
}

/// <summary>Why a search ended.</summary>
public enum StopReason
{
    /// <summary>It has not ended.</summary>
    None,

    /// <summary>It made all of its iterations.</summary>
    Iterations,

    /// <summary>It used all of its evaluations.</summary>
    Evaluations,

    /// <summary>It reached the target.</summary>
    Target,

    /// <summary>It stopped improving.</summary>
    Stall,

    /// <summary>A study's time ran out. The library itself has no clock.</summary>
    Time,

    /// <summary>Every evaluation failed.</summary>
    Failures,

    /// <summary>It has evaluated every point of a discrete space.</summary>
    Exhausted,
}
