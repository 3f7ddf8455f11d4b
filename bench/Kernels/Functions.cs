using BenchmarkDotNet.Attributes;
using Dunlin.Engine;

namespace Dunlin.Kernels;

/// <summary>The engine's own mathematics, for each number.</summary>
public class Functions
{
    private readonly Lanes _x = LaneRandom.For(key: 1, particles: 8)[0].Uniform() * 10;

    [Benchmark(OperationsPerInvoke = 8)]
    public Lanes CosTurns() => LaneMath.CosTurns(_x);

    [Benchmark(OperationsPerInvoke = 8)]
    public Lanes Cos() => LaneMath.Cos(_x);

    [Benchmark(OperationsPerInvoke = 8)]
    public Lanes Exp() => LaneMath.Exp(_x);

    [Benchmark(OperationsPerInvoke = 8)]
    public Lanes Log() => LaneMath.Log(_x);

    [Benchmark(OperationsPerInvoke = 8)]
    public Lanes Pow() => LaneMath.Pow(_x, _x);
}
