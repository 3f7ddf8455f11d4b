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
        SaveProgressEvery = TimeSpan.FromSeconds(10),
        IdleLife = TimeSpan.FromMinutes(2);
    private readonly string _study;
    private readonly StudyRecord _record = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Pace _pace = new();
    private readonly Notices _notices = new();
    private readonly IdleSlots _idleSlots = new();

    // The progress that is not stored yet, by swarm.
    private readonly Dictionary<string, TrialProgress> _unsaved = [];
    private JobBoard _board;
    private LiveRecord _live;
    private TimeSpan _assignsFrom,
        _usedAt,
        _movedAt,
        _savedAt;

    public Coordinator(string study, NodeServices node)
        : base(StoredIds.Study(study), node)
    {
        _study = study;
        _board = new(study, _record);
        _live = new(_record);
        Recover<SnapshotOffer>(offer => _record.Apply((IMessage)offer.Snapshot));
        Recover<IMessage>(_record.Apply);
        Recover<RecoveryCompleted>(_ =>
        {
            // Swarms may have outlived the last coordinator: let them report before their trials are given away.
            _assignsFrom = _record.State == StudyState.Running ? Now + node.Settings.AdoptionTime : Now;
            Timers.StartPeriodicTimer(nameof(Tick), Tick.Instance, node.Settings.Pulse);
        });

        Command<SubmitStudy>(submit => submit.IsRevision, Revise);
        Request<SubmitStudy>(Submit);
        Request<SteerStudy>(Steer);
        Request<ForgetStudy>(_ => Forget());
        Command<Erase>(_ => EraseDeleted());
        Request<InheritTrials>(Inherit);
        Request<GetStatus>(request => Sender.Tell(request.IsBrief ? BriefStatus() : Status()));
        Request<GetUnfinished>(request => Sender.Tell(_record.UnfinishedPage(request.Skip)));
        Command<PostNotices>(post => _notices.Add(post.Notices));
        Request<GetDefinition>(_ => Sender.Tell(_record.Definition));
        Request<GetTrials>(request => Sender.Tell(_record.Page(request.Key, request.After)));
        Request<GetFigures>(request => Sender.Tell(_live.Figures(BriefStatus(), request.Keys)));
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
        if (!IsRunning)
            ClearNotices();
        _notices.Add(submit.Notices);
        var submitted = new StudySubmitted { Definition = submit.Definition };
        if (submit.RetriesFailures)
            Redefine([new FailuresForgotten(), submitted]);
        else if (!submit.Definition.Equals(_record.Definition))
            Redefine([submitted]);
        else
            Change(StudyState.Running);
    }

    // Every member that reads the study may send this, and late.
    private void Revise(SubmitStudy revision)
    {
        var stored = _record.Definition;
        if (revision.Definition.Text != stored.Text || revision.Definition.Equals(stored))
        {
            Sender.Tell(Status());
            return;
        }

        _notices.Add(revision.Notices);
        Redefine([new StudySubmitted { Definition = revision.Definition, IsRevision = true }]);
    }

    private void ClearNotices()
    {
        _notices.Clear();
        _idleSlots.Reset();
    }

    private void Inherit(InheritTrials inherit)
    {
        List<IMessage> news = [];
        if (inherit.Trials is { } finished && !finished.Trials.All(trial => _record.IsDone(finished.Key, trial.Trial)))
            news.Add(finished);
        if (inherit.Unfinished?.Trials.Where(_record.Note).ToList() is [_, ..] progress)
            news.Add(new ProgressNoted { Trials = { progress } });
        if (news.Count == 0)
            Sender.Tell(Status());
        else
            Redefine(news);
    }

    private void Forget()
    {
        Withdraw(deleted: true);
        if (_record is { State: StudyState.Unknown, Generation: > 0 })
            Sender.Tell(Status());
        else
            Redefine([new StudyForgotten()]);
    }

    private void Withdraw(bool deleted)
    {
        foreach (var member in Node.Roster.Members)
            Node.Post.SendToPool(member.NodeId, new StudyWithdrawn { Study = _study, Deleted = deleted });
    }

    // Swarms that still run are adopted or halted when they next report.
    private void Redefine(IReadOnlyList<IMessage> events) => Store(events, () =>
        {
            _board = new(_study, _record);
            _live = new(_record);
            _unsaved.Clear();
            Sender.Tell(Status());
        });

    // What cannot be erased does no harm, as no later generation reads it, and goes with the study's next deletion.
    private void EraseDeleted() =>
        _ = Node.Store!.EraseWorkAsync(_study, _record.Generation)
            .ContinueWith(
                erasing => Node.Log.StoreFailed(PersistenceId, erasing.Exception!.GetBaseException().Message),
                TaskContinuationOptions.OnlyOnFaulted
            );

    private void Steer(SteerStudy steer)
    {
        if (steer.State == StudyState.Running && !IsRunning)
            ClearNotices();
        if (steer.State == StudyState.Cancelled)
            Withdraw(deleted: false);
        Change(steer.State);
    }

    private void Change(StudyState to)
    {
        var from = _record.State;
        if (from is StudyState.Unknown or StudyState.Finished || from == to || (to == StudyState.Paused && !IsRunning))
        {
            Sender.Tell(Status());
            Direct();
            return;
        }

        _pace.Reset();
        Store(new StateChanged { State = to }, () => Sender.Tell(Status()));
    }

    private void Store(IMessage happened, Action then) => Store([happened], then);

    /// <summary>Stores events as one, and only then acts on them.</summary>
    private void Store(IReadOnlyList<IMessage> events, Action then) => PersistAll(events, stored =>
        {
            _record.Apply(stored);
            if (!ReferenceEquals(stored, events[^1]))
                return;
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

            if (_idleSlots.Review(_record, _board, Node.Roster.Working) is { } advice)
                _notices.Add([Notices.Now(advice)]);
            Node.Registry.Tell(BriefStatus());
            SaveProgressIfDue();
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
        var status = BriefStatus();
        status.Standings.Add(_record.Standings.First(_record.Unfinished));
        status.Notices.Add(_notices.All);
        return status;
    }

    private StudyStatus BriefStatus()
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

        if (_record.Standings.BestOfFirstProblem(_record.Unfinished, reports) is { } best)
            status.Best = best;
        return status;
    }

    private sealed record Erase;
}
