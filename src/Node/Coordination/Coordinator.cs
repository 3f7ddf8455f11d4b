using System.Diagnostics;
using Akka.Actor;
using Akka.Persistence;
using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>The entity of one study. It hands out trials, and stores their results before it acknowledges them.</summary>
internal sealed partial class Coordinator : StoredActor
{
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(3),
        MoveEvery = TimeSpan.FromSeconds(10),
        IdleLife = TimeSpan.FromMinutes(2);
    private readonly string _study;
    private readonly StudyRecord _record = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Pace _pace = new();
    private JobBoard _board;
    private LiveRecord _live;
    private TimeSpan _assignsFrom,
        _usedAt,
        _movedAt;

    public Coordinator(string study, NodeServices node)
        : base(StoredIds.Study(study), node)
    {
        _study = study;
        (_board, _live) = (new(study, _record), new(_record));
        Recover<SnapshotOffer>(offer => _record.Apply((IMessage)offer.Snapshot));
        Recover<IMessage>(_record.Apply);
        Recover<RecoveryCompleted>(_ =>
        {
            // Swarms may have outlived the last coordinator: let them report before their trials are given away.
            _assignsFrom = _record.State == StudyState.Running ? Now + node.Settings.AdoptionTime : Now;
            Timers.StartPeriodicTimer(nameof(Tick), Tick.Instance, node.Settings.Pulse);
        });

        Request<SubmitStudy>(Submit);
        Request<SteerStudy>(Steer);
        Request<ForgetStudy>(_ => Forget());
        Command<Erase>(_ => EraseDeleted());
        Request<InheritTrials>(Inherit);
        Request<GetStatus>(_ => Sender.Tell(Status()));
        Request<GetDefinition>(_ => Sender.Tell(_record.Definition));
        Request<GetTrials>(request => Sender.Tell(_record.Page(request.Key, request.After)));
        Request<GetFigures>(request => Sender.Tell(_live.Figures(Status(), request.Keys)));
        Request<SwarmReport>(Hear);
        Request<IslandOffer>(Hear);
        Command<Tick>(_ => Review());
    }

    private TimeSpan Now => _clock.Elapsed;

    private bool IsRunning => _record.State == StudyState.Running;

    private void Request<T>(Action<T> handle) =>
        Command<T>(request =>
        {
            _usedAt = Now;
            handle(request);
        });

    private void Submit(SubmitStudy submit)
    {
        if (submit.Definition.Equals(_record.Definition))
            Steer(new() { State = StudyState.Running });
        else
            Redefine(new StudySubmitted { Definition = submit.Definition });
    }

    private void Inherit(InheritTrials inherit)
    {
        if (inherit.Trials.Trials.All(trial => _record.IsDone(inherit.Trials.Key, trial.Trial)))
            Sender.Tell(Status());
        else
            Redefine(inherit.Trials);
    }

    private void Forget()
    {
        Withdraw(deleted: true);
        if (_record is { State: StudyState.Unknown, Generation: > 0 })
            Sender.Tell(Status());
        else
            Redefine(new StudyForgotten());
    }

    private void Withdraw(bool deleted)
    {
        foreach (var member in Node.Roster.Members)
            Foreman.Of(member).Tell(new StudyWithdrawn { Study = _study, Deleted = deleted });
    }

    // Swarms that still run are adopted or halted when they next report.
    private void Redefine(IMessage happened) => Store(happened, () =>
        {
            (_board, _live) = (new(_study, _record), new(_record));
            Sender.Tell(Status());
        });

    // What cannot be erased does no harm, as no later generation reads it, and goes with the study's next deletion.
    private void EraseDeleted() =>
        _ = Node.Store!.EraseAsync(StoredIds.WorkBefore(_study, _record.Generation))
            .ContinueWith(
                erasing => Node.Log.StoreFailed(PersistenceId, erasing.Exception!.GetBaseException().Message),
                TaskContinuationOptions.OnlyOnFaulted
            );

    private void Steer(SteerStudy steer)
    {
        var (from, to) = (_record.State, steer.State);
        if (to == StudyState.Cancelled)
            Withdraw(deleted: false);
        if (from is StudyState.Unknown or StudyState.Finished || from == to || (to == StudyState.Paused && !IsRunning))
        {
            Sender.Tell(Status());
            Direct();
            return;
        }

        _pace.Reset();
        Store(new StateChanged { State = to }, () => Sender.Tell(Status()));
    }

