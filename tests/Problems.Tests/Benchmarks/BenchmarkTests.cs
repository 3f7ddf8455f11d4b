using System.Globalization;
using static Dunlin.Problems.Tests.BuiltinStudy;

namespace Dunlin.Problems.Tests;

public class BenchmarkTests
{
    // The published minimum with its precision, and the value that Python gives at the point of Matches_its_definition.
    public static TheoryData<string, double, double, double> Known =>
        new()
        {
            { "sphere", 0, 0, 16.955110870740945 },
            { "rosenbrock", 0, 0, 13883.32047551174 },
            { "step", 0, 0, 19 },
            { "schwefel-1.2", 0, 0, 120.26771227690645 },
            { "schwefel-2.21", 0, 0, 1.2790697674418605 },
            { "schwefel-2.22", 0, 0, 19.53488372271515 },
            { "schwefel-2.26", -12569.487, 0.001, -12567.346970190645 },
            { "easom", -1, 0, -0.09979310397118984 },
            { "foxholes", 0.998004, 1e-06, 2.197056343005102 },
            { "kowalik", 0.000307486, 1e-09, 3.8393611480930803 },
            { "schaffer-f6", 0, 0, 0.8657278051322982 },
            { "schaffer-f6-flipped", 0.002455858, 1e-09, 0.5035651173747332 },
            { "six-hump-camel", -1.0316285, 1e-07, 2.2152395920131758 },
            { "hartman-3", -3.8627821, 1e-07, -0.05533073270749433 },
            { "hartman-6", -3.3219952, 1e-07, -9.930099145434117e-11 },
            { "penalized", 0, 0, 2.4387963661493512 },
            { "rastrigin", 0, 0, 299.2998818709298 },
            { "griewank", 0, 0, 0.7816933730712698 },
            { "ackley", 0, 0, 4.449626081101968 },
            { "elliptic", 0, 0, 1187477.0608454174 },
        };

    [Theory]
    [MemberData(nameof(Known))]
    public void Matches_its_definition(string name, double minimum, double precision, double elsewhere)
    {
        var problem = Read(name);
        var optimum = Benchmark.All.Single(benchmark => benchmark.Name == name).OptimumIn(problem.Variables.Count);
        Assert.Equal(minimum, problem.At(optimum), precision);
        Assert.Equal(
            elsewhere,
            problem.At([.. optimum.Select((x, index) => x + (((index * 7 % 11) - 4.5) / 4.3))]),
            1e-12 * Math.Abs(elsewhere)
        );
        problem.AssertLanesEqualSinglePoints();

        var moved = Read(name, "shift: 3\nrotate: {seed: 4}");
        var centre = Placement.ReadShift(
            StudyValue.Parse("3"),
            optimum.Length,
            problem.Variables[0].Min,
            problem.Variables[0].Max
        );
        Assert.Equal(problem.At(optimum), moved.At(centre));
        Assert.Equal(problem.At(optimum), Read(name, "rotate: 4").At(optimum));
        Assert.All(moved.RandomPoints(100), point => Assert.True(moved.At(point) >= minimum - precision));
        moved.AssertLanesEqualSinglePoints();
    }

    [Fact]
    public void Quartic_adds_one_uniform_draw()
    {
        var problem = Read("noisy-quartic", "dimension: 3");
        Assert.InRange(problem.At(0, 0, 0), 0, 1);
        Assert.Equal(1 + (2 * 16) + (3 * 0.0625), problem.At(1, -2, 0.5) - problem.At(0, 0, 0), 1e-12);

        var values = new Lanes[1];
        problem.Evaluate(new Engine.PointBlock(new Lanes[3], values, [], new string?[Lanes.Count], noiseKey: 5));
        Assert.Equal(Lanes.Count, Enumerable.Range(0, Lanes.Count).Select(lane => values[0][lane]).Distinct().Count());
    }

