using BenchmarkDotNet.Attributes;
using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Kernels;

/// <summary>A whole trial on the 30-dimensional sphere, for each evaluation. The function costs little, so this is the swarm's own time.</summary>
[MemoryDiagnoser]
public class Swarms
{
    private const int Particles = 50,
        Iterations = 1000;
    private readonly Problem _sphere = Builtins
        .All.Single(builtin => builtin.Name == "sphere")
        .Read(StudyValue.Parse("dimension: 30"));

    [Params("pso-cfa", "hpsowm", "hpso-tvac", "lbest-pso", "fips", "clpso")]
    public string Preset { get; set; } = "";

    [Benchmark(OperationsPerInvoke = Particles * (Iterations + 1))]
    public TrialResult Trial() =>
        new Search(
            _sphere,
            Algorithm.Named(Preset).With("particles", Particles),
            new() { Stop = new() { Iterations = Iterations } }
        ).Run();
}
