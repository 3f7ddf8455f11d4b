namespace Dunlin.Engine;

/// <summary>Assembles the parts that a swarm's settings stand for.</summary>
internal static class SwarmRecipe
{
    /// <summary>The swarm that every preset is a change of.</summary>
    public static Algorithm Plain { get; } =
        new("swarm", SwarmSettings.All, Create)
        {
            IsSwarm = true,
            Objection = SwarmObjections.To,

            // Positions, velocities and bests, a second batch, and room to save them all.
            Footprint = (algorithm, coordinates) =>
                ((algorithm.Number("particles") + 8) * (coordinates + 8) * sizeof(double) * 8)
                + (
                    algorithm.Choice("topology") == "random"
                        ? algorithm.Number("particles") * (algorithm.Number("neighbours") + 8) * sizeof(int) * 4
                        : 0
                )
                + (
                    algorithm.Choice("surrogate") == "screening"
                        ? Screening.Footprint(Math.Min(coordinates, Screening.MostCoordinates))
                        : 0
                ),
        };

    /// <summary>Whether particles outside the box go unevaluated, as Fukuyama's adaptive swarm has it.</summary>
    public static bool ExcusesStrays(Algorithm algorithm) =>
        algorithm.OwnVelocity is null
        && algorithm.Choice("velocity") == "adaptive"
        && algorithm.Choice("bound-rule") == "none";

    private static SwarmOptimiser Create(Algorithm algorithm, SearchContext context)
    {
        var swarm = new Swarm(context, algorithm.WholeNumber("particles"), algorithm.Number("speed-limit"));
        return algorithm.Choice("update") == "pipelined"
            ? new PipelinedLoop(swarm, Parts(algorithm, swarm))
            : new SwarmLoop(swarm, Parts(algorithm, swarm));
    }

    private static IEnumerable<SwarmPart> Parts(Algorithm algorithm, Swarm swarm)
    {
        var topology = Topology(algorithm, swarm);
        if (topology.IsLocal)
            yield return topology;
        SwarmPart[] motion = [.. Motion(algorithm, swarm, topology)];
        foreach (
            var part in motion is [InertiaVelocity inertia, Flight flight] && flight.FusedWith(inertia) is { } fused
                ? [fused]
                : motion
        )
            yield return part;
        if (algorithm.Choice("selection") == "replace")
            yield return new Replacement(swarm, algorithm.Number("selection-rate"));

        // In a swarm that breeds, it is the children that mutate.
        var mutator = Mutator(algorithm, swarm);
        if (algorithm.Choice("selection") == "breed")
            yield return new Breeding(swarm, algorithm.Number("crossover-probability"), mutator);
        else if (mutator is not null)
            yield return mutator;
        if (algorithm.OwnMutation is { } mutation)
            yield return new CustomRule(swarm, mutation.Rule, isBounded: algorithm.Choice("bound-rule") != "none");
        if (algorithm.Choice("discrete") == "snap")
            yield return new Snapping(swarm);
        if (ExcusesStrays(algorithm))
            yield return new StrayExcuse(swarm);

        // Screening repeats the moves of all the other parts, and is looked for in the last place.
        if (algorithm.Choice("surrogate") == "screening")
            yield return new Screening(swarm, algorithm.WholeNumber("candidates"));
        else if (algorithm.Choice("surrogate") == "inheritance")
            yield return new Inheritance(swarm, algorithm.Number("inherited-share"));
    }

    private static IEnumerable<SwarmPart> Motion(Algorithm algorithm, Swarm swarm, Topology topology)
    {
        yield return algorithm.OwnVelocity is { } velocity
            ? new CustomRule(swarm, velocity.Rule, isBounded: false)
            : Velocity(algorithm, swarm, topology);
        if (algorithm.Number("learning-rate") > 0)
            yield return new GradientDescent(swarm, algorithm.Number("learning-rate"));
        if (algorithm.Schedule("restart-speed") != Schedule.Constant(0))
            yield return new VelocityRestart(swarm, algorithm.Schedule("restart-speed"));
        if (algorithm.Choice("mutation") == "kick")
            yield return new VelocityKick(
                swarm,
                algorithm.Number("mutation-probability"),
                algorithm.Schedule("mutation-step"),
                algorithm.Number("mutate-until")
            );
        yield return algorithm.Choice("discrete") == "binary"
            ? new BinaryFlight(swarm, Flight(algorithm, swarm))
            : Flight(algorithm, swarm);
    }

    private static Topology Topology(Algorithm algorithm, Swarm swarm) =>
        algorithm.Choice("topology") switch
        {
            "ring" => Lattice.Ring(swarm, algorithm.WholeNumber("neighbours")),
            "von-neumann" => Lattice.VonNeumann(swarm),
            "random" => new RandomTopology(swarm, algorithm.WholeNumber("neighbours")),
            _ => Lattice.Global(swarm),
        };

    private static SwarmPart Velocity(Algorithm algorithm, Swarm swarm, Topology topology)
    {
        var (inertia, cognitive, social) = (
            algorithm.Schedule("inertia"),
            algorithm.Schedule("cognitive"),
            algorithm.Schedule("social")
        );
        return algorithm.Choice("velocity") switch
        {
            "fully-informed" => new FullyInformedVelocity(
                swarm,
                topology,
                algorithm.Number("constriction"),
                inertia,
                cognitive,
                social
            ),
            "comprehensive" => new ComprehensiveVelocity(
                swarm,
                topology,
                inertia,
                cognitive,
                algorithm.WholeNumber("refresh-gap")
            ),
            "hypersphere" => new HypersphereVelocity(swarm, inertia, cognitive, social),
            "adaptive" => new AdaptiveVelocity(swarm),
            "evolutionary" => new EvolutionaryVelocity(swarm),
            _ => new InertiaVelocity(swarm, algorithm.Number("constriction"), inertia, cognitive, social),
        };
    }

    private static Flight Flight(Algorithm algorithm, Swarm swarm) =>
        algorithm.Choice("bound-rule") switch
        {
            "stop" when StopInCube.Suits(swarm) => new Flight<StopInCube>(swarm),
            "stop" => new Flight<StopAtBound>(swarm),
            "clamp" => new Flight<ClampToBound>(swarm),
            "reflect" => new Flight<ReflectAtBound>(swarm),
            "rebound" => new Flight<ReboundAtBound>(swarm),
            "redraw" => new Flight<RedrawAtBound>(swarm),
            _ => new Flight<IgnoreBound>(swarm),
        };

    private static Mutator? Mutator(Algorithm algorithm, Swarm swarm)
    {
        MutationStep? step = algorithm.Choice("mutation") switch
        {
            "uniform" => new UniformStep(algorithm.Schedule("mutation-step")),
            "wavelet" => new WaveletStep(
                MotherWavelets.Named(algorithm.Choice("wavelet")),
                algorithm.Number("dilation"),
                algorithm.Number("shape")
            ),
            _ => null,
        };
        var rate = new MutationRate(
            algorithm.Number("mutation-probability"),
            algorithm.Choice("mutation-of") == "coordinate",
            algorithm.Number("mutation-share"),
            algorithm.Number("mutate-until"),
            IsBounded: algorithm.Choice("bound-rule") != "none"
        );
        return step is null ? null : new(swarm, step, rate);
    }
}
