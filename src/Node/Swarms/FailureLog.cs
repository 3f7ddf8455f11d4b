using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>The last few reasons why evaluations failed, newest first. A note is never changed, so it can be sent as it is.</summary>
internal sealed class FailureLog
{
    public const int Most = 20;
    private readonly List<FailureNote> _notes = [];

    public IReadOnlyList<FailureNote> Notes => _notes;

    /// <summary>Counts one more failure of a swarm.</summary>
    public void Count(Job job, string reason, string printed)
    {
        var note = new FailureNote
        {
            Key = job.Key,
            Trial = job.Trial,
            Reason = reason,
            Printed = printed,
        };
        note.Count = 1 + (Find(note)?.Count ?? 0);
        Add(note);
    }

    /// <summary>Takes a running total. One that is heard again changes nothing.</summary>
    public void Add(FailureNote note)
    {
        if (Find(note) is { } known)
        {
            if (known.Count >= note.Count)
                return;
            _notes.Remove(known);
        }

        _notes.Insert(0, note);
        if (_notes.Count > Most)
            _notes.RemoveAt(Most);
    }

    private FailureNote? Find(FailureNote note) =>
        _notes.Find(known => (known.Key, known.Trial, known.Reason) == (note.Key, note.Trial, note.Reason));
}
