namespace Dunlin.Engine;

/// <summary>The published swarms, each a few settings of the one loop.</summary>
internal static class SwarmPresets
{
    private const string Ling = "Ling et al., IEEE Trans. SMC-B 38(3), 2008";

    // Clerc's factor for a total pull of 4.1.
    private static readonly double Constriction = 2 / Math.Abs(2 - 4.1 - Math.Sqrt((4.1 * 4.1) - (4 * 4.1)));

    public static Algorithm Constricted { get; } = SwarmRecipe.Plain
        .With("constriction", Constriction).With("cognitive", 2.05).With("social", 2.05)
        .As("pso-cfa", "constriction factor", "Clerc and Kennedy, IEEE Trans. Evol. Comput. 6(1), 2002");

    public static Algorithm Standard { get; } = Constricted
        .With("particles", 50).With("inertia", Schedule.Linear(1.2, 0.1))
        .As("spso", "constriction with falling inertia", Ling);

    public static Algorithm Wavelet { get; } = Standard.With("mutation", "wavelet").With("mutation-probability", 0.5)
        .As("hpsowm", "spso with wavelet mutation", Ling);

    public static IEnumerable<Algorithm> All =>
    [
        Constricted,
        Standard,
        Standard.With("mutation", "uniform").As("hpsom", "spso with uniform mutation", Ling),
        Standard.With("selection", "breed").With("mutation", "uniform").With("mutation-of", "coordinate")
            .As("hgapso", "the better half flies by spso and breeds the other half", Ling),
        Standard.With("learning-rate", 0.001).As("hgpso", "spso with gradient descent", Ling),
        Wavelet,
    ];
}
