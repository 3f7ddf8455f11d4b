namespace Dunlin.Problems.Tests;

/// <summary>The 39-bus and 9-bus figures are those of an independent simulator, which was checked against MATPOWER and a second integrator.</summary>
public class StabilityTests
{
    private static readonly double[] Secure =
    [
        350,
        579.301275,
        566.712231,
        566.986078,
        571.718094,
        568.624637,
        556.751728,
        869.910935,
        979.412004,
        1.013996,
        1.06,
        1.007158,
        0.994837,
        1.06,
        1.049769,
        1.06,
        1.045087,
        1.039113,
        1.035189,
        1.006473,
        1.005527,
        0.986311,
    ];

    private static readonly double[] Cheapest =
    [
        350,
        575.228742,
        563.031235,
        563.104836,
        567.696205,
        564.636015,
        553.935855,
        906.490452,
        970.882317,
        1.009138,
        1.06,
        1.027952,
        1.009993,
        1.06,
        1.058336,
        1.06,
        1.041136,
        1.039455,
        1.043904,
        1.006919,
        1.00508,
        1.002087,
    ];

    private static SecurePowerFlow NewEngland =>
        (SecurePowerFlow)BuiltinStudy.Read("secure-power-flow", "case: new-england-39");

    [Theory]
    [InlineData(-0.001, true)]
    [InlineData(0.001, false)]
    public void One_machine_on_an_infinite_bus_clears_as_equal_areas_say(double lateness, bool isStable)
    {
        var first = Math.Asin(0.8 * 0.6 / 1.2);
        var critical = Math.Sqrt(
            4
                * 5
                * (Math.Acos(((Math.PI - (2 * first)) * Math.Sin(first)) - Math.Cos(first)) - first)
                / (2 * Math.PI * 60 * 0.8)
        );
        var rotors = new Rotors(
            [new(0, 5, 0, 0), new(1, 1e12, 0, 0)],
            [Phasor.Polar(1.2, first), new(1, 0)],
            [0.8, -0.8],
            frequency: 60
        );
        rotors.Run(new Phasor[4], critical + lateness);
        rotors.Run([new(0, -1 / 0.6), new(0, 1 / 0.6), new(0, 1 / 0.6), new(0, -1 / 0.6)], 2);
        Assert.Equal(0.275960, critical, 1e-6);
        Assert.Equal(isStable, rotors.Peak < 180);
    }

    [Fact]
    public void The_nine_bus_system_has_the_textbooks_voltages_network_and_swings()
    {
        var problem = NineBus();
        var flow = problem.Solve([163, 85, 1.04, 1.025, 1.025])!;
        var study = new FaultStudy(new PowerFlow(problem.Grid).Pattern, flow, problem.Plan.Machines);
        Assert.Equal(
            [1.0566, 1.0502, 1.0170],
            study.InternalVoltages.Select(voltage => Math.Round(voltage.Magnitude, 4))
        );
        Assert.Equal(
            [2.2716, 19.7316, 13.1664],
            study.InternalVoltages.Select(voltage => Math.Round(voltage.Angle / Phasor.Degree, 4))
        );
        Assert.Equal(
            [(0.8455, -2.9883), (0.2871, 1.5129), (0.2096, 1.2256)],
            study.Reduce()[..3].Select(y => (Math.Round(y.Re, 4), Math.Round(y.Im, 4)))
        );

        var firstSwing = problem
            .Swings(flow, keepsCurves: true)
            .Single()
            .Curve!.Where(step => step.Time < 0.8)
            .ToList();
        Assert.Equal(85.65, firstSwing.Max(step => step.Angles[1] - step.Angles[0]), 0.02);
        Assert.Equal(59.56, firstSwing.Max(step => step.Angles[2] - step.Angles[0]), 0.02);
    }

