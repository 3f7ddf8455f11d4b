namespace Dunlin.Cli;

/// <summary>What the user is told of a report that has been written.</summary>
internal static class ReportView
{
    public static void Warn(IEnumerable<string> troubles)
    {
        foreach (var trouble in troubles.Distinct())
            Terminal.Note($"warning: a part of the report could not be drawn: {trouble}");
    }
}
