using System.Runtime.Intrinsics;

namespace Dunlin.Engine.Tests;

public class LaneMathTests
{
    private static readonly double[] Special =
    [
        .. new[]
        {
            0,
            double.Epsilon,
            2.2250738585072014e-308,
            1e-200,
            0.25,
            0.5,
            Math.BitDecrement(1),
            1,
            Math.BitIncrement(1),
            2,
            3,
            20,
            Math.PI / 2,
            Math.PI,
            709.78,
            709.79,
            710.4,
            710.5,
            745.1,
            745.2,
            1L << 40,
            (1L << 53) - 1,
            1L << 53,
            1e22,
            double.MaxValue,
            double.PositiveInfinity,
            double.NaN,
        }.SelectMany(x => new[] { x, -x }),
    ];

    private static readonly Dictionary<string, Function> Functions = new()
    {
        ["sin"] = Unary(LaneMath.Sin, LaneMath.Sin, Math.Sin, 3),
        ["cos"] = Unary(LaneMath.Cos, LaneMath.Cos, Math.Cos, 3),
        ["tan"] = Unary(LaneMath.Tan, LaneMath.Tan, Math.Tan, 5),
        ["sin-turns"] = Unary(
            LaneMath.SinTurns,
            LaneMath.SinTurns,
            x => double.SinPi(2 * (x % 1)),
            4,
            signedZero: false
        ),
        ["cos-turns"] = Unary(
            LaneMath.CosTurns,
            LaneMath.CosTurns,
            x => double.CosPi(2 * (x % 1)),
            4,
            signedZero: false
        ),
        ["atan"] = Unary(LaneMath.Atan, LaneMath.Atan, Math.Atan, 3),
        ["asin"] = Unary(LaneMath.Asin, LaneMath.Asin, Math.Asin, 4),
        ["acos"] = Unary(LaneMath.Acos, LaneMath.Acos, Math.Acos, 4),
        ["exp"] = Unary(LaneMath.Exp, LaneMath.Exp, Math.Exp, 1),
        ["sinh"] = Unary(LaneMath.Sinh, LaneMath.Sinh, Math.Sinh, 3),
        ["cosh"] = Unary(LaneMath.Cosh, LaneMath.Cosh, Math.Cosh, 3),
        ["tanh"] = Unary(LaneMath.Tanh, LaneMath.Tanh, Math.Tanh, 4),
        ["log"] = Unary(LaneMath.Log, LaneMath.Log, Math.Log, 1),
        ["log2"] = Unary(LaneMath.Log2, LaneMath.Log2, Math.Log2, 1),

        // The C library's own error in these two reaches 2 and 3 ulp; exact cases are tested below.
        ["log10"] = Unary(LaneMath.Log10, LaneMath.Log10, Math.Log10, 2),
        ["cbrt"] = Unary(LaneMath.Cbrt, LaneMath.Cbrt, Math.Cbrt, 3),
        ["atan2"] = new(LaneMath.Atan2, LaneMath.Atan2, Math.Atan2, 3),
        ["pow"] = new(LaneMath.Pow, LaneMath.Pow, Math.Pow, 1),
    };

