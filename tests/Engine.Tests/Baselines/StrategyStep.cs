namespace Dunlin.Engine.Tests;

/// <summary>A strategy with a given population, and a twin of its random stream from which a test works out its next step.</summary>
internal sealed class StrategyStep
{
    private readonly SearchContext _context;

    public StrategyStep(int dimension)
    {
        _context = new(TestProblems.BowlIn(dimension), TestProblems.Iterations(10));
        (Box, Twin) = (new(_context), _context.NewStream());
    }

    public SearchBox Box { get; }

    public RandomStream Twin { get; }

    public static Candidate At(params double[] position) => new(position, new(0, TestProblems.Bowl(position)));

    public static T Begun<T>(T strategy, params Candidate[] population)
        where T : Strategy
    {
        strategy.Population.AddRange(population);
        strategy.Begin();
        return strategy;
    }
}
