namespace Dunlin.Engine;

/// <summary>What, beside the problem and the algorithm, decides a trial.</summary>
public sealed record SearchOptions
{
    /// <summary>When to stop.</summary>
    public required StopRule Stop { get; init; }

    /// <summary>The study's seed.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The trial's number, from 1. Trials of one seed are independent.</summary>
    public int Trial { get; init; } = 1;

    /// <summary>Known points, which are evaluated first.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Start { get; init; } = [];

    /// <summary>A range that confines the first value of every numeric variable.</summary>
    public (double Min, double Max)? StartRange { get; init; }

    /// <summary>How many evaluations may fail, with none succeeding, before the search gives up.</summary>
    public long Patience { get; init; } = 10_000;
}
