using Dunlin.Engine;

static class OwnAlgorithms
{
    public static void Run()
    {
        var bareBones = Algorithm
            .Named("pso-cfa")
            .With("particles", 20)
            .WithVelocityRule("bare-bones", particle =>
            {
                for (var j = 0; j < particle.Position.Length; j++)
                {
                    var (own, guide) = (particle.Best[j], particle.Guide[j]);
                    particle.Velocity[j] =
                        (own + guide) / 2 + (own - guide) * particle.Random.Normal() - particle.Position[j];
                }
            });
        var climbing = Algorithm.From("hill-climbing", box => new HillClimber(box));

        foreach (var algorithm in new[] { bareBones, climbing })
            Console.WriteLine(
                Search.Minimize(p => PortableMath.Cosh(p[0] - 2), [Variable.Continuous("x", -5, 5)], algorithm)
            );
    }
}

sealed class HillClimber(SearchBox box) : Strategy(box, size: 1)
{
    private double _step = 0.2;

    protected override IReadOnlyList<double[]> Ask(double progress) =>
        [
            [.. Population[0].Position.Select((x, j) => x + _step * (Box.High[j] - Box.Low[j]) * Box.Random.Normal())],
        ];

    protected override void Tell(IReadOnlyList<Candidate> told)
    {
        var hasGained = told[0].Score.Beats(Population[0].Score);
        _step *= hasGained ? 1.5 : 0.9;
        if (hasGained)
            Population[0] = told[0];
    }

    protected override void Sync(SavedState state) => state.Sync(ref _step);
}
