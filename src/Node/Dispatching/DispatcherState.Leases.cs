using Dunlin.Messages;

namespace Dunlin.Node;

// The part that gives out leases, and keeps track of who holds them.
internal sealed partial class DispatcherState
{
    private const int MostNumbersInMessage = 100_000;

    // Quick evaluations travel in batches, small enough that a crash repeats only a moment's work.
    private const double SimulatedLeaseSeconds = 0.005;
    private const double ModelLeaseSeconds = 0.025;

    // Longer than the cluster takes to remove a member that is lost.
    private const int RollCallLimit = 30 * Pulses.Second;

    // The next trial of the same problem comes well within this, and finds the programs still alive.
    private const int IdleAfter = 2 * Pulses.Second;
    private const int SilentAfter = 10 * Pulses.Second;

    private readonly ulong _life;
    private readonly Dictionary<string, Machine> _machines = [];
    private readonly HashSet<InstalledPrograms> _checkedPrograms = [];
    private IReadOnlyList<Member> _members = [];
    private double? _secondsEach;
    private long _leasesGiven;
    private int _lastRequested;
    private bool _needsPrograms;
    private bool _isRollCallOver;

    /// <summary>The <see cref="Store.ShortName"/> of its store.</summary>
    public string StoreName { get; init; } = "";

    /// <summary>How many of the leases are jobs of a queue.</summary>
    private int Jobs => _machines.Values.Sum(machine => machine.Leases.Values.Count(lease => lease.Held.IsQueued));

    private bool HasLeases => _machines.Values.Any(machine => machine.Leases.Count > 0);

    /// <summary>The members that may run this simulator. One that is joining or unreachable may yet do so.</summary>
    private IEnumerable<Machine> Able => _machines.Values.Where(IsAble);

    /// <summary>The simulations under way that a study awaits or has asked for.</summary>
    public RunningEvaluations Running(string study)
    {
        var running = new RunningEvaluations();
        foreach (var machine in _machines.Values)
        {
            foreach (var lease in machine.Leases.Values.Where(lease => !lease.Held.IsProbe))
            {
                foreach (var (key, asked) in lease.Held.Keys.Zip(AskedUnder(lease)))
                {
                    var request = _backlog.Find(key)?.Requests.Find(each => each.Subscription.Trial.Study == study);
                    var trial = request?.Subscription.Trial ?? lease.Held.Trial;
                    if (trial.Study != study || (request?.Evaluation ?? asked) is not { } evaluation)
                        continue;
                    var shown = new Evaluation(evaluation) { Node = machine.Member.Address, Began = lease.GivenAt };
                    running.Rows.Add(new EvaluationRow { Trial = trial, Evaluation = shown });
                }
            }
        }

        return running;
    }

    private static IEnumerable<Evaluation?> AskedUnder(OpenLease lease) =>
        lease.Held.Keys.Select((_, index) => lease.Running.ElementAtOrDefault(index));

    private static bool IsUntested(Machine machine) =>
        machine is { Member.Status: Member.Up, Health: { HasFailed: false, Fault: null } };

    private bool IsAble(Machine machine) => machine.Member.RunsPrograms || !_needsPrograms;

    /// <summary>The faults of all the machines that may run the simulator; null if one has none, or there is no such machine.</summary>
    private List<Fault>? Faults() =>
        Able.Any() && Able.All(machine => machine.Health.Fault is not null)
            ? [.. Able.Select(machine => machine.Health.Fault!)]
            : null;

    // The work of a member that is gone is no fault of the points, so it costs them nothing.
    private void FollowRoster()
    {
        if (ReferenceEquals(_members, _roster.Members))
            return;
        _members = _roster.Members;
        foreach (var member in _members)
        {
            _machines.TryAdd(member.NodeId, new(member) { HasAnsweredRollCall = IsForModel });
            _machines[member.NodeId].Member = member;
        }

        foreach (
            var gone in _machines
                .Values.ExceptBy(_members.Select(member => member.NodeId), each => each.NodeId)
                .ToList()
        )
        {
            foreach (var lease in gone.Leases.Values.ToList())
                Reclaim(gone, lease);
            _triage.Void(gone);
            _machines.Remove(gone.NodeId);
        }
    }

