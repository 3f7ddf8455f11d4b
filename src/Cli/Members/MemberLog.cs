using Microsoft.Extensions.Logging;

namespace Dunlin.Cli;

/// <summary>A member's log, on standard error: lines on a terminal, and otherwise a JSON object for each event.</summary>
internal static class MemberLog
{
    public static void AddTo(ILoggingBuilder logging)
    {
        const string Time = "yyyy-MM-ddTHH:mm:ss.fffZ";
        if (Console.IsErrorRedirected)
            logging.AddJsonConsole(json => (json.TimestampFormat, json.UseUtcTimestamp) = (Time, true));
        else
            logging.AddSimpleConsole(plain =>
                (plain.TimestampFormat, plain.UseUtcTimestamp, plain.SingleLine) = ($"{Time} ", true, true)
            );
        logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);

        // Akka warns several times a second for as long as a member is away, which the roster says once.
        var isVerbose = Environment.GetEnvironmentVariable("DUNLIN_LOG") == "verbose";
        logging.AddFilter(
            (category, level) =>
                category?.StartsWith("Dunlin", StringComparison.Ordinal) == true
                    ? level >= LogLevel.Information
                    : level >= (isVerbose ? LogLevel.Warning : LogLevel.Critical)
        );
    }
}
