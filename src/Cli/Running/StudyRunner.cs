using System.CommandLine;
using Dunlin.Messages;
using Dunlin.Node;
using Dunlin.Problems;
using Dunlin.Seed;
using Dunlin.Studies;

namespace Dunlin.Cli;

/// <summary>The options and the course of every verb that runs a study.</summary>
internal sealed class StudyRunner
{
    private readonly Option<string> _out = new("--out")
    {
        Description = "The output folder. Default: results/NAME.",
        HelpName = "DIR",
    };
    private readonly Option<bool> _json = new("--json") { Description = "Print result.json in place of the tables." };
    private readonly Option<int?> _slots = SlotsOption.Create();
    private readonly Option<bool> _fresh = new("--fresh")
    {
        Description = "Discard what the output folder or the cluster has stored, and start over.",
    };
    private readonly Option<bool> _retryFailed = new("--retry-failed")
    {
        Description = "Forget the stored failures of simulations, and keep the successes.",
    };
    private readonly Option<bool> _detach = new("--detach")
    {
        Description = "Submit the study to the cluster, print its id, and end.",
    };
    private readonly Option<bool> _dashboard = new("--dashboard")
    {
        Description = "Serve the dashboard on this machine while the study runs, and print its URL.",
    };
    private readonly ClusterOptions _cluster;

    public StudyRunner(Command command)
    {
        foreach (var option in new Option[] { _out, _json, _slots, _fresh, _retryFailed, _detach, _dashboard })
            command.Options.Add(option);
        _cluster = new(command);
    }

    public async Task<int> RunAsync(ParseResult parsed, Study study, Action<StudyResults> print)
    {
        var folder = parsed.GetValue(_out) ?? Path.Combine("results", study.FolderName);
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
            throw new InputException(
                "--out",
                0,
                $"{UserText.Quote(folder)} is not a folder; name one, which need not exist yet"
            );

        // The run would replace the points that name its trials, so the same command could never resume it.
        if (
            study.Inputs.Contains(
                StudyFiles.RealPath(Path.Combine(folder, EarlierResult.FileName)),
                OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase
            )
        )
            throw new InputException(
                "--out",
                0,
                $"the study starts from the result in {UserText.Quote(folder)}, which this run would replace; give another folder, or start from a copy of that one"
            );
        using var interrupt = new Interrupt();
        return await (
            _cluster.IsGiven(parsed)
                ? OnClusterAsync(parsed, study, folder, print, interrupt.Token)
                : HereAsync(parsed, study, folder, print, interrupt)
        );
    }

    private async Task<int> HereAsync(
        ParseResult parsed,
        Study study,
        string folder,
        Action<StudyResults> print,
        Interrupt interrupt
    )
    {
        if (parsed.GetValue(_detach))
            throw new InputException(
                _detach.Name,
                0,
                "only a cluster goes on without this command; give --cluster too"
            );
        NodeServices? node = null;
        await using var dashboard = parsed.GetValue(_dashboard)
            ? await ApiServer.StartAsync(ApiOptions.ForLocalRun, () => Volatile.Read(ref node), WarningLog.AddTo)
            : null;
        if (dashboard is not null)
            Terminal.Note($"The dashboard is at {dashboard.Url}");
        var run = new LocalRun(study, folder)
        {
            Share = services => Volatile.Write(ref node, services),
            Settings = new() { Slots = parsed.GetValue(_slots) ?? Environment.ProcessorCount },
            Fresh = parsed.GetValue(_fresh),
            RetriesFailures = parsed.GetValue(_retryFailed),
            InterruptCancelsJobs = () => interrupt.IsFromKeyboard,
            Logging = WarningLog.AddTo,
        };

        var end = await ProgressView.ShowAsync(study.Name, show =>
            run.RunAsync(status => show(StudySummary.Of(status)), interrupt.Token)
        );
        if (end.Status.State is StudyState.Finished or StudyState.Failed || end.Status.IsPausedByOutage())
            return Conclude(parsed, end, folder, print);
        Show(parsed, end, folder, print);
        return StudyEnding.Interrupted(end.Status, run.Fresh);
    }

    private async Task<int> OnClusterAsync(
        ParseResult parsed,
        Study study,
        string folder,
        Action<StudyResults> print,
        CancellationToken interrupt
    )
    {
        if (parsed.GetValue(_slots) is not null)
            Terminal.Note("warning: --slots has no effect on a cluster, where each node has its own");
        if (parsed.GetValue(_dashboard))
            Terminal.Note("Every seed serves the dashboard: open the cluster's URL in a browser.");
        using var cluster = _cluster.Connect(parsed);
        var run = new ClusterRun(cluster, study, folder)
        {
            Fresh = parsed.GetValue(_fresh),
            RetriesFailures = parsed.GetValue(_retryFailed),
            Detaches = parsed.GetValue(_detach),
        };
        StudySummary? submitted = null;
        try
        {
            submitted = await run.SubmitAsync(interrupt);
            if (!run.Detaches)
                return Conclude(parsed, await run.FollowAsync(submitted, interrupt), folder, print);
            new NoticeView(Terminal.Note).ShowNew(submitted);
            if (parsed.GetValue(_json))
                ClusterView.PrintJson(submitted);
            else
                Terminal.Line(submitted.Id);
            return ExitCode.Done;
        }
        catch (OperationCanceledException) when (interrupt.IsCancellationRequested)
        {
            if (submitted is null)
            {
                Terminal.Note(
                    "Interrupted before the cluster answered; 'dunlin status' shows whether it has the study."
                );
                return ExitCode.Interrupted;
            }

            if (await run.TryFetchSoFarAsync(submitted) is { } soFar)
                Show(parsed, soFar, folder, print);
            return StudyEnding.Detached(submitted.Id, run.Fresh);
        }
    }

    private int Conclude(ParseResult parsed, RunEnd end, string folder, Action<StudyResults> print)
    {
        Show(parsed, end, folder, print);
        return StudyEnding.Conclude(end.Status, $"The results are in {folder}");
    }

    private void Show(ParseResult parsed, RunEnd end, string folder, Action<StudyResults> print)
    {
        if (parsed.GetValue(_json))
        {
            using var file = File.OpenRead(Path.Combine(folder, EarlierResult.FileName));
            using var output = Console.OpenStandardOutput();
            file.CopyTo(output);
        }
        else if (end.Status.State == StudyState.Finished)
        {
            print(end.Results);
        }
        else
        {
            ResultsView.PrintSoFar(end.Results);
        }

        StudyEnding.ShowReuse(end.Tally);
        foreach (var note in end.Notes)
            Terminal.Note(note);
        WriteReport(end.Results, folder);
    }

    // The results are saved by now, so nothing that goes wrong here may fail the run.
    private static void WriteReport(StudyResults results, string folder)
    {
        StoredStudy? stored = null;
        try
        {
            stored = results.Study.IsCostly ? new(folder) : null;
            ReportView.Warn(Report.Write(results, folder, stored?.Evaluations(results.Study) ?? (_ => [])));
        }
        catch (Exception error)
        {
            Terminal.Note(
                $"warning: the results are saved, but the report is not up to date: {error.Message.TrimEnd('.')}; 'dunlin report' tries again"
            );
        }
        finally
        {
            stored?.Dispose();
        }
    }
}
