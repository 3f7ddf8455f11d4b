using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Problems.Tests;

public class FormulaTests
{
    private static readonly Variable[] Variables =
    [
        Variable.Continuous("x", -5, 5),
        Variable.Continuous("y", -5, 5),
        Variable.Continuous("flow rate", 0, 9),
        Variable.Choice("alloy", ["steel", "brass"]),
    ];

    public static TheoryData<string, double> Functions =>
        new()
        {
            { "sin(x) + 2*cos(x) + 4*tan(x)", Math.Sin(3) + (2 * Math.Cos(3)) + (4 * Math.Tan(3)) },
            {
                "asin(1/x) + 2*acos(1/x) + 4*atan(x) + 8*atan2(y, x)",
                Math.Asin(1 / 3.0) + (2 * Math.Acos(1 / 3.0)) + (4 * Math.Atan(3)) + (8 * Math.Atan2(-2, 3))
            },
            { "sinh(x) + 2*cosh(x) + 4*tanh(x)", Math.Sinh(3) + (2 * Math.Cosh(3)) + (4 * Math.Tanh(3)) },
            {
                "exp(x) + 2*e^y + 4*x^0.3 + 8*cbrt(y)",
                Math.Exp(3) + (2 * Math.Exp(-2)) + (4 * Math.Pow(3, 0.3)) + (8 * Math.Cbrt(-2))
            },
            {
                "log(x) + 2*ln(x) + 4*log10(x) + 8*log2(x)",
                (3 * Math.Log(3)) + (4 * Math.Log10(3)) + (8 * Math.Log2(3))
            },
            {
                "sin(3*pi*(x/7)) + 2*cos(x/7*π) + 4*cos(-2*pi*(y/7)) + 8*sin(6.28*x)",
                Math.Sin(9 * Math.PI / 7)
                    + (2 * Math.Cos(3 * Math.PI / 7))
                    + (4 * Math.Cos(4 * Math.PI / 7))
                    + (8 * Math.Sin(6.28 * 3))
            },
        };

    [Theory]
    [InlineData("1 + x*y - x/y", -3.5)]
    [InlineData("x - y - 1", 4)]
    [InlineData("12/x/y", -2)]
    [InlineData("-x^2", -9)]
    [InlineData("2^x^2", 512)]
    [InlineData("2**-y*x", 12)]
    [InlineData("x*--+-y", 6)]
    [InlineData("y^7 + y^-2 + y^0 + y^1 + y^x", -136.75)]
    [InlineData("(x + 1)^0.5 + sqrt(x + 6) + pow(y, 4)", 21)]
    [InlineData("1.5e2 + .5 + 2. + 25E−2 + 1_000", 1152.75)]
    [InlineData("x", 3)]
    [InlineData("[flow rate] × x² − y⁻¹ ÷ 2\u00A0· 4", 37)]
    [InlineData("abs(y) + 10*floor(x/y) + 100*ceil(x/y)", -118)]
    [InlineData("round(x - 0.5) + 10*round(y - 0.5) + round(0.49999999999999994)", -27)]
    [InlineData("sign(y) + 10*sign(x) + 100*sign(x - 3)", 9)]
    [InlineData("min(x, 1, y) + 10*max(y, x)", 28)]
    [InlineData("hypot(x, 4, 12) + hypot(x*2^700, 2^702)/2^700", 18)]
    [InlineData("mod(y, x) + 10*mod(x, y) + 100*mod(1e22, x)", 91)]
    [InlineData("min(sqrt(y), x)", double.NaN)]
    [InlineData("max(x, log(y))", double.NaN)]
    public void Computes_exactly(string formula, double expected) =>
        Assert.Equal(expected, Of(formula).At(3, -2, 4, 0));

    [Theory]
    [MemberData(nameof(Functions))]
    public void Knows_the_usual_functions(string formula, double expected)
    {
        Assert.Equal(expected, Of(formula).At(3, -2, 4, 0), 1e-13);
        Of(formula).AssertLanesEqualSinglePoints();
    }

    [Fact]
    public void A_variable_hides_a_constant() =>
        Assert.Equal(13, Read("formula: e^2 + pi", Variable.Integer("e", 0, 5), Variable.Integer("pi", 0, 5)).At(3, 4));

    [Fact]
    public void Folds_constants_and_shares_equal_terms()
    {
        var graph = new FormulaGraph();
        new FormulaParser("sin(x*y) + sin(x*y)/(2^3 + cos(0))", new(Variables), graph).Value();
        Assert.Equal(
            [Operation.Multiply, Operation.Sin, Operation.Divide, Operation.Add],
            graph.Terms.Select(term => term.Operation).OfType<Operation>()
        );
    }

    [Fact]
    public void Further_names_are_inputs_after_the_variables()
    {
        var (graph, value) = (new FormulaGraph(), new Lanes[1]);
        var term = new FormulaParser("x*[load [kN]]", new(Variables[..1], ["time", "load [kN]"]), graph).Value();
        new CompiledFormulas(graph, [term]).Evaluate([LaneMath.All(2), LaneMath.All(3), LaneMath.All(5)], value);
        Assert.Equal(LaneMath.All(10), value[0]);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(500)]
    public void Rastrigin_written_out_equals_the_benchmark(int dimension)
    {
        var builtin = BuiltinStudy.Read("rastrigin", $"dimension: {dimension}");
        var written = Read(
            "formula: " + string.Join(" + ", builtin.Variables.Select(x => $"{x.Name}^2 - 10*cos(2*pi*{x.Name}) + 10")),
            [.. builtin.Variables]
        );
        Assert.All(builtin.RandomPoints(10), point => Assert.Equal(builtin.At(point), written.At(point), 1e-9));
        written.AssertLanesEqualSinglePoints();
    }

