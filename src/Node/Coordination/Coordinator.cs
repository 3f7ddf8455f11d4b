using System.Diagnostics;
using Akka.Actor;
using Akka.Persistence;
using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>The entity of one study. It hands out trials, and stores their results before it acknowledges them.</summary>
internal sealed class Coordinator : StoredActor
{
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(3), IdleLife = TimeSpan.FromMinutes(2);
    private readonly string _study;
    private readonly NodeServices _node;
    private readonly StudyRecord _record = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Pace _pace = new();
    private JobBoard _board;
    private TimeSpan _assignsFrom, _usedAt;

    public Coordinator(string study, NodeServices node)
        : base($"study-{study}")
    {
        (_study, _node) = (study, node);
        _board = new(study, _record);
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
        Request<GetStatus>(_ => Sender.Tell(Status()));
        Request<GetDefinition>(_ => Sender.Tell(_record.Definition));
        Request<GetTrials>(request => Sender.Tell(_record.Page(request.Key, request.After)));
        Request<SwarmReport>(Hear);
        Command<Tick>(_ => Review());
    }

    private TimeSpan Now => _clock.Elapsed;

    private bool IsRunning => _record.State == StudyState.Running;

    private void Request<T>(Action<T> handle) => Command<T>(request =>
    {
        _usedAt = Now;
        handle(request);
    });

    private void Submit(SubmitStudy submit)
    {
        if (submit.Definition.Equals(_record.Definition))
        {
            Steer(new() { State = StudyState.Running });
            return;
        }

        Store(new StudySubmitted { Definition = submit.Definition }, () =>
        {
            _board = new(_study, _record);
            Sender.Tell(Status());
        });
    }

    private void Steer(SteerStudy steer)
    {
        var (from, to) = (_record.State, steer.State);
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
        if (!report.Ended)
        {
            if (!_board.Hear(report, Now) || !IsRunning)
                _node.Swarms.Tell(new HaltSwarm { Job = report.Job });
            return;
        }

        var news = report.Finished.Where(trial => !_record.IsDone(report.Job.Key, trial.Trial)).ToList();
        if (news.Count > 0)
        {
            // Whether the report also fails the study is decided once its trials are safe.
            Persist(new TrialsFinished { Key = report.Job.Key, Trials = { news } }, finished =>
            {
                Apply(finished);
                End(report);
            });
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
            Store(new StateChanged { State = StudyState.Failed, Error = report.Error }, () => End(report));
            return;
        }

        _board.End(report);
        _node.Swarms.Tell(new DismissSwarm { Job = report.Job });
        Assign();
    }

    private void Store(IMessage happened, Action then) => Persist(happened, stored =>
    {
        Apply(stored);
        then();
        Direct();
    });

    private void Apply(IMessage stored)
    {
        _record.Apply(stored);
        if (_record.DeservesSnapshot)
            SaveSnapshot(_record.TakeSnapshot());
    }

    private void Review()
    {
        _board.Reclaim(_node.Roster.IsPresent);
        if (IsRunning)
        {
            foreach (var running in _board.Jobs.Where(running => Now - running.HeardAt > Silence))
                _node.Swarms.Tell(new RunSwarm { Job = running.Job });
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
            _node.Swarms.Tell(new HaltSwarm { Job = running.Job });
    }

    private void Assign()
    {
        if (!IsRunning || Now < _assignsFrom)
            return;
        foreach (var job in _board.Assign(_node.Roster.Hosts, Now))
            _node.Swarms.Tell(new RunSwarm { Job = job });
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
            Progress = Math.Min(_record.Total, _record.Done + reports.Sum(report => report.Progress * _record.Uses(report.Job.Key))),
            Swarms = _board.Jobs.Count,
        };

        // A resumed trial leaps to its checkpoint, which says nothing about the pace.
        if (IsRunning && status.Progress > 0 && (reports.Count > 0 || _board.HasEndedAJob)
            && _pace.SecondsLeft(Now, status.Progress, status.Total) is { } seconds)
        {
            status.SecondsLeft = seconds;
        }

        if (reports.Where(report => report.HasBest).Aggregate(_record.Best, (best, report) => _record.Better(best, report.Job.Key, report.Best)) is { } value)
            status.Best = value;
        return status;
    }
}
