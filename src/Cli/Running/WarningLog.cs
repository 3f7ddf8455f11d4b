using Dunlin.Node;
using Dunlin.Problems;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dunlin.Cli;

/// <summary>The log of a run on one machine: what the user should know, as plain lines on standard error.</summary>
internal sealed class WarningLog : ILoggerProvider, ILogger
{
    public static void AddTo(ILoggingBuilder logging) => logging.AddProvider(new WarningLog());

    public ILogger CreateLogger(string categoryName) => categoryName == "Dunlin" ? this : NullLogger.Instance;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    )
    {
        // The run ends with one clear message about the store.
        if (IsEnabled(logLevel) && eventId.Name != nameof(MemberEvents.StoreFailed))
            Console.Error.WriteLine(UserText.Printable($"warning: {formatter(state, exception)}"));
    }

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Dispose() { }
}
