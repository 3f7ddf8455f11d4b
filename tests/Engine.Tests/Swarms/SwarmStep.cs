namespace Dunlin.Engine.Tests;

/// <summary>
/// A swarm just after its first evaluation, and a copy of its random streams, so that a test can work out the next step
/// with plain arithmetic.
/// </summary>
internal sealed class SwarmStep
{
    public const double Low = -5,
        High = 5;
    private readonly Recorded _problem;
    private readonly SwarmLoop _loop;
    private LaneRandom[] _streams = [];

    public SwarmStep(Algorithm algorithm, int dimension = 3, int warmUp = 2, Variable[]? variables = null)
    {
        _problem = new(variables ?? TestProblems.Box(dimension), point => TestProblems.Bowl(point));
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

    public static Algorithm Unbounded(string name) => Algorithm.Named(name).With("bound-rule", "none");

    /// <summary>A swarm after a step at 0.3 of the run.</summary>
    public static SwarmStep Take(Algorithm algorithm, int warmUp = 2, Variable[]? variables = null)
    {
        var step = new SwarmStep(algorithm, warmUp: warmUp, variables: variables);
        step.Iterate(0.3);
        return step;
    }

    /// <summary>Asserts that a particle has flown by a velocity, held to a speed limit.</summary>
    public static void AssertFlight(SwarmStep step, int particle, double[] velocity, double limit)
    {
        double[] v = [.. velocity.Select(speed => Math.Clamp(speed, -limit, limit))];
        step.AssertParticle(particle, [.. step.X[particle].Zip(v, (from, by) => from + by)], v);
    }

    public T Part<T>() => _loop.Parts.OfType<T>().Single();

    public void Iterate(double progress)
    {
        _problem.Points.Clear();
        do
        {
            var batch = _loop.Ask(progress);
            for (var block = 0; block < LaneMatrix.BlocksFor(batch.Count); block++)
            {
                _loop.Fill(block);
                batch.Decode(block);
                _problem.Evaluate(batch.Block(block, batch.Count, 0));
                batch.Judge(block, batch.Count);
            }
        } while (!_loop.Tell());
    }

    /// <summary>A particle's stream as it was before the step.</summary>
    public Draws DrawsOf(int particle) => new(_streams[particle >> 3], particle & 7);

    public void AssertParticle(int particle, double[] x, double[] v)
    {
        Assert.Equal(x, Swarm.Positions.Row(particle), Near);
        Assert.Equal(v, Swarm.Velocities.Row(particle), Near);
    }

    public static bool Near(double a, double b) => Math.Abs(a - b) < 1e-11;

    /// <summary>Takes the swarm as it is now for the state before the step.</summary>
    public void Remember()
    {
        double[][] Rows(LaneMatrix matrix) => [.. Enumerable.Range(0, Swarm.Count).Select(matrix.Row)];
        (X, V, P, _streams) = (Rows(Swarm.Positions), Rows(Swarm.Velocities), Rows(Swarm.Bests), [.. Swarm.Streams]);
    }

    internal sealed class Draws(LaneRandom random, int lane)
    {
        private LaneRandom _random = random;

        public double Uniform() => _random.Uniform()[lane];

        public double Signed() => _random.Signed()[lane];

        public double Normal() => Math.Sqrt(-2 * Math.Log(1 - Uniform())) * Math.Cos(2 * Math.PI * Uniform());

        public (double First, double Second) Pair()
        {
            var streams = _random.Load<Wide>(0);
            streams.OffsetPair(out var first, out var second);
            _random.Store(0, streams);
            return (first.Value[lane] - Xoshiro<Wide>.Offset, second.Value[lane] - Xoshiro<Wide>.Offset);
        }
    }
}
