using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>Reads <c>stop</c>. A problem's own rules replace the study's one by one.</summary>
internal static class StopReader
{
    // Small enough that iterations times particles still fits in 64 bits.
    private const long MostIterations = 1_000_000_000_000;
    private const long MostEvaluations = 1_000_000_000_000_000_000;

    private static readonly MappingShape Rules = new(
        new("iterations", Shape.WholeNumber, "Moves after the first evaluation of the swarm"),
        new("evaluations", Shape.WholeNumber, "An exact cap on evaluations"),
        new("target", Shape.Number, "A value that is good enough"),
        new("stall", Shape.WholeNumber, "Iterations without a better point"),
        new("time", Shape.Duration, "A time such as 90s or 2h: the one rule that does not repeat exactly")
    );

    public static StudyKey Key { get; } =
        new(
            "stop",
            Rules,
            "A trial ends at the first of these rules that it meets",
            "a budget that 'dunlin check' prints"
        );

    public static (StopRule Rule, TimeSpan? Time) Read(StudyValue? ofStudy, StudyValue? ofProblem, Problem problem)
    {
        var (rule, time) = Overlay(Overlay((new(), null), ofStudy), ofProblem);
        if (
            problem.HasSeveralObjectives && (ofProblem?.Optional("target") ?? ofStudy?.Optional("target")) is { } target
        )
            throw target.Mistake(
                $"'target' needs a single objective, and the problem has {problem.Objectives.Count}; stop it by 'evaluations', 'iterations', 'stall' or 'time'"
            );
        return (rule, time);
    }

    private static (StopRule, TimeSpan?) Overlay((StopRule Rule, TimeSpan? Time) below, StudyValue? stop)
    {
        if (stop is null)
            return below;
        if (!stop.IsMapping)
            throw stop.MustBe("a mapping such as {iterations: 1000}");
        stop.Allow(Rules);
        return (
            new()
            {
                Iterations = stop.Optional("iterations")?.WholeNumber(0, MostIterations) ?? below.Rule.Iterations,
                Evaluations = stop.Optional("evaluations")?.WholeNumber(1, MostEvaluations) ?? below.Rule.Evaluations,
                Target = stop.Optional("target")?.Number() ?? below.Rule.Target,
                Stall = stop.Optional("stall")?.WholeNumber(1, MostIterations) ?? below.Rule.Stall,
            },
            stop.Optional("time")?.Duration() ?? below.Time
        );
    }
}
