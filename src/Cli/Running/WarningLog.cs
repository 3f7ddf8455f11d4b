using Dunlin.Problems;
using Microsoft.Extensions.Logging;

namespace Dunlin.Cli;

/// <summary>The log of a run on one machine: what the user should know, as plain lines on standard error.</summary>
internal sealed class WarningLog : ILoggerProvider, ILogger
{
    public static void AddTo(ILoggingBuilder logging) => logging.AddProvider(new WarningLog());

    public ILogger CreateLogger(string categoryName) => this;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        // The store's own complaints are left out: the run ends with one clear message about them.
        var source = (state as IEnumerable<KeyValuePair<string, object?>>)?.FirstOrDefault(pair => pair.Key == "LogSource").Value?.ToString();
        if (IsEnabled(logLevel) && source?.Contains("/user/", StringComparison.Ordinal) == true)
            Console.Error.WriteLine(UserText.Printable($"warning: {formatter(state, exception)}"));
    }

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Dispose()
    {
    }
}
