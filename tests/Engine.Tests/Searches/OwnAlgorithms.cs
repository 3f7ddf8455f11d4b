namespace Dunlin.Engine.Tests;

/// <summary>What a library user might add, through the public surface alone. The contract tests run on both.</summary>
internal static class OwnAlgorithms
{
    /// <summary>Kennedy's bare bones swarm, with a mutation that now and then leaves the box, or the numbers.</summary>
    public static Algorithm BareBones { get; } =
        Algorithm
            .Named("pso-cfa")
            .WithVelocityRule("bare-bones", particle =>
            {
                for (var j = 0; j < particle.Position.Length; j++)
                {
                    var (middle, width) = (
                        (particle.Best[j] + particle.Guide[j]) / 2,
                        Math.Abs(particle.Best[j] - particle.Guide[j])
                    );
                    particle.Velocity[j] = middle + (width * particle.Random.Normal()) - particle.Position[j];
                }
            })
            .WithMutation("wild", particle => particle.Position[0] += particle.Random.Below(40) switch
                {
                    0 => double.NaN,
                    1 => 1e30,
                    _ => 0,
                });

    public static Algorithm HillClimbing { get; } = Algorithm.From("hill-climbing", box => new HillClimber(box));

    private sealed class HillClimber(SearchBox box) : Strategy(box, size: 8)
    {
        private double _step = 0.2;

        protected internal override IReadOnlyList<double[]> Ask(double progress) =>
            [
                .. Population.Select(_ =>
                    Population
                        .MinBy(candidate => candidate.Score)
                        .Position.Select((x, j) => x + (_step * (Box.High[j] - Box.Low[j]) * Box.Random.Normal()))
                        .ToArray()
                ),
            ];

        protected internal override void Tell(IReadOnlyList<Candidate> told)
        {
            Population[0] = told.Concat(Population).MinBy(candidate => candidate.Score);
            _step *= 0.97;
        }

        protected internal override void Sync(SavedState state) => state.Sync(ref _step);
    }
}