    private void Hear(SwarmReport report)
    {
        _live.Hear(report);
        if (!report.Ended)
        {
            if (!_board.Hear(report, Now) || !IsRunning)
                Halt(report.Job);
            return;
        }

        if (!_record.IsCurrent(report.Job))
        {
            // A swarm of a deleted study saves as it halts, which may be after the deletion has erased the rest.
            if (report.Job.Generation < _record.Generation)
                Timers.StartSingleTimer(nameof(Erase), new Erase(), 4 * Node.Settings.Pulse);
            Node.Swarms.Tell(new DismissSwarm { Job = report.Job });
            return;
        }

        var news = report.Finished.Where(trial => !_record.IsDone(report.Job.Key, trial.Trial)).ToList();
        if (report.Island is not null && !_record.IsDone(report.Job.Key, report.Job.Trial, report.Job.Island))
        {
            FinishIsland(report);
        }
        else if (news.Count > 0)
        {
            Store(new TrialsFinished { Key = report.Job.Key, Trials = { news } }, () => End(report));
        }
        else
        {
            End(report);
        }
    }

    private void End(SwarmReport report)
    {
        if (report.Error.Length > 0 && IsRunning)
        {
            Store(new StateChanged { State = StudyState.Failed, Error = report.Error }, () =>
            {
                var others = _board.Jobs.Select(running => running.Job).Where(job => !job.Equals(report.Job)).ToList();
                _board = new(_study, _record);
                others.ForEach(Halt);
                End(report);
            });
            return;
        }

        _board.End(report);
        Node.Swarms.Tell(new DismissSwarm { Job = report.Job });
        Assign();
    }

    private void Store(IMessage happened, Action then) => Persist(happened, stored =>
        {
            _record.Apply(stored);
            if (_record.DeservesSnapshot)
                SaveSnapshot(_record.TakeSnapshot());
            then();
            Direct();
        });

    private void Review()
    {
        _board.Reclaim(Node.Roster.IsPresent);
        if (IsRunning)
        {
            foreach (var running in _board.Jobs.Where(running => Now - running.HeardAt > Silence))
                Node.Swarms.Tell(new RunSwarm { Job = running.Job });
            if (Now - _movedAt > MoveEvery && _board.Misplaced(Node.Roster.Working, Now - MoveEvery) is { } misplaced)
            {
                _movedAt = Now;
                Halt(misplaced);
            }

            Node.Registry.Tell(Status());
        }
        else if (_board.Jobs.Count == 0 && Now - _usedAt > IdleLife)
        {
            Context.Stop(Self);
        }

        Direct();
    }

    /// <summary>Brings the swarms in line with the study's state.</summary>
    private void Direct()
    {
        Assign();
        foreach (var running in _board.Jobs.Where(_ => !IsRunning))
            Halt(running.Job);
    }

    private void Halt(Job job) =>
        Node.Swarms.Tell(
            new HaltSwarm { Job = job, Abandon = _record.State is not (StudyState.Running or StudyState.Paused) }
        );

    private void Assign()
    {
        if (!IsRunning || Now < _assignsFrom)
            return;
        foreach (var job in _board.Assign(Node.Roster.Working, Now))
            Node.Swarms.Tell(new RunSwarm { Job = job });
    }

    private StudyStatus Status()
    {
        var reports = _board.Jobs.Select(running => running.Report).OfType<SwarmReport>().ToList();
        var status = new StudyStatus
        {
            Study = _study,
            Name = _record.Definition.Name,
            State = _record.State,
            Error = _record.Error,
            Done = _record.Done,
            Total = _record.Total,
            Progress = Math.Min(
                _record.Total,
                _record.Done
                    + reports.Sum(report =>
                        report.Progress * _record.Uses(report.Job.Key) / _record.Islands(report.Job.Key)
                    )
            ),
            Swarms = _board.Jobs.Count,
            Generation = _record.Generation,
            Edition = _record.Edition,
        };

        // A resumed trial leaps to its checkpoint, which says nothing about the pace.
        if (
            IsRunning
            && status.Progress > 0
            && (reports.Count > 0 || _board.HasEndedAJob)
            && _pace.SecondsLeft(Now, status.Progress, status.Total) is { } seconds
        )
        {
            status.SecondsLeft = seconds;
        }

        if (
            reports
                .Where(report => report.HasBest)
                .Aggregate(_record.Best, (best, report) => _record.Better(best, report.Job.Key, report.Best)) is
            { } value
        )
            status.Best = value;
        return status;
    }

    private sealed record Erase;
}
