using System.Diagnostics;
using Dunlin.Problems;
using Dunlin.Seed;
using Spectre.Console;

namespace Dunlin.Cli;

/// <summary>Progress on standard error: a bar on a terminal, and otherwise a line now and then.</summary>
internal static class ProgressView
{
    private const int MostStandings = 8;

    public static Task<T> ShowAsync<T>(string name, Func<Action<StudySummary>, Task<T>> work) =>
        Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") is "dumb"
            ? ShowLinesAsync(UserText.Printable(name), work)
            : ShowBarAsync(UserText.Printable(name), work);

    public static string Describe(StudySummary status) =>
        $"{status.Progress.Done:N0}/{status.Progress.Total:N0} trials"
        + (status.Best is { } best ? $", best {SolutionView.Rounded(best, digits: 8)}" : "")
        + (status.SecondsLeft is { } seconds ? $", {Duration(seconds)} left" : "");

    private static string Duration(double seconds) =>
        seconds switch
        {
            < 100 => $"{seconds:F0} s",
            < 6000 => $"{seconds / 60:F0} min",
            < 172_800 => $"{seconds / 3600:F1} h",
            _ => $"{seconds / 86_400:F1} days",
        };

    /// <summary>A line for each of the last few pairings that have begun.</summary>
    private static List<string> StandingLines(StudySummary status) =>
        [
            .. (status.Standings ?? [])
                .Where(standing => standing.Evaluations > 0)
                .TakeLast(MostStandings)
                .Select(standing => UserText.Printable(StandingView.Line(standing))),
        ];

    private static Task<T> ShowLinesAsync<T>(string name, Func<Action<StudySummary>, Task<T>> work)
    {
        // Lines grow rarer, so that a run of days leaves a log that can be read.
        var clock = Stopwatch.StartNew();
        var next = 5.0;
        var notices = new NoticeView(Terminal.Note);
        List<string> shown = [];
        return work(status =>
        {
            notices.ShowNew(status);
            if (clock.Elapsed.TotalSeconds < next)
                return;
            next = clock.Elapsed.TotalSeconds + Math.Clamp(next / 4, 5, 600);
            Console.Error.WriteLine($"{name}: {Describe(status)}");
            var lines = StandingLines(status);
            foreach (var line in lines.Except(shown))
                Console.Error.WriteLine($"{name}:   {line}");
            shown = lines;
        });
    }

    private static Task<T> ShowBarAsync<T>(string name, Func<Action<StudySummary>, Task<T>> work)
    {
        var console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error) });
        var notices = new NoticeView(line => console.WriteLine(UserText.Printable(line)));
        List<string> standings = [];
        var progress = console
            .Progress()
            .AutoClear(true)
            .Columns(
                new ProgressBarColumn { Width = 24 },
                new PercentageColumn(),
                new TaskDescriptionColumn { Alignment = Justify.Left }
            );
        progress.RenderHook = (bar, _) => new Rows([bar, .. standings.Select(line => new Text(line))]);
        return progress.StartAsync(bars =>
        {
            var bar = bars.AddTask(Markup.Escape(name), maxValue: 1);
            return work(status =>
            {
                notices.ShowNew(status);
                standings = StandingLines(status);
                bar.Value = status.Progress.Fraction;
                bar.Description = Markup.Escape($"{name}: {Describe(status)}");
            });
        });
    }
}
