namespace Dunlin.Engine;

/// <summary>The settings that every swarm has, and the parts that they stand for.</summary>
internal static class SwarmRecipe
{
    private static readonly Setting[] Settings =
    [
        Setting.WholeNumber("particles", "size of the swarm", 40, 1, 1_000_000),
        Setting.Choice("update", "whether particles move together, or each as soon as its result is in", "synchronous", "pipelined"),
        Setting.Number("constriction", "factor on the whole new velocity", 1, 0, 1),
        Setting.Scheduled("inertia", "weight of the old velocity", 1, -10, 10),
        Setting.Scheduled("cognitive", "pull towards the particle's own best", 2, 0, 100),
        Setting.Scheduled("social", "pull towards its guide", 2, 0, 100),
        Setting.Number("learning-rate", "step down a measured slope; above 0 it doubles the evaluations", 0, 0, 1e6),
        Setting.Number("speed-limit", "largest move, as a share of each variable's range", 0.2, 1e-12, 1e6),
        Setting.Scheduled("restart-speed", "largest new speed of a coordinate that has stopped, as a share of the speed limit", 0, 0, 1),
        Setting.Choice("bound-rule", "what happens at a bound", "stop", "clamp", "reflect", "redraw", "none"),
        Setting.Choice("selection", "how poor particles are replaced", "none", "breed"),
        Setting.Number("crossover-probability", "chance that two parents swap coordinates", 0.8, 0, 1).When("selection", "breed"),
        Setting.Choice("mutation", "how positions mutate, or a kick to a velocity when the swarm stalls", "none", "uniform", "wavelet", "kick"),
        Setting.Number("mutation-probability", "chance of a mutation", 0.2, 0, 1).When("mutation", "uniform", "wavelet", "kick"),
        Setting.Choice("mutation-of", "what that chance applies to", "particle", "coordinate").When("mutation", "uniform", "wavelet"),
        Setting.Number("mutation-share", "share of a picked particle's coordinates that mutate; at least one does", 0, 0, 1).When("mutation", "uniform", "wavelet"),
        Setting.Number("mutate-until", "share of the run after which nothing mutates", 1, 0, 1).When("mutation", "uniform", "wavelet", "kick"),
        Setting.Scheduled("mutation-step", "largest step, as a share of the range; for a kick, of the speed limit", 0.05, 0, 1).When("mutation", "uniform", "kick"),
        Setting.Number("shape", "how soon wavelet steps shrink (Ling's zeta)", 0.5, 1e-3, 1e3).When("mutation", "wavelet"),
        Setting.Number("dilation", "the wavelet's dilation at the end of the run (Ling's g)", 10_000, 1, 1e12).When("mutation", "wavelet"),
        Setting.Choice("surrogate", "how estimates save costly evaluations", "none", "screening", "inheritance"),
        Setting.WholeNumber("candidates", "moves drawn for each particle, of which the most promising is evaluated", 30, 1, 10_000).When("surrogate", "screening"),
        Setting.Number("inherited-share", "share of the particles that take an estimate and are not evaluated", 0.3, 0, 1).When("surrogate", "inheritance"),
    ];

    /// <summary>The swarm that every preset is a change of.</summary>
    public static Algorithm Plain { get; } = new("swarm", Settings, Create)
    {
        IsSwarm = true,
        Objection = Objection,

        // Positions, velocities and bests, a second batch, and room to save them all.
        Footprint = (algorithm, coordinates) => ((algorithm.Number("particles") + 8) * (coordinates + 8) * sizeof(double) * 8)
            + (algorithm.Choice("surrogate") == "screening" ? Screening.Footprint(Math.Min(coordinates, Screening.MostCoordinates)) : 0),
    };

