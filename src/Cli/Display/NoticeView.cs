using Dunlin.Seed;

namespace Dunlin.Cli;

/// <summary>Shows each of a study's notices once, a line at a time.</summary>
internal sealed class NoticeView(Action<string> showLine)
{
    private IReadOnlyList<NoticeSummary> _shown = [];

    public void ShowNew(StudySummary status)
    {
        if (status.Notices is not { } notices)
            return;
        foreach (var line in notices.Except(_shown).SelectMany(notice => notice.Text.Split('\n')))
            showLine(line);
        _shown = notices;
    }
}
