using System.Diagnostics;
using Akka.Actor;
using Akka.Persistence;
using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>The entity that runs one job: it drives its particle groups, keeps the checkpoint and reports to the coordinator.</summary>
internal sealed class SwarmActor : StoredActor
{
    private readonly List<IActorRef> _groups = [];
    private readonly List<EvaluationDesk.Answer> _answers = [];
    private readonly FailureLog _failures = new();
    private readonly Stopwatch _sinceSaved = new();
    private Checkpoint? _recovered;
    private Job? _job;
    private JobRun? _run;
    private SwarmReport? _report,
        _reportOnceSaved;
    private IslandOffer? _offer;
    private Func<EvaluationDesk.Ask, Props>? _deskProps;
    private IActorRef? _desk;
    private TimeSpan _saveEvery;
    private long _savingMeetings,
        _savedMeetings;
    private int _busyGroups;
    private bool _isHalting,
        _isSaving,
        _isStored,
        _isCounted,
        _isHandingOver,
        _isAbandoned,
        _awaitsWorkers;

    public SwarmActor(string id, NodeServices node)
        : base(StoredIds.Swarm(id), node)
    {
        _saveEvery = node.Settings.CheckpointTime;
        Recover<SnapshotOffer>(offer => (_recovered, _isStored) = ((Checkpoint)offer.Snapshot, true));
        Command<RunSwarm>(run => Start(run.Job));
        Command<HaltSwarm>(halt =>
        {
            _isAbandoned |= halt.Abandon;
            Halt(halt.Job);
        });
        Command<DismissSwarm>(_ => Dismiss());
        Command<Tick>(_ => Report());
        Command<Migration>(Welcome);
        Command<EvaluationDesk.Answer>(answer =>
        {
            _answers.Add(answer);
            _failures.Count(_job!, answer);
            if (_awaitsWorkers)
                TakeTurn();
        });

        // A desk stops when the store fails it. The swarm then comes back, with a new one, from what was stored.
        Command<Terminated>(_ => Context.Stop(Self));
        Command<Study>(Begin);
        Command<Turn>(Follow);
        Command<ParticleGroup.Advance>(_ => Meet());
        Command<Status.Failure>(failure => Fail(failure.Cause));
    }

    private bool HasEnded => _report is { Ended: true };

    protected override void OnSnapshotSettled(bool isStored)
    {
        if (isStored)
            _savedMeetings = _savingMeetings;

        // Saving never takes more than a twentieth of the time, however large the swarm.
        _saveEvery = TimeSpan.FromTicks(Math.Max(Node.Settings.CheckpointTime.Ticks, 20 * _sinceSaved.Elapsed.Ticks));
        _isSaving = false;
        if (_reportOnceSaved is { } last)
            End(last);
        else if (_isHalting && _busyGroups == 0 && !HasEnded)
            TakeTurn();
    }

    protected override void OnHandOver()
    {
        _isHandingOver = true;
        if (_job is null || HasEnded)
            Context.Stop(Self);
        else
            Halt(_job);
    }

    protected override void PostStop()
    {
        Count(false);
        base.PostStop();
    }

    private void Start(Job job)
    {
        if (_job is not null)
        {
            Report();
            return;
        }

        // The shard of a member that is gone comes back elsewhere, but its jobs are the coordinator's to place.
        if (job.Seat != Node.Seat)
        {
            Context.Stop(Self);
            return;
        }

        Accept(job);
        Count(true);
        Node.Library.GetAsync(job.Study).PipeTo(Self);
    }

    private void Accept(Job job)
    {
        (_job, _report) = (job, new() { Job = job });
        Timers.StartPeriodicTimer(nameof(Tick), Tick.Instance, Node.Settings.Pulse);
    }

    private void Halt(Job job)
    {
        _isHalting = true;
        if (_job is null)
            Accept(job);
        if (_run is null && !HasEnded)
            End(new() { Job = _job, Ended = true });
        else if (_offer is not null || _awaitsWorkers)
            TakeTurn();
    }

    private void Begin(Study study)
    {
        if (HasEnded)
            return;
        if (study.Pairings.FirstOrDefault(pairing => pairing.Key == _job!.Key) is not { } pairing)
        {
            Fail(
                new InvalidOperationException(
                    "this member reads the study differently; run the same version of Dunlin everywhere"
                )
            );
            return;
        }

        (_run, _recovered) = (new(_job!, pairing, _recovered, Node.Settings), null);
        var (job, node, problem) = (_job!, Node, pairing.Problem);
        _deskProps = first =>
            EntityKind.Entity(() => new EvaluationDesk(job, problem, study.NeedsPrograms(problem), first, node));
        Count(!problem.IsCostly);
        _sinceSaved.Start();
        TakeTurn();
    }

