using Akka.Actor;
using Akka.Persistence;
using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Problems;

namespace Dunlin.Node;

/// <summary>The entity that runs one job: it drives its particle groups, keeps the checkpoint and reports to the coordinator.</summary>
internal sealed class SwarmActor : StoredActor
{
    private readonly List<IActorRef> _groups = [];
    private readonly CheckpointSchedule _checkpoints;
    private readonly NodeLoad.SwarmCount _load;
    private Checkpoint? _recovered;

    // Null until it has been given a job.
    private SwarmState? _state;

    public SwarmActor(string id, NodeServices node)
        : base(StoredIds.Swarm(id), node)
    {
        _checkpoints = new(node.Settings.CheckpointTime);
        _load = new(node.Load);
        Recover<SnapshotOffer>(offer =>
        {
            _recovered = (Checkpoint)offer.Snapshot;
            _checkpoints.HasAny = true;
        });

        Command<RunSwarm>(run => Start(run.Job));
        Command<HaltSwarm>(halt => Halt(halt.Job, halt.Abandon ? Halting.Abandon : Halting.Pause));
        Command<DismissSwarm>(_ => Dismiss());

        // A late answer to an earlier life has woken this one.
        Command<IForSwarm>(_ => _state is null, _ => Context.Stop(Self));
        Command<Migration>(Welcome);
        Command<EvaluationsReady>(Hear);
        Command<Tick>(_ => SendHeartbeats());
        Command<Work>(Begin);
        Command<Turn>(Follow);
        Command<ParticleGroup.Advance>(_ => GatherGroup());
        Command<Status.Failure>(failure => Fail(failure.Cause));
    }

    private SwarmState State => _state!;

    private JobRun Run => State.Run!;

    protected override void OnSnapshotSettled(bool isStored)
    {
        _checkpoints.Settle(isStored);
        if (State.Phase == SwarmPhase.Ending)
            Conclude();
        else if (State.Phase == SwarmPhase.AwaitingSnapshot)
            TakeTurn();
    }

    protected override void OnHandOver()
    {
        if (_state is null or { Phase: SwarmPhase.Ended })
        {
            Context.Stop(Self);
            return;
        }

        State.IsHandingOver = true;
        Halt(State.Job, Halting.Pause);
    }

    protected override void PostStop()
    {
        _load.Set(false);
        base.PostStop();
    }

    private void Start(Job job)
    {
        if (_state is not null)
        {
            Report();
            return;
        }

        // The shard of a member that is gone comes back elsewhere, but its jobs are the coordinator's to place.
        if (job.NodeId != Node.NodeId)
        {
            Context.Stop(Self);
            return;
        }

        Accept(job);
        _load.Set(State.TakesSlot);
        Work.LoadAsync(Node, job).PipeTo(Self);
    }

    private void Accept(Job job)
    {
        _state = new(job);
        Timers.StartPeriodicTimer(nameof(Tick), Tick.Instance, Node.Settings.Pulse);
    }

    private void Halt(Job job, Halting halting)
    {
        if (_state is null)
            Accept(job);
        if (halting > State.Halting)
            State.Halting = halting;
        if (State.Phase == SwarmPhase.Loading)
            End(new() { Job = State.Job });
        else if (State.Phase is SwarmPhase.AwaitingOutcomes or SwarmPhase.AwaitingMigration)
            TakeTurn();
    }

    private void Begin(Work work)
    {
        if (State.Phase != SwarmPhase.Loading)
            return;
        State.Work = work;
        State.Run = new(State.Job, work.Pairing, _recovered, Node.Settings);
        _recovered = null;
        _load.Set(State.TakesSlot);
        _checkpoints.Start();
        TakeTurn();
    }

    private void TakeTurn()
    {
        var isHalting = State.Halting != Halting.No;
        if (isHalting && _checkpoints.IsSaving)
        {
            State.Phase = SwarmPhase.AwaitingSnapshot;
            return;
        }

        var requests = State.Requests;
        var orders = new Orders(Node.GroupsForEachSwarm, _checkpoints.TakeDue(), isHalting)
        {
            MayUseWorkers = Node.OthersAreIdle,
            Outcomes = requests?.TakeReady() ?? [],
            SecondsEach = requests?.SecondsEach ?? 0,
            LastWords = requests?.LastWords ?? "",
            IsProvisional = requests?.IsProvisional ?? false,
        };
        State.Phase = SwarmPhase.Computing;
        Group(0).Tell(new ParticleGroup.TakeTurn(Run, orders));
    }

    private void Follow(Turn turn)
    {
        if (State.IsOver)
            return;
        if (State.Turn is null && Run.LostCheckpoint)
            Node.Log.CheckpointLost(State.Job.Trial);
        State.Turn = turn;
        Node.Load.CountEvaluations(turn.Evaluations);
        if (turn.Checkpoint is { } checkpoint)
        {
            _checkpoints.Begin(Run.Meetings);
            SaveSnapshot(checkpoint);
        }

        if (turn.Report.Ended)
        {
            End(turn.Report);
            return;
        }

        State.Note(turn.Report);
        Request(turn.Proposals);
        GoOnFrom(turn);
    }