    [Theory]
    [InlineData(
        0,
        0.5,
        new[]
        {
            23.399183,
            21.816833,
            23.097788,
            24.820957,
            45.927986,
            27.636456,
            30.370096,
            36.688037,
            98.889681,
            -20.882912,
        }
    )]
    [InlineData(
        0,
        1.5,
        new[]
        {
            -12.764860,
            3.592147,
            2.387295,
            -3.423181,
            11.059486,
            -5.668622,
            -0.606916,
            8.826522,
            8.149226,
            -0.260338,
        }
    )]
    [InlineData(
        1,
        0.5,
        new[]
        {
            11.707947,
            28.104732,
            31.701931,
            48.030087,
            72.545232,
            52.274916,
            53.075401,
            22.367809,
            49.485776,
            -22.418455,
        }
    )]
    [InlineData(
        1,
        1.5,
        new[]
        {
            -1.337929,
            5.569228,
            3.913721,
            -12.128737,
            -4.056469,
            -13.225560,
            -6.331914,
            18.255121,
            30.023548,
            -1.304631,
        }
    )]
    public void The_39_bus_system_follows_the_reference_swing_curves(int contingency, double time, double[] angles)
    {
        var problem = NewEngland;
        var curve = problem.Swings(problem.Solve(Secure)!, keepsCurves: true).ElementAt(contingency).Curve!;
        Assert.Equal(angles, curve.Single(step => Math.Abs(step.Time - time) < 1e-9).Angles, (a, b) =>
            Math.Abs(a - b) < 1e-4
        );
    }

    [Fact]
    public void The_secure_point_is_feasible_and_the_cheapest_one_loses_step()
    {
        var problem = NewEngland;
        List<string> Missed(double[] point) =>
            [
                .. problem
                    .Constraints.Zip(problem.Evaluate(point).Constraints)
                    .Where(pair => pair.First.Violation(pair.Second) > 0.01)
                    .Select(pair => pair.First.Name),
            ];
        Assert.Equal(
            (36_165.208, 36_151.626),
            (Math.Round(problem.At(Secure), 3), Math.Round(problem.At(Cheapest), 3))
        );
        Assert.Empty(Missed(Secure));
        Assert.Equal(["rotor angle in contingency 1 (degrees)"], Missed(Cheapest));
        Assert.Equal(
            ("p30_mw", "v30_pu", "tap_19_20"),
            (problem.Variables[0].Name, problem.Variables[9].Name, problem.Variables[^1].Name)
        );
    }

    [Fact]
    public void A_machine_on_its_own_base_is_the_same_machine() =>
        Assert.Equal(
            NineBus().Plan.Machines,
            NineBus("machines.csv", "2,100,6.4,0.1198", "2,200,3.2,0.2396").Plan.Machines
        );

    [Theory]
    [InlineData("machines.csv", "3,100,3.01,0.1813,0\n", "", "machines.csv:3: the generator at bus 3 has no machine")]
    [InlineData("machines.csv", "3,100,3.01", "4,100,3.01", "machines.csv:4: this bus has no generator")]
    [InlineData("contingencies.csv", "1,7,5", "1,7,6", "contingencies.csv:2: no branch in service joins")]
    [InlineData("contingencies.csv", "0.083333333333", "83", "give the times in seconds")]
    public void A_wrong_table_gets_its_line_and_the_cause(string file, string part, string damage, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => NineBus(file, part, damage)).Message);

    private static SecurePowerFlow NineBus(string changed = "", string part = "?", string replacement = "") =>
        (SecurePowerFlow)
            BuiltinStudy.Read(
                "secure-power-flow",
                "case: nine-bus.m\nmachines: machines.csv\ncontingencies: contingencies.csv",
                [
                    .. ((string[])["nine-bus.m", "machines.csv", "contingencies.csv"]).Select(name =>
                        (
                            name,
                            File.ReadAllText(Repository.PathOf($"examples/grid/{name}"))
                                .Replace(part, name == changed ? replacement : part)
                        )
                    ),
                ]
            );
}
