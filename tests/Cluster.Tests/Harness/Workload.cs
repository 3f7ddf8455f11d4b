using System.Collections.Concurrent;
using Dunlin.Brake;

namespace Dunlin.Cluster.Tests;

/// <summary>
/// A study without its name. Under a new name a cluster runs it afresh, and must give the same results. The first half
/// of its trials are quick, and the others can be <see cref="BrakedProblem">braked</see>.
/// </summary>
internal sealed record Workload(string Algorithm = "hpsowm")
{
    /// <summary>Of each half: more than any test has slots.</summary>
    public const int Trials = 6;

    private static readonly ConcurrentDictionary<Workload, Lazy<Task<string>>> Known = new();

    public static Workload Islands { get; } = new("{use: hpsowm, islands: {count: 3, every: 75}}");

    public string Text(string name) =>
        $"{{name: {name}, trials: {Trials}, problems: [{{builtin: rastrigin, stop: {{iterations: 200}}}}, {BrakedProblem.Text}], algorithm: {Algorithm}}}";

    /// <summary>The <c>results</c> of <c>dunlin run</c> on one machine, which is run once for all tests.</summary>
    public Task<string> Alone() => Known.GetOrAdd(this, _ => new(RunAlone)).Value;

    private async Task<string> RunAlone()
    {
        using var folder = new TemporaryFolder();
        return (
            await DunlinProcess.Run(
                folder.Path,
                "run",
                folder.Write("study.yaml", Text("alone")),
                "--slots",
                "1",
                "--json"
            )
        ).Json()["results"]!.ToJsonString();
    }
}
