namespace Dunlin.Engine;

/// <summary>The settings that every swarm has.</summary>
internal static class SwarmSettings
{
    public static IReadOnlyList<Setting> All { get; } =
    [
        Setting.WholeNumber("particles", "size of the swarm", 40, 1, 1_000_000),
        Setting.Choice(
            "update",
            "whether particles move together, or each as soon as its result is in",
            "synchronous",
            "pipelined"
        ),
        Setting.Choice("topology", "whose bests a particle knows", "global", "ring", "von-neumann", "random"),
        Setting
            .WholeNumber("neighbours", "others that a particle informs", 2, 1, 1000)
            .When("topology", "ring", "random"),
        Setting.Choice(
            "velocity",
            "the rule for the new velocity",
            "inertia",
            "fully-informed",
            "comprehensive",
            "hypersphere",
            "adaptive",
            "evolutionary"
        ),
        Setting
            .Number("constriction", "factor on the whole new velocity", 1, 0, 1)
            .When("velocity", "inertia", "fully-informed"),
        Setting
            .Scheduled("inertia", "weight of the old velocity", 1, -10, 10)
            .When("velocity", "inertia", "fully-informed", "comprehensive", "hypersphere"),
        Setting
            .Scheduled("cognitive", "pull towards the particle's own best", 2, 0, 100)
            .When("velocity", "inertia", "fully-informed", "comprehensive", "hypersphere"),
        Setting
            .Scheduled("social", "pull towards its guide", 2, 0, 100)
            .When("velocity", "inertia", "fully-informed", "hypersphere"),
        Setting
            .WholeNumber(
                "refresh-gap",
                "stalled iterations after which a particle picks new exemplars",
                7,
                1,
                1_000_000
            )
            .When("velocity", "comprehensive"),
        Setting.Number("learning-rate", "step down a measured slope; above 0 it doubles the evaluations", 0, 0, 1e6),
        Setting.Number("speed-limit", "largest move, as a share of each variable's range", 0.2, 1e-12, 1e6),
        Setting.Scheduled(
            "restart-speed",
            "largest new speed of a coordinate that has stopped, as a share of the speed limit",
            0,
            0,
            1
        ),
        Setting.Choice(
            "bound-rule",
            "what happens at a bound",
            "stop",
            "clamp",
            "reflect",
            "rebound",
            "redraw",
            "none"
        ),
        Setting.Choice("discrete", "how whole, stepped and binary variables move", "round", "snap", "binary"),
        Setting.Choice("selection", "how poor particles are replaced", "none", "breed", "replace"),
        Setting
            .Number("selection-rate", "share of the particles that take the place of better ones", 0.5, 0, 0.5)
            .When("selection", "replace"),
        Setting
            .Number("crossover-probability", "chance that two parents swap coordinates", 0.8, 0, 1)
            .When("selection", "breed"),
        Setting.Choice(
            "mutation",
            "how positions mutate, or a kick to a velocity when the swarm stalls",
            "none",
            "uniform",
            "wavelet",
            "kick"
        ),
        Setting
            .Number("mutation-probability", "chance of a mutation", 0.2, 0, 1)
            .When("mutation", "uniform", "wavelet", "kick"),
        Setting
            .Choice("mutation-of", "what that chance applies to", "particle", "coordinate")
            .When("mutation", "uniform", "wavelet"),
        Setting
            .Number(
                "mutation-share",
                "share of a picked particle's coordinates that mutate; at least one does",
                0,
                0,
                1
            )
            .When("mutation", "uniform", "wavelet"),
        Setting
            .Number("mutate-until", "share of the run after which nothing mutates", 1, 0, 1)
            .When("mutation", "uniform", "wavelet", "kick"),
        Setting
            .Scheduled(
                "mutation-step",
                "largest step, as a share of the range; for a kick, of the speed limit",
                0.05,
                0,
                1
            )
            .When("mutation", "uniform", "kick"),
        Setting.Choice("wavelet", "the mother wavelet", MotherWavelets.Names).When("mutation", "wavelet"),
        Setting
            .Number("shape", "how soon wavelet steps shrink (Ling's zeta)", 0.5, 1e-3, 1e3)
            .When("mutation", "wavelet"),
        Setting
            .Number("dilation", "the wavelet's dilation at the end of the run (Ling's g)", 10_000, 1, 1e12)
            .When("mutation", "wavelet"),
        Setting.Choice("surrogate", "how estimates save costly evaluations", "none", "screening", "inheritance"),
        Setting
            .WholeNumber(
                "candidates",
                "moves drawn for each particle, of which the most promising is evaluated",
                30,
                1,
                10_000
            )
            .When("surrogate", "screening"),
        Setting
            .Number("inherited-share", "share of the particles that take an estimate and are not evaluated", 0.3, 0, 1)
            .When("surrogate", "inheritance"),
    ];
}
