namespace Dunlin.Engine;

/// <summary>How a series is drawn.</summary>
public enum Mark
{
    /// <summary>A line through the points.</summary>
    Line,

    /// <summary>A dot at each point.</summary>
    Dots,

    /// <summary>A dashed line, for a limit or an ideal.</summary>
    Limit,

    /// <summary>An upright bar at each x, from <see cref="Series.From"/>, or 0, to y.</summary>
    Bars,

    /// <summary>A level bar at each y, from <see cref="Series.From"/> to x.</summary>
    Spans,

    /// <summary>The area between <see cref="Series.From"/> and y.</summary>
    Band,
}

/// <summary>Some numbers of a picture.</summary>
/// <param name="Name">What the legend calls it; empty for nothing.</param>
/// <param name="Mark">How it is drawn.</param>
/// <param name="X">The horizontal coordinates.</param>
/// <param name="Y">The vertical ones.</param>
public sealed record Series(string Name, Mark Mark, IReadOnlyList<double> X, IReadOnlyList<double> Y)
{
    /// <summary>Where each bar, span or piece of a band begins.</summary>
    public IReadOnlyList<double> From { get; init; } = [];
}

/// <summary>A plot, as data. A report draws it without knowing what it shows.</summary>
/// <param name="Title">What it shows.</param>
/// <param name="XLabel">The horizontal axis, with its unit.</param>
/// <param name="YLabel">The vertical one.</param>
/// <param name="Series">What is drawn, from the back to the front.</param>
public sealed record Picture(string Title, string XLabel, string YLabel, IReadOnlyList<Series> Series)
{
    /// <summary>Names for the places 0, 1, 2... of the horizontal axis, in place of numbers.</summary>
    public IReadOnlyList<string> XNames { get; init; } = [];

    /// <summary>Likewise for the vertical axis.</summary>
    public IReadOnlyList<string> YNames { get; init; } = [];

    /// <summary>Whether the horizontal axis turns logarithmic when its numbers span decades and none is negative.</summary>
    public bool AllowsLogX { get; init; }

    /// <summary>Likewise for the vertical axis.</summary>
    public bool AllowsLogY { get; init; }
}