    private void SendHeartbeats()
    {
        if (IdlePulses > SilentAfter)
            return;
        foreach (var machine in _machines.Values)
            Notify(machine, isHeartbeat: true);
    }

    /// <summary>Tells the members that have stopped pulling that there is work again.</summary>
    private void CallPools()
    {
        // Nothing is leased until every member has said what it still holds from an earlier life of this dispatcher.
        _isRollCallOver =
            _isRollCallOver
            || _pulses.Now > RollCallLimit
            || (_machines.Count > 0 && _machines.Values.All(machine => machine.HasAnsweredRollCall));
        foreach (var machine in _machines.Values.Where(machine => !machine.IsPulling && HasWorkFor(machine)))
            Notify(machine, isHeartbeat: false);
    }

    private void Notify(Machine machine, bool isHeartbeat)
    {
        machine.IsPulling = HasWorkFor(machine);
        var notice = new WorkNotice
        {
            Dispatcher = _id,
            Life = _life,
            IsHeartbeat = isHeartbeat,
            HasWork = machine.IsPulling,
            IsQueued = IsNextQueued(machine),
            IsIdle = IdlePulses >= IdleAfter,
        };
        _post.SendToPool(machine.NodeId, notice);
    }

    private bool HasWorkFor(Machine machine) =>
        NextOwnerFor(machine)?.Subscriber.MostJobs is { } mostJobs && (mostJobs == 0 || Jobs < mostJobs);

    private bool IsNextQueued(Machine machine) => NextOwnerFor(machine)?.Subscriber.MostJobs > 0;

    /// <summary>The trial under whose name a machine's next lease would run; null if there is none for it.</summary>
    private Subscription? NextOwnerFor(Machine machine)
    {
        if (!MayLeaseTo(machine))
            return null;
        if (NeedsProbe(machine))
            return ProbeSource;
        if (!TakesPoints(machine))
            return null;
        return (_backlog.Queued > 0 ? _backlog.First : SecondOpinionFor(machine))?.Requests[0].Subscription;
    }

    private bool MayLeaseTo(Machine machine) =>
        _isRollCallOver
        && machine is { HasAnsweredRollCall: true, Member.Status: Member.Up }
        && IsAble(machine)
        && _pulses.Now >= machine.Health.RestsUntil;

    private bool NeedsProbe(Machine machine) => _triage.NeedsProbe(machine) && ProbeSource is not null;

    private bool TakesPoints(Machine machine) => machine.Health.FailedProbes == 0 || ProbeSource is null;

    /// <summary>While no point is known to work, a machine that has tried none tries one that has failed on another.</summary>
    private OpenPoint? SecondOpinionFor(Machine machine) =>
        machine.Leases.Count == 0 && IsUntested(machine) && !IsForModel && ProbeSource is null
            ? FailedPoints().FirstOrDefault(point => point.IsAwaited)
            : null;

    private void Give(PullWork pull)
    {
        if (!_machines.TryGetValue(pull.NodeId, out var machine))
            return;
        var given = new WorkGiven { Dispatcher = _id, Pull = pull.Pull };

        // The pool accepts one answer to a pull, so the leases of a second would only be lost.
        if (machine.Leases.Values.Any(lease => lease.Pull == pull.Pull))
            return;
        var numbers = 0;
        bool HasWantedWork() => HasWorkFor(machine) && IsNextQueued(machine) == pull.IsQueued;
        while (given.Leases.Count < pull.Slots && numbers < MostNumbersInMessage && HasWantedWork())
        {
            var lease = NeedsProbe(machine) ? Probe(machine) : NextPoints(machine);
            machine.Leases[lease.Id] = new(lease.Held(), _leasesGiven, pull.Pull, lease.Evaluations)
            {
                GivenInPulse = _pulses.Now,
            };
            given.Leases.Add(lease);
            numbers += lease.Evaluations.Sum(evaluation => evaluation.Point.Numbers.Count);
        }

        given.HasMore = machine.IsPulling = HasWorkFor(machine);
        given.IsMoreQueued = IsNextQueued(machine);
        _post.SendToPool(machine.NodeId, given);
    }

