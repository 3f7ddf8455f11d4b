namespace Dunlin.Engine;

internal static class AlgorithmCatalogue
{
    public static IReadOnlyList<Algorithm> All { get; } =
    [
        new("auto", [], (_, context) =>
            context.Problem.HasSeveralObjectives ? FrontPresets.Auto(context) : new AutoSearch(context)
        )
        {
            Summary =
                "the default: a swarm that shares its budget with cma-es, de and local searches, by the progress that it sees",
            Takes = ObjectiveCount.Any,
            Footprint = (_, coordinates) => 8000.0 * coordinates,
        },
        .. SwarmPresets.All,
        .. EvolutionPresets.All,
        .. BaselinePresets.All,
        .. FrontPresets.All,
    ];
}
