using Akka.Actor;
using Dunlin.Messages;

namespace Dunlin.Node;

// The part that hears the swarms.
internal sealed partial class Coordinator
{
    private void Hear(SwarmReport report)
    {
        _live.Hear(report);
        if (_record.IsCurrent(report.Job) && report.ProgressSoFar is { } progress && _record.Note(progress))
            _unsaved[report.Job.SwarmId] = progress;
        if (report.Ended)
            HearEnded(report);
        else if (!_board.Hear(report, Now) || !IsRunning)
            Halt(report.Job);
        else if (report.AllFailed.Length > 0 && !AwaitsFirstTrial(report.Job))
            Fail(report.AllFailed, then: () => { });
    }

    // Trial 1 decides whether a simulator that has never worked fails the study, so that the order of the others does not.
    private bool AwaitsFirstTrial(Job job) =>
        job.Trial > 1 && _board.Jobs.Any(running => running.Job.Key == job.Key && running.Job.Trial == 1);

    private void HearEnded(SwarmReport report)
    {
        var job = report.Job;
        if (!_record.IsCurrent(job))
        {
            // A swarm of a deleted study saves as it halts, which may be after the deletion has erased the rest.
            if (job.Generation < _record.Generation)
                Timers.StartSingleTimer(nameof(Erase), new Erase(), 4 * Node.Settings.Pulse);
            Node.Swarms.Tell(new DismissSwarm { Job = job });
            return;
        }

        _unsaved.Remove(job.SwarmId, out var progress);
        var news = report.Finished.Where(trial => !_record.IsDone(job.Key, trial.Trial)).ToList();
        if (report.Island is not null && !_record.IsDone(job.Key, job.Trial, job.Island))
            FinishIsland(report);
        else if (news.Count > 0)
            Store(new TrialsFinished { Key = job.Key, Trials = { news } }, () => End(report));
        else if (progress is not null)
            Store(new ProgressNoted { Trials = { progress } }, () => End(report));
        else
            End(report);
    }

    private void End(SwarmReport report)
    {
        if (report.Error.Length == 0 || !IsRunning)
        {
            _board.End(report);
            Node.Swarms.Tell(new DismissSwarm { Job = report.Job });
            Assign();
        }
        else if (!report.IsOutage)
        {
            Fail(report.Error, () => End(report));
        }
        else if (_board.Jobs.Any(running => running.Job.Equals(report.Job)))
        {
            Store(new StateChanged { State = StudyState.Paused, Error = report.Error }, () => End(report));
        }
        else
        {
            // It has paused the study before, and the user has resumed it since.
            End(new(report) { Error = "" });
        }
    }

    private void Fail(string error, Action then) =>
        Store([TakeUnsaved(), new StateChanged { State = StudyState.Failed, Error = error }], () =>
        {
            var running = _board.Jobs.Select(each => each.Job).ToList();
            _board = new(_study, _record);
            running.ForEach(Halt);
            then();
        });

    // A swarm that is halted reports its progress for good. This is for those that are killed.
    private void SaveProgressIfDue()
    {
        if (_unsaved.Count == 0 || Now - _savedAt < SaveProgressEvery)
            return;
        _savedAt = Now;
        Store(TakeUnsaved(), () => { });
    }

    private ProgressNoted TakeUnsaved()
    {
        var noted = new ProgressNoted { Trials = { _unsaved.Values } };
        _unsaved.Clear();
        return noted;
    }
}
