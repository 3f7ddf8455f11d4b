namespace Dunlin.Problems;

/// <summary>The key <c>keep</c>: which evaluations' folders come back to the output folder.</summary>
internal sealed record KeepRule(bool Best, bool Failed, bool All)
{
    private static readonly string[] Words = ["none", "best", "failed", "all"];

    public static KeepRule None { get; } = new(Best: false, Failed: false, All: false);

    public static StudyKey Key { get; } =
        new(
            "keep",
            Shape.OneOrMore(Shape.Choice(Words)),
            "Which evaluations' folders come back to the output folder",
            "none"
        );

    public static KeepRule Read(StudyValue problem)
    {
        if (problem.Optional("keep") is not { } keep)
            return None;
        var words = keep.OneOrMore().Select(item => item.Choice(Words)).ToHashSet();
        if (words.Contains("none") && words.Count > 1)
            throw keep.Mistake("'none' contradicts the other items of 'keep'; remove it, or them");
        var all = words.Contains("all");
        return new(Best: all || words.Contains("best"), Failed: all || words.Contains("failed"), all);
    }

    /// <summary>Any success may turn out to be the best.</summary>
    public bool MayWant(Simulation simulation) =>
        !simulation.IsDeferred && (simulation.Outcome.Fault is null ? Best : Failed);
}
