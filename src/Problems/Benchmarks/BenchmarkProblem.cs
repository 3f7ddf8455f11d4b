using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>A benchmark in one dimension, within some bounds.</summary>
internal sealed class BenchmarkProblem(IEnumerable<Variable> variables, Landscape landscape, bool isNoisy)
    : LaneProblem(variables)
{
    internal override void Evaluate(in PointBlock block)
    {
        block.Values[0] = landscape(block.Points);
        if (isNoisy)
            block.Values[0] += block.Noise();
    }
}
