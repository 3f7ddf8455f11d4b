using BenchmarkDotNet.Attributes;
using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Kernels;

/// <summary>The test functions in 30 dimensions, for each point.</summary>
public class Landscapes
{
    private readonly LaneMatrix _points = new(rows: 8, columns: 30);
    private Landscape? _landscape;

    [Params("rastrigin", "ackley", "griewank", "rosenbrock")]
    public string Function { get; set; } = "";

    [GlobalSetup]
    public void Scatter()
    {
        var (benchmark, random) = (
            Benchmark.All.Single(benchmark => benchmark.Name == Function),
            LaneRandom.For(key: 1, particles: 8)[0]
        );
        foreach (ref var coordinate in _points[0])
            coordinate = random.Signed() * benchmark.Max;
        _landscape = benchmark.In(_points.Columns);
    }

    [Benchmark(OperationsPerInvoke = 8)]
    public Lanes Evaluate() => _landscape!(_points[0]);
}