    public static TheoryData<string> Names => [.. Functions.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Is_within_its_stated_error_over_the_whole_range(string name)
    {
        var function = Functions[name];
        foreach (var (x, y) in Arguments().Concat(SteepPowers()))
        {
            var (expected, actual) = (function.Reference(x, y), function.OfNumber(x, y));
            if (!function.SignedZero)
                (expected, actual) = (expected + 0, actual + 0);
            var agrees =
                double.IsFinite(expected) && double.IsFinite(actual)
                    ? Int128.Abs((Int128)Bits(expected) - Bits(actual)) <= function.Ulps
                    : expected.Equals(actual);
            if (!agrees)
                Assert.Fail($"{name}({x:R}, {y:R}) is {actual:R}, not {expected:R}");
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_lane_has_the_bits_of_the_single_number(string name)
    {
        var function = Functions[name];
        foreach (var block in Arguments().Take(16_000).Chunk(Lanes.Count))
        {
            var lanes = function.OfLanes(
                Vector512.Create([.. block.Select(pair => pair.X)]),
                Vector512.Create([.. block.Select(pair => pair.Y)])
            );
            Assert.Equal(
                block.Select(pair => Bits(function.OfNumber(pair.X, pair.Y))),
                block.Select((_, lane) => Bits(lanes[lane]))
            );
        }
    }

    [Fact]
    public void Gives_the_same_bits_on_every_processor()
    {
        var digest = 0UL;
        foreach (var (_, function) in Functions.OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            foreach (var (x, y) in Arguments().Take(16_000))
                digest = RandomStream.Mix(digest ^ (ulong)Bits(function.OfNumber(x, y)));
        }

        Assert.Equal(17938289538608370826UL, digest);
    }

    [Fact]
    public void Exact_results_are_exact()
    {
        Assert.Equal(
            [1, 1, -1, 1, 1],
            [LaneMath.Cos(0), LaneMath.Sin(Math.PI / 2), LaneMath.Cos(Math.PI), LaneMath.Exp(0), LaneMath.Cosh(0)]
        );
        Assert.Equal([1, 0, -1, 0], new[] { 7, 7.25, 7.5, 7.75 }.Select(LaneMath.CosTurns));
        Assert.Equal([0, 1, 0, -1], new[] { 7, 7.25, 7.5, 7.75 }.Select(LaneMath.SinTurns));
        for (var twos = -1074; twos < 1024; twos++)
            Assert.Equal((twos, Math.ScaleB(1, twos)), (LaneMath.Log2(Math.ScaleB(1, twos)), LaneMath.Pow(2, twos)));
        for (var (tens, power) = (0, 1.0); tens <= 22; tens++, power *= 10)
            Assert.Equal((tens, power), (LaneMath.Log10(power), LaneMath.Pow(10, tens)));
        for (var x = -2000.0; x < 2000; x++)
            Assert.Equal(
                (x, x * x * x, Math.Abs(x)),
                (LaneMath.Cbrt(x * x * x), LaneMath.Pow(x, 3), LaneMath.Pow(x * x, 0.5))
            );
    }

    // No double is closer to a multiple of π/2. The value is mpmath's; the GNU C library misses it by 8 ulp.
    [Fact]
    public void Reduces_the_hardest_angle() =>
        Assert.Equal(-4.687165924254628e-19, LaneMath.Cos(Math.ScaleB(6381956970095103, 797)));

    private static long Bits(double x) => BitConverter.DoubleToInt64Bits(double.IsNaN(x) ? double.NaN : x);

    private static IEnumerable<(double X, double Y)> Arguments()
    {
        var random = new RandomStream(1);
        return Special
            .SelectMany(x => Special.Select(y => (x, y)))
            .Concat(Enumerable.Range(0, 100_000).Select(_ => (Draw(), Draw())));

        double Draw() =>
            random.Below(6) switch
            {
                0 => BitConverter.UInt64BitsToDouble(random.Next()),
                1 => Math.ScaleB(random.Uniform(-1, 1), random.Below(120) - 60),
                2 => random.Uniform(-760, 760),
                3 => random.Below(200) - 100,
                4 => random.Below(1_000_000) * (Math.PI / 2),
                _ => random.Uniform(-2, 2),
            };
    }

    // Powers near overflow and underflow show the error of the logarithm most.
    private static IEnumerable<(double X, double Y)> SteepPowers()
    {
        var random = new RandomStream(2);
        return Enumerable
            .Range(0, 50_000)
            .Select(_ => random.Uniform(0.5, 2))
            .Select(x => (x, random.Uniform(-745, 710) / Math.Log(x)));
    }

    private static Function Unary(
        Func<Lanes, Lanes> ofLanes,
        Func<double, double> ofNumber,
        Func<double, double> reference,
        int ulps,
        bool signedZero = true
    ) => new((x, _) => ofLanes(x), (x, _) => ofNumber(x), (x, _) => reference(x), ulps, signedZero);

    private sealed record Function(
        Func<Lanes, Lanes, Lanes> OfLanes,
        Func<double, double, double> OfNumber,
        Func<double, double, double> Reference,
        int Ulps,
        bool SignedZero = true
    );
}
