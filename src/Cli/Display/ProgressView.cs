using System.Diagnostics;
using Dunlin.Messages;
using Dunlin.Problems;
using Spectre.Console;

namespace Dunlin.Cli;

/// <summary>Progress on standard error: a bar on a terminal, and otherwise a line now and then.</summary>
internal static class ProgressView
{
    public static Task<T> ShowAsync<T>(string name, Func<Action<StudyStatus>, Task<T>> work) =>
        Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") is "dumb"
            ? ShowLinesAsync(UserText.Printable(name), work)
            : ShowBarAsync(UserText.Printable(name), work);

    public static string Describe(StudyStatus status) =>
        $"{status.Done:N0}/{status.Total:N0} trials"
        + (status.HasBest ? $", best {SolutionView.Rounded(status.Best, digits: 8)}" : "")
        + (status.HasSecondsLeft ? $", {Duration(status.SecondsLeft)} left" : "");

    private static string Duration(double seconds) =>
        seconds switch
        {
            < 100 => $"{seconds:F0} s",
            < 6000 => $"{seconds / 60:F0} min",
            < 172_800 => $"{seconds / 3600:F1} h",
            _ => $"{seconds / 86_400:F1} days",
        };

    private static Task<T> ShowLinesAsync<T>(string name, Func<Action<StudyStatus>, Task<T>> work)
    {
        // Lines grow rarer, so that a run of days leaves a log that can be read.
        var (clock, next) = (Stopwatch.StartNew(), 5.0);
        return work(status =>
        {
            if (clock.Elapsed.TotalSeconds < next)
                return;
            next = clock.Elapsed.TotalSeconds + Math.Clamp(next / 4, 5, 600);
            Console.Error.WriteLine($"{name}: {Describe(status)}");
        });
    }

    private static Task<T> ShowBarAsync<T>(string name, Func<Action<StudyStatus>, Task<T>> work) =>
        AnsiConsole
            .Create(new() { Out = new AnsiConsoleOutput(Console.Error) })
            .Progress()
            .AutoClear(true)
            .Columns(
                new ProgressBarColumn { Width = 24 },
                new PercentageColumn(),
                new TaskDescriptionColumn { Alignment = Justify.Left }
            )
            .StartAsync(bars =>
            {
                var bar = bars.AddTask(Markup.Escape(name), maxValue: 1);
                return work(status =>
                {
                    bar.Value = status.Progress / Math.Max(1, status.Total);
                    bar.Description = Markup.Escape($"{name}: {Describe(status)}");
                });
            });
}