    private void TakeTurn()
    {
        (_offer, _awaitsWorkers) = (null, false);

        // One snapshot at a time: two in flight could land in either order.
        if (_isHalting && _isSaving)
            return;
        var save = !_isSaving && _sinceSaved.Elapsed >= _saveEvery;
        if (save)
            _sinceSaved.Restart();
        _busyGroups = 1;
        Group(0)
            .Tell(
                new ParticleGroup.TakeTurn(
                    _run!,
                    new(Node.GroupsForEachSwarm, save, _isHalting)
                    {
                        MayFarm = Node.OthersAreIdle,
                        Answers = [.. _answers],
                    }
                )
            );
        _answers.Clear();
    }

    private void Follow(Turn turn)
    {
        _busyGroups = 0;
        if (HasEnded)
            return;
        Node.Load.CountEvaluations(turn.Evaluations);
        if (_run!.LostCheckpoint && _report!.Progress == 0)
            Node.Log.CheckpointLost(_job!.Trial);
        if (turn.Checkpoint is { } checkpoint)
        {
            _isSaving = _isStored = true;
            _savingMeetings = _run.Meetings;
            SaveSnapshot(checkpoint);
        }

        if (turn.Report.Ended)
        {
            End(turn.Report);
            return;
        }

        _report = turn.Report;
        if (turn.Ask is { } ask)
            (_desk ??= Context.Watch(Context.ActorOf(_deskProps!(ask)))).Tell(ask);
        if (turn.OpenBlocks > 0)
            Share(turn.OpenBlocks);
        else if (turn.Offer is { } offer && !_isHalting)
            Offer(offer);
        else if (turn.AwaitsWorkers && _answers.Count == 0 && !_isHalting)
            _awaitsWorkers = true;
        else
            TakeTurn();
    }

    private void Offer(IslandOffer offer)
    {
        offer.SavedMeetings = _savedMeetings;
        Node.Coordinators.Tell(_offer = offer);
    }

    private void Welcome(Migration migration)
    {
        if (_job is null)
            Context.Stop(Self);
        if (migration.Meeting != _offer?.Meeting)
            return;
        _run!.Meet(migration);
        TakeTurn();
    }

    private void Share(int blocks)
    {
        var groups = _busyGroups = Math.Min(blocks, Node.GroupsForEachSwarm);
        for (var group = 0; group < groups; group++)
            Group(group)
                .Tell(
                    new ParticleGroup.Advance(
                        _run!,
                        (int)((long)blocks * group / groups),
                        (int)((long)blocks * (group + 1) / groups)
                    )
                );
    }

    private void Meet()
    {
        if (--_busyGroups == 0 && !HasEnded)
            TakeTurn();
    }

    private IActorRef Group(int index)
    {
        while (_groups.Count <= index)
            _groups.Add(Context.ActorOf(ParticleGroup.Props));
        return _groups[index];
    }

    private void Fail(Exception cause)
    {
        if (HasEnded)
            return;

        // The coordinator sends the job again when it hears nothing.
        if (cause is ClusterUnavailableException or UnknownStudyException)
        {
            Context.Stop(Self);
            return;
        }

        if (cause is not (InputException or CannotRunException or DamagedEntityException))
            Node.Log.TrialCrashed(cause, _job!.Trial);
        End(
            new()
            {
                Job = _job,
                Ended = true,
                Error = cause.Message,
            }
        );
    }

    private void End(SwarmReport last)
    {
        _reportOnceSaved = _isSaving ? last : null;
        if (_isSaving)
            return;
        (_report, _run, _offer, _awaitsWorkers) = (last, null, null, false);
        if (_desk is not null)
            Context.Unwatch(_desk).Tell(new EvaluationDesk.Close(_isAbandoned || !_isHalting));
        Count(false);
        Report();
        if (_isHandingOver)
            Context.Stop(Self);
    }

    private void Report()
    {
        var report = _report!.Clone();
        report.Failures.Add(_failures.Notes);
        Node.Coordinators.Tell(report);
        if (_offer is not null)
            Node.Coordinators.Tell(_offer);
    }

    private void Dismiss()
    {
        if (_job is not null && !HasEnded)
            return;
        if (_isStored && _report is { Finished.Count: > 0 } or { Island: not null })
            DeleteSnapshots(SnapshotSelectionCriteria.Latest);
        Context.Stop(Self);
    }

    private void Count(bool isRunning)
    {
        if (_isCounted != isRunning)
            Node.Load.CountSwarms(isRunning ? 1 : -1);
        _isCounted = isRunning;
    }
}