    private Lease NewLease(Subscription owner) =>
        new()
        {
            Id = unchecked((long)_life + ++_leasesGiven),
            Trial = owner.Trial,
            NoiseKey = owner.Subscriber.NoiseKey,
            IsQueued = owner.Subscriber.MostJobs > 0,
            Store = owner.Subscriber.MostJobs > 0 ? StoreName : "",
        };

    private Lease Probe(Machine machine)
    {
        var source = ProbeSource!;
        var lease = NewLease(source);
        lease.IsProbe = true;
        lease.Evaluations.Add(_knownGood.Pick(source.Subscriber, machine.Health.FailedProbes));
        return lease;
    }

    private Lease NextPoints(Machine machine)
    {
        if (_backlog.Queued == 0)
            _triage.Void(SecondOpinionFor(machine)!);
        var points = _backlog.Take(_backlog.First.Requests[0].Subscription.Subscriber.MostJobs > 0 ? 1 : LeaseSize());
        var lease = NewLease(points[0].Requests[0].Subscription);
        foreach (var point in points)
        {
            point.LeaseId = lease.Id;
            lease.Keys.Add(point.Key);
            lease.Evaluations.Add(point.Requests[0].Evaluation);
        }

        return lease;
    }

    // No lease is so large that another slot goes without.
    private int LeaseSize()
    {
        var worthSending = (IsForModel ? ModelLeaseSeconds : SimulatedLeaseSeconds) / (_secondsEach ?? 1);
        var slots = Math.Max(1, Able.Sum(machine => machine.Member.Slots));
        var fairShare = Math.Ceiling((double)Math.Max(_backlog.Queued, _lastRequested) / slots);
        var fitting = MostNumbersInMessage / _backlog.First.Requests[0].Evaluation.Point.Numbers.Count;

        // A small remainder would cost a round trip of its own.
        var size = fairShare < 1.5 * Math.Floor(worthSending) ? fairShare : worthSending;
        return (int)Math.Max(1, Math.Min(size, fitting));
    }

    private void Reconcile(LeasesHeld held)
    {
        if (held.Life != _life || !_machines.TryGetValue(held.NodeId, out var machine))
            return;
        if (!machine.HasAnsweredRollCall)
        {
            machine.HasAnsweredRollCall = true;
            foreach (var lease in held.Leases)
                Adopt(machine, lease);
        }

        var ids = held.Leases.Select(lease => lease.Id).ToHashSet();
        foreach (var lease in machine.Leases.Values.ToList())
        {
            if (!ids.Contains(lease.Held.Id) && lease.Pull < held.FirstOpenPull)
                Reclaim(machine, lease);
            else if (lease.IsRevoked)
                SendRevocation(machine, lease);
        }
    }

    private void Adopt(Machine machine, HeldLease lease)
    {
        machine.Leases[lease.Id] = new(lease, Order: 0, Pull: 0, Running: []);
        foreach (var point in lease.Keys.Select(_backlog.Open).Where(point => point.Stage == PointStage.Queued))
        {
            _backlog.Move(point, PointStage.Leased);
            point.LeaseId = lease.Id;
        }
    }

    /// <summary>Ends a lease, and queues again those of its points that have had no attempt.</summary>
    private void Reclaim(Machine machine, OpenLease lease)
    {
        machine.Leases.Remove(lease.Held.Id);
        foreach (var point in PointsOf(lease))
            _backlog.Requeue(point);
    }

    /// <summary>The points that still depend on a lease.</summary>
    private IEnumerable<OpenPoint> PointsOf(OpenLease lease) =>
        lease
            .Held.Keys.Select(_backlog.Find)
            .OfType<OpenPoint>()
            .Where(point => point.Stage == PointStage.Leased && point.LeaseId == lease.Held.Id);

    private void Revoke(Func<HeldLease, bool> isUnwanted)
    {
        foreach (var machine in _machines.Values)
        {
            foreach (var lease in machine.Leases.Values.Where(lease => isUnwanted(lease.Held)))
            {
                lease.IsRevoked |= !PointsOf(lease).Any(point => point.IsAwaited);
                if (lease.IsRevoked)
                    SendRevocation(machine, lease);
            }
        }
    }

    private void SendRevocation(Machine machine, OpenLease lease) =>
        _post.SendToPool(machine.NodeId, new RevokeLease { Dispatcher = _id, Lease = lease.Held.Id });
}
