using System.Text.RegularExpressions;
using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Problems;

internal enum ProgramMode
{
    Once,
    Stream,
    Dakota,
}

/// <summary>A program that is ready to start.</summary>
/// <param name="Folder">Its folder, which has been filled.</param>
/// <param name="Command">The program and its arguments.</param>
/// <param name="Settings">What it gets in its environment.</param>
internal sealed record Launch(
    string Folder,
    IReadOnlyList<string> Command,
    IReadOnlyList<(string Name, string Value)> Settings
);

/// <summary>How a study calls its program.</summary>
internal sealed class ProgramCall
{
    public ProgramCall(StudyValue problem, ProgramMode mode, ProgramInputs inputs, DakotaDriver? dakota)
    {
        Mode = mode;
        Inputs = inputs;
        Dakota = dakota;
        Keep = KeepRule.Read(problem);
        Queue = QueueSettings.Read(problem);
        Timeout = TimeoutOf(problem, Queue);
        TimedOut = Outcome.Failed(Invariant($"the program timed out after {Timeout.TotalSeconds} s"));
        Retries = (int)(problem.Optional("retries")?.WholeNumber(0, 100) ?? 0);
        if (problem.Optional("read") is { } read)
            Read =
                mode == ProgramMode.Dakota
                    ? throw read.Mistake("a Dakota driver replies in its results file; remove 'read'")
                    : OutputPattern.Expression(read);
        if (mode == ProgramMode.Stream && (Keep != KeepRule.None || Queue is not null))
        {
            var needsFolder = problem.Required(Queue is null ? "keep" : "queue");
            throw needsFolder.Mistake(
                $"a 'stream' program evaluates many points in one run; remove {needsFolder.Label}, or use 'mode: once'"
            );
        }

        Outside = new(inputs.IsShipped ? null : inputs.Program, [.. inputs.Words.Skip(1)], TimeProvider.System);
    }

    public static IReadOnlyList<string> Modes { get; } = ["once", "stream", "dakota"];

    public ProgramMode Mode { get; }

    public ProgramInputs Inputs { get; }

    /// <summary>Null in the other modes.</summary>
    public DakotaDriver? Dakota { get; }

    public KeepRule Keep { get; }

    /// <summary>Null if the program runs in a slot.</summary>
    public QueueSettings? Queue { get; }

    /// <summary>The study's <c>timeout</c>, or the time limit of its jobs if that is shorter.</summary>
    public TimeSpan Timeout { get; }

    /// <summary>The failure of an attempt that passes the timeout.</summary>
    public Outcome TimedOut { get; }

    public int Retries { get; }

    public Regex? Read { get; }

    public OutsidePrograms Outside { get; }

    public static ProgramMode ModeOf(StudyValue problem)
    {
        var mode = Enum.Parse<ProgramMode>(problem.Optional("mode")?.Choice(Modes) ?? "once", ignoreCase: true);
        return mode != ProgramMode.Dakota && problem.Optional("dakota") is { } options
            ? throw options.Mistake("'dakota' is for a Dakota driver; add 'mode: dakota', or remove it")
            : mode;
    }

    /// <summary>Fills a fresh folder for a point.</summary>
    public Launch Prepare(string folder, SimulationOrder order, ReusedCopies? copies, ProgramTrace? trace)
    {
        Inputs.CopyTo(folder, order, copies);
        var launch = new Launch(
            folder,
            Inputs.Command(folder, order.Point, order.Seed),
            order.Seed is { } seed ? [(Noise.SeedVariable, Invariant($"{seed}"))] : []
        );
        launch = Dakota?.Prepare(launch, order, trace) ?? launch;
        if (trace is null)
            return launch;
        trace("command", $"[{string.Join(", ", launch.Command.Select(PointText.Quoted))}]");
        foreach (var (place, file) in Inputs.Files.Templates)
            trace($"template {place}", file.Template.Fill(order.Point, order.Seed).TrimStart('\uFEFF'));
        if (order.Seed is not null)
            trace("environment", Invariant($"{Noise.SeedVariable}={order.Seed}"));
        return launch;
    }

    private static TimeSpan TimeoutOf(StudyValue problem, QueueSettings? queue)
    {
        var longest = TimeSpan.FromDays(49);
        var given = problem.Optional("timeout");
        var timeout = given?.Duration();
        if (timeout > longest)
            throw given!.MustBe("at most 49d", "remove it to wait for ever");
        var shortest = new[] { timeout, queue?.TimeLimit }.Min();
        return shortest <= longest ? shortest.Value : System.Threading.Timeout.InfiniteTimeSpan;
    }
}
