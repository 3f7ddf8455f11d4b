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

    /// <summary>Whether it has as many numbers as an earlier evaluation, and no gap that the earlier one did not have.</summary>
    public bool HasShapeOf(Evaluation earlier)
    {
        // Only what is lacking or not finite can make a study refuse an evaluation that ran to its end.
        static IEnumerable<(string Source, bool IsAbsent)> Gaps(Evaluation evaluation) =>
            evaluation
                .Readings?.Outputs.Where(output => output.HasAbsence || !double.IsFinite(output.Value))
                .Select(output => (output.Source, output.HasAbsence))
            ?? [];
        return HasRunToEnd
            && earlier.HasRunToEnd
            && (Values.Count, Constraints.Count) == (earlier.Values.Count, earlier.Constraints.Count)
            && (Readings?.ReplyFailure ?? "") == (earlier.Readings?.ReplyFailure ?? "")
            && !Gaps(this).Except(Gaps(earlier)).Any();
    }

    /// <summary>
    /// A failure for lack of an output, as the success that a study without that output would have had. It is null if nothing
    /// is absent, or if what was found is not sound.
    /// </summary>
    public Evaluation? WithoutAbsentOutputs()
    {
        var found = Readings?.Outputs.Where(output => !output.HasAbsence).ToList() ?? [];
        var isSound = found.Count + Values.Count > 0 && found.TrueForAll(output => double.IsFinite(output.Value));
        if (Readings is null || found.Count == Readings.Outputs.Count || !isSound)
            return null;
        var success = new Evaluation(this) { Errors = "" };
        success.ClearFailure();
        success.Readings.Outputs.Clear();
        success.Readings.Outputs.Add(found);
        return success;
    }
}
