namespace Dunlin.Engine;

internal static class AlgorithmCatalogue
{
    public static IReadOnlyList<Algorithm> All { get; } =
    [
        new("auto", [], (_, context) => new AutoSearch(context))
        {
            Summary = "the default: a swarm that shares its budget with cma-es, de and local searches, by the progress that it sees",
            Footprint = (_, coordinates) => 8000.0 * coordinates,
        },
        .. SwarmPresets.All,
        .. EvolutionPresets.All,
        .. BaselinePresets.All,
    ];
}
