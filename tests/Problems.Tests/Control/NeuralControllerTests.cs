using Dunlin.Engine;

namespace Dunlin.Problems.Tests;

public class NeuralControllerTests
{
    private static readonly double[] Weights =
    [
        0.3,
        -0.2,
        0.5,
        0.1,
        0.4,
        0.2,
        -0.6,
        0.3,
        0.1,
        -0.3,
        0.2,
        0.5,
        -0.2,
        0.1,
        -0.4,
        0.3,
        0.1,
        -0.1,
        0.2,
        -0.3,
        0.5,
        0.2,
        12,
    ];

    [Fact]
    public void The_response_equals_that_of_an_eighth_order_integrator()
    {
        // SciPy's DOP853 at a relative tolerance of 1e-12.
        Assert.Equal(528.2541446658481, new NeuralController().Evaluate(Weights).Values[0], 1e-6);
        Assert.Equal(0.242458, (double)new NeuralController().Describe(Weights)["position"]![10]!, 1e-6);
    }

    [Fact]
    public void A_controller_that_runs_away_costs_a_million() =>
        Assert.Equal(NeuralController.Unstable, new NeuralController().Evaluate([.. Weights[..^1], -200]).Values[0]);

    [Fact]
    public void What_a_swarm_finds_holds_up_at_a_step_twenty_times_finer()
    {
        var best = new Search(
            new NeuralController(),
            Algorithm.Named("hpsowm"),
            new() { Stop = new() { Iterations = 30 } }
        )
            .Run()
            .Best!;
        Assert.InRange(best.Value, 181, 200);
        Assert.Equal(best.Value, new NeuralController().Evaluate([.. best.Point]).Values[0]);
        Assert.Equal(best.Value, new NeuralController(stepsInSample: 200).Evaluate([.. best.Point]).Values[0], 0.1);
    }
}
