using Dunlin.Engine;
using static Dunlin.Problems.Tests.BuiltinStudy;

namespace Dunlin.Problems.Tests;

public class DispatchTests
{
    private const string Header = "p_min,p_max,a,b,c\n";

    // The dispatches in best-dispatch.csv were found by dynamic programming over the valve points.
    [Theory]
    [InlineData(3, 850, 8234.071730)]
    [InlineData(13, 1800, 17963.829201)]
    [InlineData(13, 2520, 24169.917697)]
    [InlineData(40, 10500, 121412.535519)]
    public void The_best_known_dispatch_has_the_best_known_cost(int units, int demand, double cost)
    {
        var table = Table.Read(
            new("best", File.ReadAllBytes(Repository.PathOf("tests/Problems.Tests/Power/best-dispatch.csv")))
        );
        double[] best =
        [
            .. table.Rows.Where(row => table.Number(row, 1) == demand).Select(row => table.Number(row, 3)),
        ];
        var problem = Read("dispatch", $"units: sinha-{units}\ndemand: {demand}");
        Assert.Equal(cost, problem.At(best[..^1]), 1e-4);
        Assert.Equal(best, Outputs(problem, best[..^1]), (expected, actual) => Math.Abs(expected - actual) < 1e-6);
    }

    [Theory]
    [InlineData(3, 850, 8540.7270, 8440.5223)]
    [InlineData(13, 1800, 19337.3800, 19258.2904)]
    [InlineData(40, 10500, 146110.4853, 148239.8140)]
    public void Repairs_the_corners(int units, int demand, double atMinima, double atMaxima)
    {
        var problem = Read("dispatch", $"units: sinha-{units}\ndemand: {demand}");
        Assert.Equal(atMinima, problem.At([.. problem.Variables.Select(variable => variable.Min)]), 1e-4);
        Assert.Equal(atMaxima, problem.At([.. problem.Variables.Select(variable => variable.Max)]), 1e-4);
        problem.AssertLanesEqualSinglePoints();
    }

    [Theory]
    [InlineData(4817)]
    [InlineData(10500)]
    [InlineData(12722)]
    public void Every_dispatch_is_feasible_and_costs_what_is_reported(int demand)
    {
        var problem = Read("dispatch", $"units: sinha-40\ndemand: {demand}");
        var units = GeneratingUnit.Read(
            new("units", File.ReadAllBytes(Repository.PathOf("src/Problems/Power/Dispatch/sinha-40.csv")))
        );
        foreach (var point in problem.RandomPoints(200).Append(new double[39]).Append([.. Enumerable.Repeat(1e6, 39)]))
        {
            var outputs = Outputs(problem, point);
            Assert.Equal(demand, outputs.Sum(), 1e-8);
            Assert.All(units, (unit, index) => Assert.InRange(outputs[index], unit.Min, unit.Max));
            var costs = units.Zip(outputs, (unit, p) =>
                (unit.A * p * p) + (unit.B * p) + unit.C + Math.Abs(unit.E * Math.Sin(unit.F * (unit.Min - p)))
            );
            Assert.Equal(costs.Sum(), problem.At(point), 1e-8);
        }
    }

    [Theory]
    [InlineData(Header + "10,100,0.5,2,1\n0,50,0,3,0")]
    [InlineData("Our plant\n\nName;C;B;A;Pmax;Pmin\nnorth;1;2;0,5;100;10\nsouth;0;3;0;50;0")]
    public void Valve_points_are_optional(string table) =>
        Assert.Equal(800 + 80 + 1 + 60, Read("dispatch", "units: u.csv\ndemand: 60", ("u.csv", table)).At(40));

    [Theory]
    [InlineData("units: sinha-3", "", "study.yaml:1", "needs 'demand'")]
    [InlineData("units: sinha40\ndemand: 1", "", "study.yaml:2", "did you mean 'sinha-40'")]
    [InlineData("units: sinha-3\ndemand: 1201", "", "study.yaml:3", "from 250 to 1200 MW")]
    [InlineData("units: u.csv\ndemand: 5", Header + "0,9,1,1,1\n9,0,1,1,1", "u.csv:3", "swap them")]
    [InlineData("units: u.csv\ndemand: 5", Header + "0,9,1,1,1\n0,9,,1,1", "u.csv:3", "'a'")]
    [InlineData("units: u.csv\ndemand: 5", Header + "0,9,1,1,1\n0,1e200,1,1,1", "u.csv:3", "in MW")]
    [InlineData("units: u.csv\ndemand: 5", Header + "0,9,1,1,1", "u.csv:2", "from 2")]
    [InlineData("units: u.csv\ndemand: 5", "p_min,p_max,a,b,c,e\n0,9,1,1,1,1\n0,9,1,1,1,1", "u.csv:1", "no column 'f'")]
    public void Names_a_mistake(string options, string table, string place, string cause)
    {
        var mistake = Assert.Throws<InputException>(() => Read("dispatch", options, ("u.csv", table)));
        Assert.StartsWith(place + ": ", mistake.Message);
        Assert.Contains(cause, mistake.Message);
    }

    private static double[] Outputs(Problem problem, double[] point) =>
        [.. problem.Describe(point)["dispatch"]!.AsArray().GetValues<double>()];
}
