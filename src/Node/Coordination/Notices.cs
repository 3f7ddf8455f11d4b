using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>The last few things that a study's user has been told. They are never stored.</summary>
internal sealed class Notices
{
    private const int Most = 20;
    private readonly List<Notice> _notices = [];

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Notice> All => _notices;

    public static Notice Now(string text) =>
        new() { Time = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds(), Text = text };

    /// <summary>A notice that is heard again changes nothing, and nor does a warning that stands already.</summary>
    public void Add(IEnumerable<Notice> notices)
    {
        foreach (var notice in notices.Where(notice => !_notices.Any(known => Repeats(notice, known))))
            _notices.Add(notice);
        _notices.RemoveRange(0, Math.Max(0, _notices.Count - Most));
    }

    public void Clear() => _notices.Clear();

    private static bool Repeats(Notice notice, Notice known) =>
        notice.Text == known.Text
        && (notice.Time == known.Time || notice.Text.StartsWith("warning:", StringComparison.Ordinal));
}
