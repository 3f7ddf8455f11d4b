namespace Dunlin.Problems;

/// <summary>How likely a process that outlives its program is to add to the reply, from least to most.</summary>
internal enum LeftoverKind
{
    /// <summary>It does nothing by itself: a lone <c>sleep</c>, or a process that waits for another leftover.</summary>
    Harmless,

    /// <summary>It is asleep. It may be a daemon, or it may print later.</summary>
    Asleep,

    /// <summary>It is asleep, but reads from a pipe or has a result file open, so it may hold part of the reply.</summary>
    Relay,

    /// <summary>It runs, or would if the machine let it.</summary>
    Working,
}

/// <summary>A process that outlives its program and could still change the reply.</summary>
/// <param name="Id">The id of the process.</param>
/// <param name="Kind">What it is doing.</param>
/// <param name="IsFamily">Whether Dunlin may end it. A daemon in a session of its own may serve other evaluations.</param>
/// <param name="IsWaitingFilter">Whether it only waits for its input, and so ends by itself when that ends.</param>
/// <param name="WritesResults">Whether it has a result file open for writing.</param>
internal sealed record Leftover(int Id, LeftoverKind Kind, bool IsFamily, bool IsWaitingFilter, bool WritesResults);

/// <summary>One look at the processes that a program has left behind.</summary>
internal sealed class LeftoverSurvey
{
    private readonly LinuxProgram _program;
    private readonly IReadOnlyList<string> _resultFiles;
    private readonly List<ProcessStatus> _candidates;
    private readonly List<ProcessStatus> _family;
    private readonly Dictionary<int, List<(string File, bool IsWritten)>> _files;

    private LeftoverSurvey(LinuxProgram program, IReadOnlyList<string> resultFiles)
    {
        _program = program;
        _resultFiles = resultFiles;

        // Only a process that is no older than the program can have inherited its output.
        var all = ProcessStatus.All();
        var started = all.Find(process => process.Id == program.Session)?.Started ?? 0;
        _candidates = all.FindAll(process => process.Started >= started && process.Id != Environment.ProcessId);
        _family = ProcessStatus.Family(_candidates, program.Session);
        _files = _candidates.ToDictionary(process => process.Id, process => process.OpenFiles());
    }

    /// <summary>Finds the leftovers, with parents before their children.</summary>
    /// <param name="program">The program, which has exited.</param>
    /// <param name="resultFiles">The real paths of the files that hold results, if any do.</param>
    public static List<Leftover> Take(LinuxProgram program, IReadOnlyList<string> resultFiles)
    {
        var survey = new LeftoverSurvey(program, resultFiles);
        var suspects = survey.Suspects();
        return
        [
            .. suspects
                .OrderBy(process => process.Started)
                .ThenBy(process => process.Id)
                .Select(process => survey.Classify(process, suspects))
                .OfType<Leftover>(),
        ];
    }

    // These are the writers of the reply, their descendants, and whoever feeds any of them through a pipe.
    private List<ProcessStatus> Suspects()
    {
        // Any relative could open a result file, and one whose files are hidden could hold the output.
        var suspects = _family.FindAll(process => _resultFiles.Count > 0 || _files[process.Id].Count == 0);
        while (true)
        {
            var channels = suspects.SelectMany(PipesReadBy).Append(_program.Output).Concat(_resultFiles).ToHashSet();
            var writers = _candidates.Where(process => channels.Any(channel => Writes(process, channel)));
            var wider = ProcessStatus.WithDescendants(_candidates, suspects.Concat(writers));
            if (wider.Count == suspects.Count)
                return wider;
            suspects = wider;
        }
    }

    private Leftover? Classify(ProcessStatus process, List<ProcessStatus> suspects)
    {
        var threads = ThreadStatus.Of(process.Id);
        if (threads.Count == 0)
            return null;
        var isFilter = PipesReadBy(process).Any();
        var writesResults = _resultFiles.Any(file => Writes(process, file));
        var waitsForAnother =
            threads.TrueForAll(thread => thread.IsPassive)
            && (isFilter || suspects.Exists(other => other.Parent == process.Id));
        var isLoneSleep = process.Name == "sleep" && !suspects.Exists(other => other.Id == process.Parent);
        var kind =
            threads.Exists(thread => thread.IsRunning) ? LeftoverKind.Working
            : waitsForAnother || isLoneSleep ? LeftoverKind.Harmless
            : isFilter || writesResults ? LeftoverKind.Relay
            : LeftoverKind.Asleep;
        return new(
            process.Id,
            kind,
            _family.Contains(process),
            IsWaitingFilter: isFilter && waitsForAnother,
            WritesResults: writesResults && !isLoneSleep
        );
    }

    private bool Writes(ProcessStatus process, string? file) =>
        file is not null && _files[process.Id].Contains((file, true));

    // A pipe of which a process holds both ends only serves to wake it.
    private IEnumerable<string> PipesReadBy(ProcessStatus process) =>
        _files[process.Id]
            .Select(open => open.File)
            .Where(file => ProcFiles.IsPipe(file) && file != _program.Input && !Writes(process, file));
}
