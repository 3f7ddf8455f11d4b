namespace Dunlin.Messages;

internal sealed partial class Evaluation
{
    /// <summary>Whether the simulator ended by itself and was read. A crash or a timeout is the same failure to every study.</summary>
    public bool HasRunToEnd => Values.Count > 0 || Readings is not null;

    /// <summary>Whether it can serve a study that reads these outputs.</summary>
    public bool Covers(IReadOnlyCollection<string> sources) =>
        !HasRunToEnd
        || sources.Count == 0
        || !sources.Except(Readings?.Outputs.Select(output => output.Source) ?? []).Any();
}
