using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>What a coordinator remembers only for those who watch. It is never stored, and decides nothing.</summary>
internal sealed class LiveRecord(StudyRecord record)
{
    /// <summary>How many trials of a pairing stand for them all.</summary>
    public const int MostTrials = 50;

    public const int MostMilestones = 128;
    private readonly Dictionary<string, Trace> _firstTrials = [];
    private readonly FailureLog _failures = new();

    public void Hear(SwarmReport report)
    {
        var job = report.Job;
        if (!record.IsCurrent(job))
            return;
        foreach (
            var note in report.Failures.Reverse().Concat(FailuresOf(job.Key, report.Finished).TakeLast(FailureLog.Most))
        )
            _failures.Add(note);
        if (record.IsDone(job.Key, 1) || report.Finished.Any(trial => trial.Trial == 1))
        {
            _firstTrials.Remove(job.Key);
        }
        else if (report is { Ended: false, HasBest: true, Progress: < 1, Job: { Trial: 1, Island: 0 } })
        {
            _firstTrials.TryAdd(job.Key, new());
            _firstTrials[job.Key].Add(new(report.Evaluations, report.Best));
        }
    }

    public LiveFigures Figures(StudyStatus status, IEnumerable<string> keys)
    {
        var figures = new LiveFigures { Status = status };
        var failures = _failures.Notes.AsEnumerable();
        foreach (var key in keys)
        {
            var finished = record.Trials(key).Take(MostTrials).ToList();
            var histories = new TrialsFinished
            {
                Key = key,
                Trials = { finished.Select(trial => Outline(trial.Stopped, HistoryOf(trial))) },
            };
            if (finished.Count == 0 && _firstTrials.TryGetValue(key, out var trace))
                histories.Trials.Add(Outline("", trace.Milestones));
            figures.Histories.Add(histories);

            // After a restart, the stored trials are all that is known.
            failures = failures.Concat(FailuresOf(key, finished));
        }

        figures.Failures.Add(failures.DistinctBy(note => (note.Key, note.Trial, note.Reason)).Take(FailureLog.Most));
        return figures;
    }

    private static IEnumerable<FailureNote> FailuresOf(string key, IEnumerable<TrialRecord> trials) =>
        trials.SelectMany(trial =>
            trial.Failures.Select(failure => new FailureNote
            {
                Key = key,
                Trial = trial.Trial,
                Reason = failure.Reason,
                Count = failure.Count,
            })
        );

    private static List<Milestone> HistoryOf(TrialRecord trial) =>
        trial.HistoryValues is [.., var last]
            ? [.. trial.History(), new(Math.Max(trial.Evaluations, trial.HistoryEvaluations[^1]), last)]
            : [];

    private static TrialRecord Outline(string stopped, List<Milestone> history)
    {
        var kept = Plot.Thin(history, MostMilestones).ToList();
        return new()
        {
            Stopped = stopped,
            HistoryEvaluations = { kept.Select(each => each.Evaluations) },
            HistoryValues = { kept.Select(each => each.Value) },
        };
    }

    /// <summary>The course of a running trial. When it is full, every other point goes, and later ones are kept half as often.</summary>
    private sealed class Trace
    {
        private long _heard,
            _stride = 1;

        public List<Milestone> Milestones { get; private set; } = [];

        public void Add(Milestone latest)
        {
            // A trial that comes back from its checkpoint goes over old ground.
            if (Milestones is [.., var last] && last.Evaluations >= latest.Evaluations)
                return;
            if (Milestones.Count > 1 && ++_heard % _stride != 0)
                Milestones[^1] = latest;
            else
                Milestones.Add(latest);
            if (Milestones.Count > MostMilestones)
                (Milestones, _stride) = ([.. Milestones.Where((_, index) => index % 2 == 0)], 2 * _stride);
        }
    }
}
