namespace Dunlin.Messages;

internal sealed partial class Evaluation
{
    /// <summary>Whether the simulator ended by itself and was read. A crash or a timeout is the same failure to every study.</summary>
    public bool HasRunToEnd => Values.Count > 0 || Readings is not null;

    /// <summary>Whether all was looked for that a study needs: these outputs, and the reply unless it ignores that.</summary>
    public bool Covers(IReadOnlyCollection<string> sources, bool ignoresReply)
    {
        if (!HasRunToEnd)
            return true;
        if (Readings is null)
            return sources.Count == 0;
        return (ignoresReply || Readings.ReplyWasRead)
            && !sources.Except(Readings.Outputs.Select(output => output.Source)).Any();
    }
}
