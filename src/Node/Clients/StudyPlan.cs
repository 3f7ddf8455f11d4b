using Dunlin.Messages;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>A pairing of a stored study, with the key under which its trials are stored.</summary>
internal sealed record PlannedPairing(string Problem, string Algorithm, string Key);

/// <summary>
/// What a stored study asks for. A study keeps its id when a release revises an algorithm on one of its costly problems, so
/// it is then recognised by this.
/// </summary>
internal sealed record StudyPlan(int Trials, IReadOnlyList<PlannedPairing> Pairings)
{
    /// <inheritdoc cref="Study.Handling"/>
    public string Handling { get; init; } = "";

    public static StudyPlan Of(StudyDefinition definition) =>
        new(
            definition.Trials,
            [.. definition.Pairings.Select(plan => new PlannedPairing(plan.Problem, plan.Algorithm, plan.Key))]
        )
        {
            Handling = definition.Handling,
        };

    /// <summary>Whether an earlier release may have stored a study under other keys.</summary>
    public static bool HasEarlierKeys(Study study) => study.Pairings.Any(pairing => pairing.EarlierKeys.Count > 0);

    /// <summary>Whether this is the plan of a study, under the present revisions of its algorithms or under earlier ones.</summary>
    public bool IsOf(Study study) =>
        Trials == study.Trials
        && Handling == study.Handling
        && Pairings.Count == study.Pairings.Count
        && Pairings.Zip(study.Pairings).All(Matches);

    /// <summary>Whether this is the plan of a study under the present revisions.</summary>
    public bool IsPresentOf(Study study) =>
        IsOf(study) && Pairings.Select(plan => plan.Key).SequenceEqual(study.Pairings.Select(pairing => pairing.Key));

    private static bool Matches((PlannedPairing Plan, Pairing Pairing) pair)
    {
        var (plan, pairing) = pair;
        return plan.Problem == pairing.ProblemName
            && plan.Algorithm == pairing.AlgorithmName
            && (plan.Key == pairing.Key || pairing.EarlierKeys.Contains(plan.Key));
    }
}
