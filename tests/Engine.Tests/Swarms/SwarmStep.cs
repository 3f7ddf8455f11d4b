namespace Dunlin.Engine.Tests;

/// <summary>
/// A swarm just after its first evaluation, and a copy of its random streams, so that a test can work out the next step
/// with plain arithmetic.
/// </summary>
internal sealed class SwarmStep
{
    public const double Low = -5, High = 5;
    private readonly Recorded _problem;
    private readonly SwarmLoop _loop;
    private LaneRandom[] _streams = [];

    public SwarmStep(Algorithm algorithm, int dimension = 3, int warmUp = 2)
    {
        _problem = TestProblems.BowlIn(dimension);
        _loop = (SwarmLoop)algorithm.Create(algorithm, new(_problem, TestProblems.Iterations(10)));

        // A few moves first, so that positions and bests differ.
        for (var iteration = 0; iteration <= warmUp; iteration++)
            Iterate(iteration / 10.0);
        Remember();
    }

    public Swarm Swarm => _loop.Swarm;

    public double[][] X { get; private set; } = [];

    public double[][] V { get; private set; } = [];

    public double[][] P { get; private set; } = [];

    public double[] G => P.MinBy(TestProblems.Bowl)!;

    /// <summary>The points of the last iteration, in the order of their evaluation.</summary>
    public List<double[]> Evaluated => _problem.Points;

    public void Iterate(double progress)
    {
        _problem.Points.Clear();
        do
        {
            var batch = _loop.Ask(progress);
            for (var block = 0; block < LaneMatrix.BlocksFor(batch.Count); block++)
            {
                _loop.Fill(block);
                _problem.Evaluate(batch.Block(block, batch.Count, 0));
                batch.Judge(block, batch.Count);
            }
        }
        while (!_loop.Tell());
    }

    /// <summary>A particle's stream as it was before the step.</summary>
    public Draws DrawsOf(int particle) => new(_streams[particle >> 3], particle & 7);

    public void AssertParticle(int particle, double[] x, double[] v)
    {
        Assert.Equal(x, Swarm.Positions.Row(particle), Near);
        Assert.Equal(v, Swarm.Velocities.Row(particle), Near);
    }

    private static bool Near(double a, double b) => Math.Abs(a - b) < 1e-11;

    private void Remember()
    {
        double[][] Rows(LaneMatrix matrix) => [.. Enumerable.Range(0, Swarm.Count).Select(matrix.Row)];
        (X, V, P, _streams) = (Rows(Swarm.Positions), Rows(Swarm.Velocities), Rows(Swarm.Bests), [.. Swarm.Streams]);
    }

    internal sealed class Draws(LaneRandom random, int lane)
    {
        private LaneRandom _random = random;

        public double Uniform() => _random.Uniform()[lane];

        public double Signed() => _random.Signed()[lane];

        public (double First, double Second) Pair()
        {
            _random.OffsetPair(out var first, out var second);
            return (first[lane] - LaneRandom.Offset, second[lane] - LaneRandom.Offset);
        }
    }
}
