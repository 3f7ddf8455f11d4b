using System.Collections.Concurrent;
using System.Text.Json.Nodes;

namespace Dunlin.Cluster.Tests;

/// <summary>A study without its name. Under a new name a cluster runs it afresh, and must give the same results.</summary>
internal sealed record Workload(string Algorithm = "hpsowm", int Iterations = 6_000, int Trials = 24)
{
    private static readonly ConcurrentDictionary<Workload, Lazy<Task<JsonNode>>> Known = new();

    public static Workload Islands { get; } = new("{use: hpsowm, islands: {count: 3, every: 50}}", Iterations: 1_500, Trials: 12);

    public string Text(string name) =>
        $"{{name: {name}, trials: {Trials}, problem: {{builtin: rastrigin, dimension: 100}}, algorithm: {Algorithm}, stop: {{iterations: {Iterations}}}}}";

    /// <summary>The <c>results</c> of <c>dunlin run</c> on one machine, which is run once for all tests.</summary>
    public async Task<JsonNode> Alone() => (await Known.GetOrAdd(this, _ => new(RunAlone)).Value).DeepClone();

    private async Task<JsonNode> RunAlone()
    {
        using var folder = new TemporaryFolder();
        return (await DunlinProcess.Run(folder.Path, "run", folder.Write("study.yaml", Text("alone")), "--slots", "1", "--json")).Json()["results"]!.DeepClone();
    }
}
