using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>A problem that a study names with <c>builtin</c>. <paramref name="Read"/> gets the problem's mapping.</summary>
internal sealed record Builtin(
    string Name,
    string Summary,
    IReadOnlyList<StudyKey> Options,
    Func<StudyValue, Problem> Read
);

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