    [Fact]
    public void Takes_100000_terms() =>
        Assert.Equal(250_000, Of(string.Join("+", Enumerable.Repeat("x-y", 50_000))).At(3, -2, 4, 0));

    [Theory]
    [InlineData("(", ")")]
    [InlineData("abs(", ")")]
    [InlineData("x^", "")]
    public void Nests_200_deep_and_no_more(string before, string after)
    {
        string Nest(int depth) =>
            string.Concat([.. Enumerable.Repeat(before, depth), "x", .. Enumerable.Repeat(after, depth)]);
        Assert.Equal(1, Of(Nest(200)).At(1, 0, 0, 0));
        Assert.Contains("more than 200 deep", Assert.Throws<InputException>(() => Of(Nest(201))).Message);
    }

    [Fact]
    public void Computes_objectives_and_constraints_together()
    {
        var problem = Read(
            """
            objectives: [{name: area, goal: maximize, formula: x*y}, {formula: x*y + 1}]
            constraints: [x + y <= 4, x*y = 2, 0 ≤ x ≤ 1, y >= x]
            tolerance: 0.01
            """,
            Variables
        );
        var outcome = problem.Evaluate([3, -2, 4, 0]);
        Assert.Equal([new("area", Goal.Maximize), new("f2")], problem.Objectives);
        Assert.Equal(
            [new("x + y <= 4"), Constraint.Equality("x*y = 2", 0.01), new("0 ≤ x"), new("x ≤ 1"), new("y >= x")],
            problem.Constraints
        );
        Assert.Equal([-6, -5], outcome.Values);
        Assert.Equal([-3, -8, -3, 2, 5], outcome.Constraints);
    }

    [Fact]
    public void A_tie_breaks_only_a_strict_comparison()
    {
        var problem = Read("formula: x\nconstraints: [x < 3, x > 3, x <= 3, x < 4]", Variables);
        Assert.Equal(
            [true, true, false, false],
            problem.Constraints.Zip(problem.Evaluate([3, 0, 0, 0]).Constraints, (constraint, value) =>
                constraint.Violation(value) > 0
            )
        );
    }

    [Theory]
    [InlineData("2x", 2, "write 2*x")]
    [InlineData("x(y + 1)", 2, "write x*(")]
    [InlineData("1 + xy", 5, "write x*y")]
    [InlineData("x + aloy", 5, "did you mean 'alloy'")]
    [InlineData("x + flow rate", 5, "write [flow rate]")]
    [InlineData("2*[x + y]", 3, "group with ( and )")]
    [InlineData("sqr(x)", 1, "did you mean 'sqrt'")]
    [InlineData("sin x", 1, "write sin(...)")]
    [InlineData("atan2(x)", 1, "takes 2 arguments, but has 1")]
    [InlineData("x*(y + 1", 3, "never closed")]
    [InlineData("x*[y", 3, "never closed")]
    [InlineData("x)", 2, "closes nothing")]
    [InlineData("x +", 4, "ends too early")]
    [InlineData("x + * y", 5, "must come before '*'")]
    [InlineData("1,5*x", 2, "decimals with a point")]
    [InlineData("x % 2", 3, "mod(a, b)")]
    [InlineData("1e999*x", 1, "not a finite number")]
    [InlineData("y = x^2", 3, "write the value alone")]
    [InlineData("2*alloy", 3, "choice between texts")]
    public void Names_the_column_and_the_cure(string formula, int column, string cure)
    {
        var message = Assert.Throws<InputException>(() => Of(formula)).Message;
        Assert.StartsWith(Invariant($"study.yaml:1: column {column} of '{formula}': "), message);
        Assert.Contains(cure, message);
    }

    [Theory]
    [InlineData("formula: x\nconstraints: [x + y]", "needs a comparison")]
    [InlineData("formula: x\nconstraints: [x != y]", "abs(a - b)")]
    [InlineData("formula: x\nconstraints: [x > 0 and y > 0]", "each constraint on its own")]
    [InlineData("formula: x\ngoal: maxmize", "did you mean 'maximize'")]
    [InlineData("formula: x\ntolerance: -1", "at least 0")]
    [InlineData("objectives: [{formula: y}]\nformula: x", "beside 'objectives'")]
    [InlineData("\nobjectives: []", "at least one")]
    [InlineData("objectives: [{name: a, formula: x},\n {name: a, formula: y}]", "two objectives are named 'a'")]
    public void Names_the_line_of_other_mistakes(string problem, string cure)
    {
        var mistake = Assert.Throws<InputException>(() => Read(problem, Variables));
        Assert.Equal(2, mistake.Line);
        Assert.Contains(cure, mistake.Message);
    }

    private static FormulaProblem Of(string formula) => Read($"formula: '{formula}'", Variables);

    private static FormulaProblem Read(string problem, params Variable[] variables) =>
        FormulaProblem.Read(StudyValue.Parse(problem), variables);
}
