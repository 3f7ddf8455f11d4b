using static Dunlin.Engine.Tests.TestProblems;

namespace Dunlin.Engine.Tests;

public class PipelinedTests
{
    private static readonly Algorithm Pipelined = Algorithm
        .Named("pso-cfa")
        .With("particles", 11)
        .With("update", "pipelined");

    [Theory]
    [InlineData(4L, null, 55)]
    [InlineData(null, 40L, 40)]
    public void What_lies_ahead_is_exactly_what_is_asked_for_later(long? iterations, long? evaluations, int total)
    {
        var search = new Search(
            BowlIn(3),
            Pipelined,
            new()
            {
                Stop = new() { Iterations = iterations, Evaluations = evaluations },
            }
        );
        List<(double[] Asked, double[][] Ahead)> steps = [];
        while (!search.IsFinished)
        {
            steps.Add((search.Ask().Single(), [.. search.Ahead(skip: 0)]));
            search.Tell([Bowl(steps[^1].Asked)]);
        }

        Assert.Equal(total, steps.Count);
        foreach (var (number, step) in steps.Index())
            Assert.Equal(steps.Skip(number + 1).Take(10).Select(later => later.Asked), step.Ahead);
    }

    [Fact]
    public void A_move_uses_the_results_up_to_the_particles_own_and_no_later_one()
    {
        // The two runs differ in the result of evaluation 5 alone, which is a leader in one of them.
        List<double[]> Points(double fifth)
        {
            var calls = 0;
            var problem = new Recorded(Box(3), point => calls++ == 5 ? fifth : Bowl(point));
            new Search(problem, Pipelined, Iterations(1)).Run();
            return problem.Points;
        }

        Assert.Equal(
            [16, 17, 18, 19, 20, 21],
            Points(-1)
                .Zip(Points(1e9))
                .Index()
                .Where(pair => !pair.Item.First.SequenceEqual(pair.Item.Second))
                .Select(pair => pair.Index)
        );
    }
}
