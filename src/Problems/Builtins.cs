using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>A key that a built-in problem takes. An empty default means that the key is required.</summary>
internal sealed record ProblemOption(string Name, string Meaning, string Default);

/// <summary>A problem that a study names with <c>builtin</c>. <paramref name="Read"/> gets the problem's mapping.</summary>
internal sealed record Builtin(string Name, string Summary, IReadOnlyList<ProblemOption> Options, Func<StudyValue, Problem> Read);

/// <summary>Every built-in problem.</summary>
internal static class Builtins
{
    public static IReadOnlyList<Builtin> All { get; } =
    [
        .. Benchmark.All.Select(benchmark => benchmark.AsBuiltin()),
        .. TradeOff.Builtins,
        DispatchProblem.Builtin,
        SecurePowerFlow.Builtin,
        VoltVarProblem.Builtin,
        NeuralModel.Builtin,
        NeuralController.Builtin,
        EngineProblem.Builtin,
        WorkflowProblem.Builtin,
    ];
}
