namespace Dunlin.Problems.Tests;

/// <summary>The expected figures are those of an independent implementation of the same equations.</summary>
public class EngineTests
{
    private static readonly EngineDesign Normal = new(9.65, 1, 23, 12, 264, 58, 262);

    [Theory]
    [InlineData(new[] { 9.65, 1, 23, 12, 264, 58, 262 }, 7.450, 0.771)]
    [InlineData(new[] { 11.95, 1.14, 3.71, 11.82, 196.62, 108, 316.34 }, 7.911, 0.623)]
    [InlineData(new[] { 14.87, 1.12, 4.02, 19.87, 199.98, 65.37, 262.22 }, 8.672, 0.966)]
    [InlineData(new[] { 13.23, 1.117, 6.6, 18.2, 220, 54.3, 246.8 }, 9.080, 0.995)]
    public void Power_and_knock_equal_the_reference(double[] point, double power, double knock)
    {
        Assert.Equal(power, new EngineProblem().At(point), 0.001);
        Assert.Equal(knock, (double)new EngineProblem().Describe(point)["knock"]!, 0.001);
    }

    [Fact]
    public void Everywhere_energy_is_conserved_and_the_otto_limit_holds()
    {
        var problem = new EngineProblem();
        var corners = Enumerable
            .Range(0, 128)
            .Select(bits =>
                problem
                    .Variables.Select((variable, index) => ((bits >> index) & 1) == 0 ? variable.Min : variable.Max)
                    .ToArray()
            );
        Assert.All(corners.Concat(problem.RandomPoints(200)), point =>
        {
            var cycle = new EngineCycle(EngineProblem.Design(point)).Run();
            Assert.InRange(cycle.Power, -3000, 10_000);
            Assert.InRange(cycle.Work / cycle.Released, double.MinValue, 1 - Math.Pow(point[0], -0.4));
            Assert.Equal(cycle.EnergyGain, cycle.Released - cycle.WallLoss - cycle.Work + cycle.ValveEnthalpy, 1e-9);
            Assert.InRange(Math.Abs(cycle.ValveMass) / cycle.StartMass, 0, 2e-3);
        });
    }

    [Fact]
    public void The_normal_cycle_is_steady_and_has_the_reference_accounts()
    {
        var cycle = Run(Normal);
        Assert.InRange(
            Math.Max(Math.Abs(cycle.ValveMass) / cycle.StartMass, Math.Abs(cycle.EnergyGain) / cycle.Released),
            0,
            1e-6
        );
        Assert.Equal(
            (692.7, 397.4, 54.6, 2516),
            (
                Math.Round(cycle.Work, 1),
                Math.Round(cycle.WallLoss, 1),
                Math.Round(cycle.PeakPressure / 1e5, 1),
                Math.Round(cycle.PeakTemperature)
            )
        );
    }

    [Fact]
    public void There_is_a_best_timing_and_a_best_mixture_and_knock_rises_with_advance_and_compression()
    {
        Assert.Equal(
            [6.109, 7.571, 7.059],
            new double[] { -10, 16, 30 }.Select(spark => Math.Round(Run(Normal with { Spark = spark }).Power / 1000, 3))
        );
        Assert.Equal(
            [0.172, 0.456, 0.851],
            new double[] { -10, 10, 30 }.Select(spark => Math.Round(Run(Normal with { Spark = spark }).Knock, 3))
        );
        Assert.Equal(
            [0.140, 0.845, 1.080, 2.366],
            new double[] { 5, 10, 11, 15 }.Select(ratio =>
                Math.Round(Run(Normal with { Compression = ratio }).Knock, 3)
            )
        );
        Assert.Equal(
            1.12,
            new[] { 1, 1.06, 1.12, 1.18, 1.3 }.MaxBy(mixture => Run(Normal with { Equivalence = mixture }).Power)
        );
    }

    [Fact]
    public void No_wall_loss_no_heat_and_a_finer_step_give_the_reference_powers()
    {
        var motored = new EngineCycle(Normal, heating: 0).Run();
        Assert.Equal(
            [8.911, -1.433, 7.446],
            new[]
            {
                new EngineCycle(Normal, cooling: 0).Run(),
                motored,
                new EngineCycle(Normal, step: 0.1).Run(),
            }.Select(cycle => Math.Round(cycle.Power / 1000, 3))
        );
        Assert.InRange(motored.PeakAngle, -1, 1);
    }

    [Fact]
    public void Knock_is_infeasible_and_costs_four_fifths_of_the_power_and_the_ranges_are_kept()
    {
        var knocking = new EngineProblem().Evaluate([15, 1, 23, 12, 264, 58, 262]);
        Assert.Equal(0.2 * Run(Normal with { Compression = 15 }).Power / 1000, knocking.Values[0], 1e-12);
        Assert.Equal(1.366, knocking.Constraints[0], 0.001);
        Assert.Contains("'spark'", new EngineProblem().Evaluate([10, 1, 31, 12, 264, 58, 262]).Failure);
    }

    private static CycleAccounts Run(EngineDesign design) => new EngineCycle(design).Run();
}
