namespace Dunlin.Engine;

internal static class AlgorithmCatalogue
{
    public static IReadOnlyList<Algorithm> All { get; } =
    [
        new("auto", [], (_, context) => Auto(context))
        {
            Summary =
                "the default: model-based on a costly problem, and otherwise a swarm that shares its budget with cma-es, de and local searches",
            Takes = ObjectiveCount.Any,
            Footprint = (_, coordinates) => 8000.0 * coordinates,
        },
        ModelPresets.ModelBased,
        .. SwarmPresets.All,
        .. EvolutionPresets.All,
        .. BaselinePresets.All,
        .. FrontPresets.All,
    ];

    private static Optimiser Auto(SearchContext context)
    {
        if (context.Problem.IsCostly || context.IsNoisy)
            return ModelPresets.Begin(context);
        List<Candidate> known = [.. context.Known?.BestCandidates ?? []];
        return context.Problem.HasSeveralObjectives
            ? FrontPresets.Auto(context, known)
            : new AutoSearch(context, known);
    }
}
