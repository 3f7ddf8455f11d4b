namespace Dunlin.Engine;

/// <summary>The published swarms, each a few settings of the one loop.</summary>
internal static class SwarmPresets
{
    private const string Ling = "Ling et al., IEEE Trans. SMC-B 38(3), 2008";
    private const string Ratnaweera = "Ratnaweera, Halgamuge and Watson, IEEE Trans. Evol. Comput. 8(3), 2004";
    private const string Yeung = "Yeung, Lai and Leung, APSIPA ASC, 2009";
    private const string Fukuyama = "Fukuyama, Fundamentals of Particle Swarm Optimization Techniques, 2008";
    private const double LogOfTwo = 0.6931471805599453;

    // Clerc's factor for a total pull of 4.1.
    private static readonly double Constriction = 2 / Math.Abs(2 - 4.1 - Math.Sqrt((4.1 * 4.1) - (4 * 4.1)));

    public static Algorithm Constricted { get; } =
        SwarmRecipe
            .Plain.With("constriction", Constriction)
            .With("cognitive", 2.05)
            .With("social", 2.05)
            .As("pso-cfa", "constriction factor", "Clerc and Kennedy, IEEE Trans. Evol. Comput. 6(1), 2002");

    public static Algorithm Standard { get; } =
        Constricted
            .With("particles", 50)
            .With("inertia", Schedule.Linear(1.2, 0.1))
            .As("spso", "constriction with falling inertia", Ling);

    public static Algorithm Wavelet { get; } =
        Standard
            .With("mutation", "wavelet")
            .With("mutation-probability", 0.5)
            .As("hpsowm", "spso with wavelet mutation", Ling);

    private static Algorithm SingleWavelet =>
        Wavelet.With("particles", 40).With("speed-limit", 0.1).With("mutation-probability", 0.1).With("shape", 0.2);

    private static Algorithm FallingInertia =>
        SwarmRecipe.Plain.With("speed-limit", 0.5).With("inertia", Schedule.Linear(0.9, 0.4));

    private static Algorithm Kicked =>
        FallingInertia
            .With("mutation", "kick")
            .With("mutation-probability", 0.4)
            .With("mutation-step", Schedule.Linear(1, 0.1));

    private static Algorithm Restarted =>
        FallingInertia.With("inertia", 0).With("restart-speed", Schedule.Linear(1, 0.1));

    public static IEnumerable<Algorithm> All =>
        [
            SwarmRecipe.Plain.As(
                "pso",
                "the original, held in check by the speed limit alone",
                "Kennedy and Eberhart, Proc. ICNN, 1995"
            ),
            Constricted,
            Standard,
            Standard.With("mutation", "uniform").As("hpsom", "spso with uniform mutation", Ling),
            Standard
                .With("selection", "breed")
                .With("mutation", "uniform")
                .With("mutation-of", "coordinate")
                .As("hgapso", "the better half flies by spso and breeds the other half", Ling),
            Standard.With("learning-rate", 0.001).As("hgpso", "spso with gradient descent", Ling),
            Wavelet,
            SingleWavelet.As("wpso", "wavelet mutation of one coordinate", Yeung),
            SingleWavelet.With("mutation-share", 0.3).As("mwpso", "wavelet mutation of many coordinates", Yeung),
            FallingInertia.As("pso-tviw", "falling inertia", "Shi and Eberhart, Proc. CEC, 1999"),
            FallingInertia
                .With("inertia", Schedule.Random(0.5, 1))
                .With("cognitive", 1.494)
                .With("social", 1.494)
                .As("pso-randiw", "random inertia", "Eberhart and Shi, Proc. CEC, 2001"),
            FallingInertia
                .WithVaryingPulls()
                .As("pso-tvac", "pso-tviw with a pull that shifts from the own best to the swarm's", Ratnaweera),
            Kicked.WithVaryingPulls().As("mpso-tvac", "pso-tvac with a kick when the swarm stalls", Ratnaweera),
            Kicked.As("mpso-fac", "mpso-tvac with fixed pulls", Ratnaweera),
            Restarted
                .WithVaryingPulls()
                .As("hpso-tvac", "pso-tvac with no inertia; a coordinate that stops is restarted", Ratnaweera),
            Restarted.As("hpso-fac", "hpso-tvac with fixed pulls", Ratnaweera),
            FallingInertia
                .With("speed-limit", 0.2)
                .With("selection", "replace")
                .As("selection-pso", "the worse half takes the places of the better half", Fukuyama),
            SwarmRecipe
                .Plain.With("velocity", "adaptive")
                .With("speed-limit", 1e6)
                .As("adaptive-pso", "steps round the guide, wide or narrow by turns", Fukuyama),
            SwarmRecipe
                .Plain.With("velocity", "evolutionary")
                .As("epso", "each particle evolves its own weights, at two evaluations for each move", Fukuyama),
            SwarmRecipe
                .Plain.With("discrete", "binary")
                .As("binary-pso", "a velocity is the leaning of a bit", "Kennedy and Eberhart, Proc. IEEE SMC, 1997"),
            Constricted
                .With("topology", "ring")
                .As("lbest-pso", "pso-cfa on a ring", "Kennedy and Mendes, Proc. CEC, 2002"),
            Constricted
                .With("velocity", "fully-informed")
                .With("topology", "von-neumann")
                .As(
                    "fips",
                    "fully informed: every neighbour pulls",
                    "Mendes, Kennedy and Neves, IEEE Trans. Evol. Comput. 8(3), 2004"
                ),
            FallingInertia
                .With("speed-limit", 0.2)
                .With("velocity", "comprehensive")
                .With("cognitive", 1.49445)
                .As(
                    "clpso",
                    "comprehensive learning: each coordinate has its own exemplar",
                    "Liang, Qin, Suganthan and Baskar, IEEE Trans. Evol. Comput. 10(3), 2006"
                ),
            SwarmRecipe
                .Plain.With("velocity", "hypersphere")
                .With("topology", "random")
                .With("neighbours", 3)
                .With("speed-limit", 1)
                .With("bound-rule", "rebound")
                .With("inertia", 1 / (2 * LogOfTwo))
                .With("cognitive", 0.5 + LogOfTwo)
                .With("social", 0.5 + LogOfTwo)
                .As(
                    "spso-2011",
                    "the standard of 2011, which favours no axis",
                    "Clerc, Standard Particle Swarm Optimisation, 2012"
                ),
        ];

    private static Algorithm WithVaryingPulls(this Algorithm swarm) =>
        swarm.With("cognitive", Schedule.Linear(2.5, 0.5)).With("social", Schedule.Linear(0.5, 2.5));
}
