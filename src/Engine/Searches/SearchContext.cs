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
        Parallel = options.Parallel;
        LeastPopulation = problem.IsCostly ? options.Parallel ?? 0 : 0;
        IsNoisy = options.IsNoisy || problem.IsNoisy;
        StartPoints = options.Start;
        HasStartRange = options.StartRange is not null;
        Starts = [.. options.Start.Select(Space.Encode)];
        (StartLow, StartHigh) = options.StartRange is var (min, max) ? Space.Box(min, max) : (Low, High);
    }

    public Problem Problem { get; }

    public SearchSpace Space { get; }

    public Slack Slack { get; init; }

    public StopRule Stop { get; init; }

    /// <summary>The root of the trial's random streams. Particles derive theirs by their number, all else by negative ones.</summary>
    public ulong Key { get; init; }

    /// <summary>The points whose outcomes were known before the trial, if there are any.</summary>
    public KnownOutcomes? Known { get; init; }

    /// <inheritdoc cref="SearchOptions.Parallel"/>
    public int? Parallel { get; }

    /// <summary>A population that chooses its own size is at least this large, so that it can fill the slots.</summary>
    public int LeastPopulation { get; init; }

    public bool IsNoisy { get; }

    /// <summary>Whether evaluating a point again may give something new, so that a small space is never exhausted.</summary>
    public bool MayRepeat => IsNoisy || Problem is { IsCostly: true, UsesCache: false };

    /// <summary>The start points, in the user's terms.</summary>
    public IReadOnlyList<IReadOnlyList<double>> StartPoints { get; }

    public bool HasStartRange { get; }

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
