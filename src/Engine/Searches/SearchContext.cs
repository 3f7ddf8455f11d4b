namespace Dunlin.Engine;

/// <summary>What an optimiser knows about its trial.</summary>
internal sealed record SearchContext
{
    public SearchContext(Problem problem, SearchOptions options)
    {
        (Problem, Space, Stop) = (problem, problem.Space, options.Stop);
        Key = RandomStream.Derive((ulong)options.Seed, options.Trial);
        if (options.Island > 0)
            Key = RandomStream.Derive(RandomStream.Derive(Key, -3), options.Island);
        Slack = new(problem);
        Known = options.Known;
        Starts = [.. options.Start.Select(Space.Encode)];
        (StartLow, StartHigh) = options.StartRange is var (min, max) ? Space.Box(min, max) : (Low, High);
    }

    public Problem Problem { get; }

    public SearchSpace Space { get; }

    public Slack Slack { get; }

    public StopRule Stop { get; init; }

    /// <summary>The root of the trial's random streams. Particles derive theirs by their number, all else by negative ones.</summary>
    public ulong Key { get; init; }

    /// <summary>The points whose outcomes were known before the trial, if there are any.</summary>
    public KnownOutcomes? Known { get; }

    /// <summary>The positions of the start points.</summary>
    public double[][] Starts { get; init; }

    /// <summary>The box in which first positions are drawn.</summary>
    public double[] StartLow { get; init; }

    /// <inheritdoc cref="StartLow"/>
    public double[] StartHigh { get; init; }

    public double[] Low => Space.Low;

    public double[] High => Space.High;

    public int Dimension => Space.Dimension;

    public ulong NoiseKey => RandomStream.Derive(Key, -1);

    /// <summary>A stream for the decisions that belong to no one particle.</summary>
    public RandomStream NewStream() => new(RandomStream.Derive(Key, -2));
}
