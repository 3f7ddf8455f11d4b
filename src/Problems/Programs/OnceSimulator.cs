using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>Starts the program for each point. It replies on its standard output, or as a Dakota driver in a file.</summary>
internal sealed class OnceSimulator(ProgramProblem problem, ProgramTrace? trace) : ProgramSimulator(problem, trace)
{
    protected override async Task<Simulation> AttemptAsync(double[] point, long number, CancellationToken cancel)
    {
        var isDakota = Call.Mode == ProgramMode.Dakota;
        var reply = new LastReply(this);
        var (execution, folder) = Start(
            text => Call.Points.Fill(text, point),
            isDakota ? null : reply.Hear,
            isDakota ? DakotaFiles.Write(Problem.Variables, point, Problem.Functions, number) : null
        );
        Send(execution, point, isLast: true);

        Outcome outcome;
        if (await InTimeAsync(execution.Exited, cancel))
        {
            var exit = await execution.Ended;

            // Dakota lets a driver's other exit codes pass.
            var results =
                isDakota && exit is { Signal: 0, Code: not 255, WasTerminated: false, IsDeferral: false }
                    ? ReadResults(folder)
                    : null;
            outcome = results
                ?? (
                    !exit.IsClean ? await CrashAsync(exit, cancel)
                    : isDakota ? Outcome.Failed("the program wrote no results file")
                    : reply.Outcome
                );
        }
        else
        {
            await execution.StopAsync();
            outcome = Call.TimedOut;
        }

        var simulation = Conclude(outcome, point, execution);
        Close();
        return simulation;
    }

    private Outcome? ReadResults(string folder)
    {
        var file = new FileInfo(Path.Combine(folder, DakotaFiles.Results));
        if (!file.Exists)
            return null;
        if (StudyFiles.ReadAtMost(file.FullName, Printout.LongestLine) is not { } bytes)
            return Reply.TooLong;
        var text = UserText.Decode(bytes);
        Trace?.Invoke($"results file {DakotaFiles.Results}", text);
        return DakotaFiles.Read(text, Problem.Objectives.Count);
    }

    // Of a long log, only the last line is worth parsing.
    private sealed class LastReply(OnceSimulator simulator)
    {
        private Outcome? _captured;
        private string? _line = "";

        public Outcome Outcome =>
            _captured
            ?? (
                _line is ""
                    ? Outcome.Failed("the program printed no reply")
                    : simulator.ReplyIn(_line)
                        ?? (
                            _line is null
                                ? Reply.TooLong
                                : Outcome.Failed("'read' matches no line that the program printed")
                        )
            );

        public void Hear(string? line)
        {
            _line = line;
            if (simulator.Call.Read is not null)
                _captured = simulator.ReplyIn(line) ?? _captured;
        }
    }
}