    private static string? Objection(Algorithm algorithm, Problem problem)
    {
        var needsWholeSwarm = algorithm.Choice("selection") != "none" ? "selection" : algorithm.Number("learning-rate") > 0 ? "learning-rate" : null;
        return (algorithm.Choice("update"), algorithm.Choice("surrogate"), needsWholeSwarm) switch
        {
            ("pipelined", _, not null) => $"'{needsWholeSwarm}' needs the whole swarm to move together, so it cannot be pipelined; remove one of the two",
            ("pipelined", "inheritance", _) => "'surrogate: inheritance' cannot be pipelined; use 'surrogate: screening', or remove 'update'",
            (_, "inheritance", not null) => $"'{needsWholeSwarm}' needs every particle's true value, which 'surrogate: inheritance' does not give; use 'surrogate: screening'",
            (_, "screening", _) when problem.Space.Dimension > Screening.MostCoordinates =>
                $"'surrogate: screening' can model {Screening.MostCoordinates} variables (a choice counts once for each value), but there are {problem.Space.Dimension}; use 'surrogate: inheritance', or fewer variables",
            _ => null,
        };
    }

    private static SwarmOptimiser Create(Algorithm algorithm, SearchContext context)
    {
        var swarm = new Swarm(context, algorithm.WholeNumber("particles"), algorithm.Number("speed-limit"));
        return algorithm.Choice("update") == "pipelined" ? new PipelinedLoop(swarm, Parts(algorithm, swarm)) : new SwarmLoop(swarm, Parts(algorithm, swarm));
    }

    private static IEnumerable<SwarmPart> Parts(Algorithm algorithm, Swarm swarm)
    {
        yield return algorithm.OwnVelocity is { } velocity ? new CustomRule(swarm, velocity.Rule, isBounded: false) : new InertiaVelocity(
            swarm, algorithm.Number("constriction"), algorithm.Schedule("inertia"), algorithm.Schedule("cognitive"), algorithm.Schedule("social"));
        if (algorithm.Number("learning-rate") > 0)
            yield return new GradientDescent(swarm, algorithm.Number("learning-rate"));
        if (algorithm.Schedule("restart-speed") != Schedule.Constant(0))
            yield return new VelocityRestart(swarm, algorithm.Schedule("restart-speed"));
        if (algorithm.Choice("mutation") == "kick")
            yield return new VelocityKick(swarm, algorithm.Number("mutation-probability"), algorithm.Schedule("mutation-step"), algorithm.Number("mutate-until"));
        yield return Flight(algorithm, swarm);

        // In a swarm that breeds, it is the children that mutate.
        var mutator = Mutator(algorithm, swarm);
        if (algorithm.Choice("selection") == "breed")
            yield return new Breeding(swarm, algorithm.Number("crossover-probability"), mutator);
        else if (mutator is not null)
            yield return mutator;
        if (algorithm.OwnMutation is { } mutation)
            yield return new CustomRule(swarm, mutation.Rule, isBounded: algorithm.Choice("bound-rule") != "none");

        // Screening repeats the moves of all the other parts, and is looked for in the last place.
        if (algorithm.Choice("surrogate") == "screening")
            yield return new Screening(swarm, algorithm.WholeNumber("candidates"));
        else if (algorithm.Choice("surrogate") == "inheritance")
            yield return new Inheritance(swarm, algorithm.Number("inherited-share"));
    }

    private static SwarmPart Flight(Algorithm algorithm, Swarm swarm) => algorithm.Choice("bound-rule") switch
    {
        "stop" => new Flight<StopAtBound>(swarm),
        "clamp" => new Flight<ClampToBound>(swarm),
        "reflect" => new Flight<ReflectAtBound>(swarm),
        "redraw" => new Flight<RedrawAtBound>(swarm),
        _ => new Flight<IgnoreBound>(swarm),
    };

    private static Mutator? Mutator(Algorithm algorithm, Swarm swarm)
    {
        MutationStep? step = algorithm.Choice("mutation") switch
        {
            "uniform" => new UniformStep(algorithm.Schedule("mutation-step")),
            "wavelet" => new WaveletStep(algorithm.Number("dilation"), algorithm.Number("shape")),
            _ => null,
        };
        var rate = new MutationRate(
            algorithm.Number("mutation-probability"),
            algorithm.Choice("mutation-of") == "coordinate",
            algorithm.Number("mutation-share"),
            algorithm.Number("mutate-until"),
            IsBounded: algorithm.Choice("bound-rule") != "none");
        return step is null ? null : new(swarm, step, rate);
    }
}
