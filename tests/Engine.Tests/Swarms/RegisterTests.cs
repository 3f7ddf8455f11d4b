using System.Runtime.Intrinsics;

namespace Dunlin.Engine.Tests;

/// <summary>Each processor takes one of these paths, and any processor can run both.</summary>
public class RegisterTests
{
    [Fact]
    public void Every_width_of_register_moves_a_swarm_alike_fused_or_not()
    {
        AssertAlike<StopAtBound>();
        AssertAlike<StopInCube>();
        AssertAlike<ClampToBound>();
        AssertAlike<ReflectAtBound>();
        AssertAlike<ReboundAtBound>();
        AssertAlike<IgnoreBound>();
    }

    [Fact]
    public void Every_width_of_register_gives_the_same_waves()
    {
        var random = LaneRandom.For(key: 1, particles: 8)[0];
        for (var draw = 0; draw < 1000; draw++)
        {
            var turns = random.Signed() * 3;
            for (var lane = 0; lane < 8; lane++)
                Assert.Equal(
                    (LaneMath.SinTurns(turns[lane]), LaneMath.CosTurns(turns[lane])),
                    (LaneMath.SinTurns(turns)[lane], LaneMath.CosTurns(turns)[lane])
                );
            Assert.True(
                Vector512.LessThanAll(
                    Vector512.Abs(LaneMath.CosTurns(turns) - LaneMath.Ripple(turns)),
                    LaneMath.All(1e-15)
                )
            );
        }
    }

    [Fact]
    public void Every_width_of_register_gives_the_same_exponentials_to_where_they_vanish_or_overflow()
    {
        var random = LaneRandom.For(key: 2, particles: 8)[0];
        Lanes[] edges =
        [
            Vector512.Create(
                double.NaN,
                double.PositiveInfinity,
                double.NegativeInfinity,
                -0.0,
                -745.2,
                -745.1,
                709.78,
                709.79
            ),
        ];
        foreach (var x in Enumerable.Range(0, 10_000).Select(_ => random.Signed() * 760).Concat(edges))
        {
            for (var lane = 0; lane < 8; lane++)
                Assert.Equal(LaneMath.Exp(x[lane]), LaneMath.Exp(x)[lane]);
        }
    }

    [Theory]
    [InlineData("pso-cfa")]
    [InlineData("hpsowm")]
    public void Bests_that_wait_for_the_next_move_change_nothing(string preset)
    {
        SwarmStep waiting = new(Algorithm.Named(preset)),
            prompt = new(Algorithm.Named(preset));
        Assert.True(waiting.Swarm.BestsWait);
        prompt.Swarm.BestsWait = false;
        for (var iteration = 3; iteration < 10; iteration++)
        {
            waiting.Iterate(iteration / 10.0);
            prompt.Iterate(iteration / 10.0);
            Assert.Equal(prompt.Evaluated, waiting.Evaluated);
        }

        Assert.NotEqual(prompt.Swarm.Bests.Cells.ToArray(), waiting.Swarm.LaggingBests.Cells.ToArray());
        Assert.Equal(prompt.Swarm.Bests.Cells.ToArray(), waiting.Swarm.Bests.Cells.ToArray());
    }

    private static void AssertAlike<TRule>()
        where TRule : struct, IBoundRule
    {
        var apart = Flown(
            (swarm, velocity, block) =>
            {
                velocity.Move(block);
                new Flight<TRule>(swarm).Move(block);
            }
        );
        Assert.Equal(apart, Flown((_, velocity, block) => velocity.Move<Wide, TRule>(block)));
        Assert.Equal(apart, Flown((_, velocity, block) => velocity.Move<Narrow, TRule>(block)));
    }

    // Eleven particles leave lanes empty, and at this speed they often meet the bounds.
    private static double[] Flown(Action<Swarm, InertiaVelocity, int> move)
    {
        var swarm = new Swarm(
            new(new Recorded(TestProblems.Box(5), point => TestProblems.Bowl(point)), TestProblems.Iterations(5)),
            count: 11,
            speedLimit: 0.8
        );
        var velocity = new InertiaVelocity(
            swarm,
            0.9,
            Schedule.Random(0.5, 1.5),
            Schedule.Constant(2),
            Schedule.Constant(3)
        );
        for (var block = 0; block < swarm.Blocks; block++)
        {
            swarm.Scatter(block, swarm.Low, swarm.High);
            for (var iteration = 0; iteration < 5; iteration++)
                move(swarm, velocity, block);
        }

        return
        [
            .. Enumerable
                .Range(0, swarm.Count)
                .SelectMany(particle => swarm.Positions.Row(particle).Concat(swarm.Velocities.Row(particle))),
        ];
    }
}
