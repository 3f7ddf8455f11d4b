namespace Dunlin.Engine;

/// <summary>
/// A swarm for several objectives. Its kinds differ in whom a particle follows and what it remembers; the population holds
/// those memories. The swarm loop cannot serve here, since it ranks by one cost.
/// </summary>
internal abstract class FrontSwarm(SearchBox box, int size) : Strategy(box, size)
{
    private const double Inertia = 0.729,
        Pull = 1.49445;
    private const int MutateEvery = 6;
    private static readonly GeneticOperators Operators = new();
    private readonly double[] _velocities = new double[size * box.Dimension];

    /// <summary>Where the particles are now.</summary>
    protected List<Candidate> Particles { get; } = [];

    protected int Objectives => Box.Context.Problem.Objectives.Count;

    protected Dominance Dominance => new(Box.Context.Slack.Size);

    /// <summary>The position that each particle follows in this move.</summary>
    internal abstract double[][] Leaders();

    /// <summary>Whether a particle remembers its new place rather than the old one.</summary>
    internal abstract bool Prefers(int particle, Candidate place, Candidate memory);

    protected internal override void Begin() => Particles.AddRange(Population);

    protected internal override IReadOnlyList<double[]> Ask(double progress) =>
        [.. Leaders().Select((leader, particle) => Move(particle, leader))];

    protected internal override void Tell(IReadOnlyList<Candidate> told)
    {
        for (var particle = 0; particle < Size; particle++)
        {
            Particles[particle] = told[particle];
            if (Population[particle].Score.IsFailure || Prefers(particle, told[particle], Population[particle]))
                Population[particle] = told[particle];
        }
    }

    protected internal override void Sync(SavedState state)
    {
        state.Sync(Particles);
        state.Sync(_velocities);
    }

    protected virtual double[] Move(int particle, double[] leader) =>
        Fly(particle, leader, (speed, toMemory, toLeader) =>
            (Inertia * speed) + (Pull * Box.Random.Uniform() * toMemory) + (Pull * Box.Random.Uniform() * toLeader)
        );

    /// <summary>Moves a particle at no more than half the range, and stops it at a bound. Some mutate, or a swarm that has gathered there could never leave.</summary>
    protected double[] Fly(int particle, double[] leader, Func<double, double, double, double> accelerate)
    {
        var (from, memory) = (Particles[particle].Position, Population[particle].Position);
        var position = Box.Position(j =>
        {
            ref var speed = ref _velocities[(particle * from.Length) + j];
            speed = Math.Clamp(
                accelerate(speed, memory[j] - from[j], leader[j] - from[j]),
                -Box.Range(j) / 2,
                Box.Range(j) / 2
            );
            var (free, to) = (from[j] + speed, Math.Clamp(from[j] + speed, Box.Low[j], Box.High[j]));
            speed = to == free ? speed : 0;
            return to;
        });
        if (particle % MutateEvery == 0)
            Operators.Mutate(Box, position);
        return position;
    }

    /// <summary>A candidate's score when one number stands for its costs.</summary>
    protected Score Scored(Candidate candidate, double cost) => new(Dominance.Violation(candidate), cost);
}
