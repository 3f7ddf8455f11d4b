using System.Globalization;
using System.Text;
using Dunlin.Engine;

namespace Dunlin.Problems.Tests;

public class PowerFlowTests
{
    private static readonly string NineBus = File.ReadAllText(Repository.PathOf("examples/grid/nine-bus.m"));

    [SkippableTheory]
    [InlineData("case9")]
    [InlineData("case14")]
    [InlineData("case30")]
    [InlineData("case39")]
    [InlineData("case57")]
    [InlineData("case118")]
    [InlineData("case300")]
    [InlineData("pglib_opf_case14_ieee")]
    [InlineData("pglib_opf_case30_as")]
    [InlineData("pglib_opf_case118_ieee")]
    public void A_power_flow_equals_matpowers(string name)
    {
        double[][] Solved(string part) =>
            [
                .. File.ReadLines(Repository.Outside($"cases/solved/{name}-{part}.csv"))
                    .Skip(1)
                    .Select(line =>
                        Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))
                    ),
            ];
        var grid = GridReader.Read(new StudyFile(name, File.ReadAllBytes(Repository.Outside($"cases/{name}.m"))));
        var flow = new PowerFlow(grid).Solve(grid.SetPoints())!;
        Assert.Equal(
            Solved("buses").Select(bus => bus[1]),
            flow.Voltages.Select(voltage => voltage.Magnitude),
            Within(1e-6)
        );
        Assert.Equal(
            Solved("buses").Select(bus => bus[2]),
            flow.Voltages.Select(voltage => voltage.Angle / Phasor.Degree),
            Within(1e-5)
        );
        Assert.Equal(Solved("generators").Select(generator => generator[2]), flow.Outputs(), Within(1e-3));
        Assert.Equal(
            Solved("branches").SelectMany(branch => branch[3..]),
            grid.Branches.Select((_, index) => flow.Through(index))
                .SelectMany(ends => new[] { ends.From.Re, ends.From.Im, ends.To.Re, ends.To.Im }),
            Within(1e-3)
        );
        Assert.Equal(Solved("branches").Sum(branch => branch[3] + branch[5]), flow.Loss(), 1e-3);
    }

    [Fact]
    public void A_phase_shifter_turns_the_buses_behind_it()
    {
        // Bus 2 hangs on that one transformer, so its angle alone changes, by the shift.
        double Angle(string text) => Solve(text).Voltages[1].Angle / Phasor.Degree;
        Assert.Equal(
            Angle(NineBus) + 7,
            Angle(NineBus.Replace("2 7 0 0.0625 0 0 0 0 0 0 1", "2 7 0 0.0625 0 0 0 0 1 7 1")),
            1e-6
        );
    }

    [Fact]
    public void Commas_continuations_and_comments_change_nothing() =>
        Assert.Equal(
            Solve(NineBus).Voltages,
            Solve(
                NineBus
                    .Replace("5 1 125 50", "5, 1, ...\n125,\t50")
                    .Replace(";\n", "; % a note; with ]\r\n")
                    .Replace("300 -300", "Inf -Inf") + "%{\nmpc.bus = [1];\n%}\n"
            ).Voltages
        );

    [Theory]
    [InlineData("5 1 125 50", "5 1 125", "case.m:14: this row of mpc.bus has 12 numbers")]
    [InlineData("5 1 125 50", "5 1 l25 50", "case.m:14: 'l25' is not a plain number")]
    [InlineData("5 1 125 50", "4 1 125 50", "case.m:14: bus 4 is listed twice")]
    [InlineData("1 3 0 0", "1 2 0 0", "one bus of type 3")]
    [InlineData("8 9 0.0119", "8 19 0.0119", "there is no bus 19")]
    [InlineData("0.0586 0 0 0 0 0 0 1", "0.0586 0 0 0 0 0 0 0", "case.m:12: no branch in service connects bus 3")]
    [InlineData("mpc.gencost = [", "mpc.bus(:, 3) = 2;\nmpc.gencost = [", "savecase")]
    [InlineData("];\n\n% from", "\n% from", "mpc.gen has no closing")]
    public void A_damaged_case_gets_its_line_and_the_cause(string part, string damage, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Solve(NineBus.Replace(part, damage))).Message);

    [Fact]
    public void A_power_flow_that_diverges_is_a_failed_evaluation() =>
        Assert.Equal(
            PowerFlow.Diverges,
            BuiltinStudy
                .Read("volt-var", "case: c.m", ("c.m", NineBus.Replace("5 1 125 50", "5 1 5000 50")))
                .Evaluate([1, 1, 1])
                .Failure
        );

    [SkippableFact]
    public void Volt_var_lowers_the_losses_of_the_14_bus_case_on_its_steps_and_within_its_limits()
    {
        var problem = BuiltinStudy.Read(
            "volt-var",
            "case: c.m",
            ("c.m", File.ReadAllText(Repository.Outside("cases/case14.m")))
        );
        var best = new Search(problem, Algorithm.Named("auto"), new() { Stop = new() { Evaluations = 10_000 } })
            .Run()
            .Best!;
        Assert.Equal(
            ["tap_4_7", "tap_4_9", "tap_5_6", "shunt9_mvar"],
            problem.Variables.Skip(5).Select(variable => variable.Name)
        );
        Assert.All(problem.Variables.Zip(best.Point), pair =>
            Assert.Equal(pair.First.Nearest(pair.Second), pair.Second)
        );
        Assert.True(best.IsFeasible);

        // The case as operated loses 13.393 MW, but only by breaking voltage and reactive limits.
        var details = problem.Describe([.. best.Point]);
        Assert.Equal(13.39327236, (double)details["lossAsOperated"]!, 1e-5);
        Assert.InRange(best.Value, 12, 13.6);
        Assert.InRange((double)details["highestVoltage"]!, 1, 1.06 + 1e-8);
    }

    private static Func<double, double, bool> Within(double tolerance) => (a, b) => Math.Abs(a - b) <= tolerance;

    private static Flow Solve(string text)
    {
        var grid = GridReader.Read(new StudyFile("case.m", Encoding.UTF8.GetBytes(text)));
        return new PowerFlow(grid).Solve(grid.SetPoints())!;
    }
}
