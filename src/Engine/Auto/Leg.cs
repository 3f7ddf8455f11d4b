namespace Dunlin.Engine;

/// <summary>The methods that <c>auto</c> shares its budget among.</summary>
internal enum Method
{
    /// <summary>A swarm over the whole box.</summary>
    Swarm,

    /// <summary>CMA-ES from the best point, with wide steps.</summary>
    Descent,

    Coordinates,

    /// <summary>Differential evolution from nothing.</summary>
    Evolution,

    /// <summary>CMA-ES from random points, with growing populations.</summary>
    Restarts,

    /// <summary>CMA-ES from the best point, with small steps.</summary>
    Polish,

    Simplex,

    Enumeration,
}

/// <summary>One method's turn. It ends when it has used its evaluations, or sooner if it has converged.</summary>
internal readonly record struct Leg(Method Method, long Evaluations)
{
    /// <summary>No batch but the simplex's is narrower, so that costly runs keep many workers busy.</summary>
    public const int Width = 16;

    private static readonly Algorithm Scout = SwarmPresets.Constricted;

    /// <summary>Whether it begins at the best point so far.</summary>
    public bool Refines =>
        Method is Method.Descent or Method.Coordinates or Method.Polish or Method.Simplex or Method.Enumeration;

    /// <summary>The least width of a batch in a trial. It is as wide as the slots where the trial says how many there are.</summary>
    public static int WidthFor(SearchContext context) => Math.Max(Width, context.LeastPopulation);

    public Optimiser Begin(SearchContext context)
    {
        var width = WidthFor(context);
        int Blocks(double wanted, int most) => Math.Max(width, (int)Math.Min(wanted, most) / 8 * 8);
        if (Method == Method.Swarm)
            return Scout.Create(Scout.With("particles", Math.Max(width, Math.Min(Evaluations / 200 * 8, 40))), context);
        var (box, n) = (new SearchBox(context), context.Dimension);
        return new StrategyOptimiser(
            Method switch
            {
                Method.Descent => new CmaEs(box, 1, new(width, 0.2) { Growth = 0, UsesModel = true }),
                Method.Polish => new CmaEs(box, 1, new(width, 0.002) { Growth = 0, UsesModel = true }),
                Method.Restarts => new CmaEs(box, width, new(Blocks(Evaluations / (600.0 + (30 * n)), 16 * n), 0.25)),
                Method.Evolution => new LShade(
                    box,
                    Blocks(Evaluations / 250.0, Math.Min(18 * n, Math.Max(64, 2_000_000 / n))),
                    finalSize: width
                ),
                Method.Coordinates => new CoordinateSearch(box, width),
                Method.Simplex => new NelderMead(box, 1e-4, isWide: true),
                _ => new Enumeration(box, 16 * Width),
            }
        );
    }
}
