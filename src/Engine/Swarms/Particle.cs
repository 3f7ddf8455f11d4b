namespace Dunlin.Engine;

/// <summary>A rule of your own for one particle. It is called on several threads at once, so it must keep no state.</summary>
public delegate void ParticleRule(Particle particle);

/// <summary>One particle of a swarm, in the coordinates of the <see cref="SearchBox"/>.</summary>
public readonly ref struct Particle
{
    /// <summary>Where it is.</summary>
    public Span<double> Position { get; internal init; }

    /// <summary>Its velocity.</summary>
    public Span<double> Velocity { get; internal init; }

    /// <summary>The best position that it has had.</summary>
    public ReadOnlySpan<double> Best { get; internal init; }

    /// <summary>The best position in its neighbourhood.</summary>
    public ReadOnlySpan<double> Guide { get; internal init; }

    /// <summary>The least value of each coordinate.</summary>
    public ReadOnlySpan<double> Low { get; internal init; }

    /// <summary>The greatest value of each coordinate.</summary>
    public ReadOnlySpan<double> High { get; internal init; }

    /// <summary>How much of the run will have passed after this iteration, from 0 to 1.</summary>
    public double Progress { get; internal init; }

    /// <summary>Its own random numbers.</summary>
    public RandomStream Random { get; internal init; }
}