    // From the recipe in docs/problems.md, computed with Python.
    [Theory]
    [InlineData("sphere", "shift: {seed: 2009}", 63487.786640856175)]
    [InlineData("elliptic", "dimension: 10\nshift: {seed: 2011}\nrotate: {seed: 2008}", 1757135933.183933)]
    public void A_seed_gives_the_documented_instance(string name, string options, double atOrigin)
    {
        var problem = Read(name, options);
        Assert.Equal(atOrigin, problem.At(new double[problem.Variables.Count]), 1e-12 * atOrigin);
    }

    [SkippableTheory]
    [InlineData(1, "sphere", "sphere_func_data.txt", "", -450)]
    [InlineData(2, "schwefel-1.2", "schwefel_102_data.txt", "", -450)]
    [InlineData(3, "elliptic", "high_cond_elliptic_rot_data.txt", "rotate: {file: m.txt}", -450)]
    [InlineData(6, "rosenbrock", "rosenbrock_func_data.txt", "bounds: [-100, 100]", 390)]
    [InlineData(9, "rastrigin", "rastrigin_func_data.txt", "", -330)]
    public void Gives_the_official_values_of_CEC_2005(
        int number,
        string name,
        string shift,
        string options,
        double bias
    )
    {
        static string Text(string file) => File.ReadAllText(Repository.Outside($"cec2005/{file}"));
        var problem = Read(
            name,
            $"dimension: 50\nshift: o.txt\n{options}",
            ("o.txt", Text(shift)),
            ("m.txt", Text("elliptic_M_D50.txt"))
        );
        var numbers = Text($"test_data_func{number}.txt")
            .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            .Select(word => double.Parse(word, CultureInfo.InvariantCulture))
            .ToArray();
        Assert.Equal(510, numbers.Length);
        foreach (var (point, value) in numbers.Chunk(50).Zip(numbers[500..]))
            Assert.Equal(value, problem.At(point) + bias, 1e-12 * Math.Abs(value));
    }

    [Fact]
    public void A_shift_does_not_uncover_the_deeper_minima_of_Schwefel_226()
    {
        var problem = Read("schwefel-2.26", "dimension: 1\nshift: o.txt", ("o.txt", "-400"));
        Assert.Equal(-400, Enumerable.Range(-500, 1001).MinBy(x => problem.At(x)));
    }

    [Fact]
    public void The_product_of_Schwefel_222_saturates()
    {
        var problem = Read("schwefel-2.22", "dimension: 1000");
        Assert.Equal(1e300, problem.At([.. Enumerable.Repeat(10.0, 1000)]));
        Assert.Equal(9990, problem.At([.. Enumerable.Repeat(10.0, 999), 0]));
        Assert.Equal(5051, problem.At([.. Enumerable.Repeat(10.0, 500), .. Enumerable.Repeat(0.1, 500)]), 1e-8);
    }

    [Theory]
    [InlineData("easom", "dimension: 30", "'dimension' must be 2 for easom")]
    [InlineData("rosenbrock", "dimension: 1", "from 2 to 100,000")]
    [InlineData("sphere", "bounds: [3, 1]", "swap them")]
    [InlineData("sphere", "bounds: [0, 1e200]", "1e150")]
    [InlineData("sphere", "shift: {sed: 1}", "did you mean 'seed'")]
    [InlineData("sphere", "shift: {seed: 1, file: o.txt}", "exactly one")]
    [InlineData("sphere", "shift: [1, 2]", "{seed: n} or {file: name}")]
    [InlineData("sphere", "shift: o.txt", "needs 30 numbers, but 'o.txt' holds 3")]
    [InlineData("rastrigin", "shift: o.txt\ndimension: 3", "x3 at 30, outside")]
    [InlineData("sphere", "rotate: o.txt\ndimension: 2", "2 rows of 2 numbers")]
    [InlineData("sphere", "rotate: 1\ndimension: 5000", "at most 1,000")]
    public void Names_a_mistake(string name, string options, string expected)
    {
        var mistake = Assert.Throws<InputException>(() => Read(name, options, ("o.txt", "1, 2, 30")));
        Assert.StartsWith("study.yaml:2: ", mistake.Message);
        Assert.Contains(expected, mistake.Message);
    }
}