    private void GoOnFrom(Turn turn)
    {
        if (turn.OpenBlocks > 0)
            ShareBatch(turn.OpenBlocks);
        else if (State.Halting != Halting.No)
            TakeTurn();
        else if (turn.Offer is { } offer)
            AwaitMigration(offer);
        else if (turn.AwaitedOutcomes > 0 && !State.HasAwaitedOutcomes)
            AwaitOutcomes(turn);
        else
            TakeTurn();
    }

    private void Request(IReadOnlyList<Proposal> proposals)
    {
        if (proposals.Count == 0)
            return;
        var (study, pairing) = State.Work!;
        State.Requests ??= new(State.Job, study, pairing, Run.NoiseKey, (ulong)Random.Shared.NextInt64(), Node.Post);
        State.Requests.Request([.. proposals.Select(State.Work.Retraced)]);
    }

    private void AwaitOutcomes(Turn turn)
    {
        State.Phase = SwarmPhase.AwaitingOutcomes;
        State.Limit = State.Work!.Limits.After(turn.Report.Evaluations, State.Requests?.Requested ?? 0);
        if (turn.Report.AllFailed.Length > 0)
            Report();
    }

    private void Hear(EvaluationsReady answer)
    {
        if (State.IsOver || State.Requests is not { } requests || !requests.IsFor(answer))
            return;
        requests.Receive(answer);
        if (answer.Error.Length > 0)
            End(
                new()
                {
                    Job = State.Job,
                    Error = answer.Error,
                    IsOutage = answer.IsOutage,
                }
            );
        else if (requests.MustRestart)
            Halt(State.Job, Halting.Pause);
        else if (State.Phase == SwarmPhase.AwaitingOutcomes && State.HasAwaitedOutcomes)
            TakeTurn();
    }

    private void AwaitMigration(IslandOffer offer)
    {
        State.Phase = SwarmPhase.AwaitingMigration;
        offer.SavedMeetings = _checkpoints.SavedMeetings;
        Node.Coordinators.Tell(offer);
    }

    private void Welcome(Migration migration)
    {
        if (State.Phase != SwarmPhase.AwaitingMigration || migration.Meeting != State.Turn!.Offer!.Meeting)
            return;
        Run.Meet(migration);
        TakeTurn();
    }

    private void ShareBatch(int blocks)
    {
        var groups = State.BusyGroups = Math.Min(blocks, Node.GroupsForEachSwarm);
        int Boundary(int group) => (int)((long)blocks * group / groups);
        for (var group = 0; group < groups; group++)
            Group(group).Tell(new ParticleGroup.Advance(Run, Boundary(group), Boundary(group + 1)));
    }

    private void GatherGroup()
    {
        if (--State.BusyGroups == 0 && !State.IsOver)
            TakeTurn();
    }

    private IActorRef Group(int index)
    {
        while (_groups.Count <= index)
            _groups.Add(Context.ActorOf(ParticleGroup.Props(State.Work!.Pairing.Problem.IsCostly)));
        return _groups[index];
    }

    private void Fail(Exception cause)
    {
        if (State.IsOver)
            return;

        // The coordinator sends the job again when it hears nothing, or has replaced it already.
        if (cause is ClusterUnavailableException or UnknownStudyException or RevisedJobException)
        {
            Context.Stop(Self);
            return;
        }

        if (cause is not (InputException or CannotRunException or DamagedEntityException))
            Node.Log.TrialCrashed(cause, State.Job.Trial);
        End(new() { Job = State.Job, Error = cause.Message });
    }

    private void End(SwarmReport last)
    {
        State.Note(last);
        State.Phase = SwarmPhase.Ending;

        // After an outage the simulations that are still running may yet succeed.
        var willGoOn = State.Halting == Halting.Pause || last.IsOutage;
        State.Requests?.Close(abandon: !willGoOn);
        if (!_checkpoints.IsSaving)
            Conclude();
    }

    private void Conclude()
    {
        State.Phase = SwarmPhase.Ended;
        State.Work = null;
        State.Run = null;
        State.Turn = null;
        _load.Set(State.TakesSlot);
        Report();
        if (State.IsHandingOver)
            Context.Stop(Self);
    }

    private void SendHeartbeats()
    {
        Report();
        if (State.Phase == SwarmPhase.AwaitingMigration)
            Node.Coordinators.Tell(State.Turn!.Offer);
        if (!State.IsOver)
            State.Requests?.SendHeartbeat();
    }

    private void Report() => Node.Coordinators.Tell(State.Report());

    private void Dismiss()
    {
        if (_state is { Phase: not SwarmPhase.Ended })
            return;
        if (_checkpoints.HasAny && _state is { HasFinishedItsTrial: true })
            DeleteSnapshots(SnapshotSelectionCriteria.Latest);
        Context.Stop(Self);
    }
}
