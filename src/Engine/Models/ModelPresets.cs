namespace Dunlin.Engine;

/// <summary>The model-based method as an algorithm.</summary>
internal static class ModelPresets
{
    public static Algorithm ModelBased { get; } =
        new("model-based", [], (_, context) => Begin(context))
        {
            Summary =
                "for costly problems: a global model picks basins, a trust region finishes them, and populations follow",
            Citation =
                "Powell, DAMTP 2009/NA06; Regis and Shoemaker, Engineering Optimization 45(5), 2013; Ament et al., NeurIPS, 2023",
            Takes = ObjectiveCount.Any,
            Footprint = (_, coordinates) => 8000.0 * coordinates,
        };

    public static Optimiser Begin(SearchContext context) =>
        new LaggedOptimiser(
            context,
            new ModelSearch(context),
            ModelSearch.Lag(context, observed: 0),
            AutoSearch.EvaluationsInIteration
        );
}
