using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>The slots of a member, as its <see cref="LeaseHolder"/> uses them.</summary>
internal interface IWorkers
{
    /// <summary>False while the member may have been replaced, as the dispatchers that it still reaches are then out of date.</summary>
    bool MayStart { get; }

    /// <summary>Starts a lease in a free slot. Its end comes back through <see cref="LeaseHolder.Finish"/>, whatever happens.</summary>
    void Start(string dispatcher, Lease lease);

    /// <param name="lease">Its id.</param>
    /// <param name="isUnwanted">False if only this member stops. A job of a queue then runs on, to be found again.</param>
    void Interrupt(long lease, bool isUnwanted);

    /// <summary>A lease's outcomes are stored, or need not be.</summary>
    void Settle(long lease);

    /// <summary>Ends the programs that stay alive for a simulator.</summary>
    void Release(string dispatcher);
}

/// <summary>
/// All that a worker pool knows and decides. It pulls leases from any dispatcher while it has free slots, and hands each
/// outcome in until it is stored.
/// </summary>
/// <param name="nodeId">This member.</param>
/// <param name="slots">How many leases run at once.</param>
/// <param name="firstPull">Above the number of every pull that an earlier pool of this member has made.</param>
/// <param name="workers">The slots.</param>
/// <param name="post">Sends its messages.</param>
internal sealed class LeaseHolder(string nodeId, int slots, long firstPull, IWorkers workers, IPost post)
{
    // A dispatcher's heartbeat comes each second. One that is silent may be moving to another member.
    private const int Silence = 3 * Pulses.Second;
    private const int ForgottenAfter = 30 * Pulses.Second;

    // Jobs take no slot, so the dispatcher alone limits how many there are in all.
    private const int JobsInPull = 100;

    private readonly Pulses _pulses = new();
    private readonly Dictionary<string, Source> _sources = [];
    private long _nextPull = firstPull;
    private bool _isClosed;

    /// <summary>The leases that take a slot.</summary>
    public int Running => _sources.Values.Sum(source => source.Running.Values.Count(TakesSlot));

    public bool HoldsNothing => _sources.Values.All(source => source.Running.Count + source.Unsettled.Count == 0);

    private bool TakesWork => !_isClosed && workers.MayStart;

    // A slot stays taken until its outcome is stored, so a crash repeats no more leases than there are slots.
    private int Free => slots - Running - _sources.Values.Where(IsLive).Sum(source => source.ReservedSlots);

    public void Receive(IMessage message)
    {
        switch (message)
        {
            case WorkNotice notice:
                Hear(notice);
                break;
            case WorkGiven given:
                Start(given);
                break;
            case LeaseSettled settled:
                _sources.GetValueOrDefault(settled.Dispatcher)?.Unsettled.Remove(settled.Lease);
                workers.Settle(settled.Lease);
                break;
            case RevokeLease revoked:
                workers.Interrupt(revoked.Lease, isUnwanted: true);
                break;
            case StudyWithdrawn withdrawn:
                Withdraw(withdrawn.Study);
                break;
        }

        Pull();
    }

    public void Finish(LeaseDone done)
    {
        var source = _sources[done.Dispatcher];
        source.Running.Remove(done.Lease.Id);
        source.Unsettled[done.Lease.Id] = done;
        post.Send(done);

        // Whatever kept the worker from starting may do so again, so the next try waits for a heartbeat.
        if (done.Attempts.Count == 0)
            source.HasWork = false;
        Pull();
    }

    public void Tick()
    {
        _pulses.Advance();
        foreach (var source in _sources.Values.ToList())
        {
            if (_pulses.Since(source.PulledAt) > Silence)
                source.PulledSlots = 0;

            // This brings back a dispatcher that no trial needs any more, so that it stores them.
            if (_pulses.IsWholeSecond && !IsLive(source))
                HandInAgain(source);
            if (_pulses.Since(source.HeardAt) > ForgottenAfter && source.Running.Count + source.Unsettled.Count == 0)
            {
                Release(source);
                _sources.Remove(source.Dispatcher);
            }
        }

        Pull();
    }

    /// <summary>Takes no more work. What is running is ended too, or else left to finish.</summary>
    public void Close(bool interrupts)
    {
        _isClosed = true;
        foreach (var lease in _sources.Values.SelectMany(source => source.Running.Keys).Where(_ => interrupts).ToList())
            workers.Interrupt(lease, isUnwanted: false);
    }

    private static bool TakesSlot(HeldLease lease) => !lease.IsQueued;

    private bool IsLive(Source source) => _pulses.Since(source.HeardAt) <= Silence;

    private void Hear(WorkNotice notice)
    {
        if (!_sources.TryGetValue(notice.Dispatcher, out var source))
            _sources[notice.Dispatcher] = source = new(notice.Dispatcher);

        // The new life will not know of leases that the old one has sent and that are still on their way.
        if (source.Life != notice.Life)
            source.PulledSlots = 0;
        source.Life = notice.Life;
        source.HasWork = notice.HasWork;
        source.IsQueued = notice.IsQueued;
        source.HeardAt = _pulses.Now;
        if (notice.IsIdle && source.Running.Count == 0)
            Release(source);
        if (!notice.IsHeartbeat)
            return;
        post.Send(
            new LeasesHeld
            {
                Dispatcher = source.Dispatcher,
                Life = notice.Life,
                NodeId = nodeId,
                Leases = { source.Running.Values, source.Unsettled.Values.Select(done => done.Lease) },
                FirstOpenPull = source.PulledSlots > 0 ? source.Pull : _nextPull,
            }
        );
        HandInAgain(source);
    }

    private void HandInAgain(Source source)
    {
        foreach (var done in source.Unsettled.Values)
            post.Send(done);
    }

    private void Release(Source source)
    {
        if (source.HasUsedWorkers)
            workers.Release(source.Dispatcher);
        source.HasUsedWorkers = false;
    }

    /// <summary>Shares the free slots among the dispatchers that have work, beginning with the one that has waited longest.</summary>
    private void Pull()
    {
        if (!TakesWork)
            return;
        var free = Math.Max(0, Free);
        var offering = _sources
            .Values.Where(source => source is { HasWork: true, PulledSlots: 0 } && IsLive(source))
            .ToList();
        var forSlots = offering.Where(source => !source.IsQueued).OrderBy(source => source.Pull).Take(free).ToList();
        foreach (var (index, source) in forSlots.Index())
            Pull(source, (free + forSlots.Count - 1 - index) / forSlots.Count);
        foreach (var source in offering.Where(source => source.IsQueued))
            Pull(source, JobsInPull);
    }

    private void Pull(Source source, int leases)
    {
        source.Pull = _nextPull++;
        source.PulledSlots = leases;
        source.HasPulledJobs = source.IsQueued;
        source.PulledAt = _pulses.Now;
        post.Send(
            new PullWork
            {
                Dispatcher = source.Dispatcher,
                NodeId = nodeId,
                Pull = source.Pull,
                Slots = leases,
                IsQueued = source.IsQueued,
            }
        );
    }

    // A lease that is not started is simply not held, and the dispatcher finds that out at its next heartbeat.
    private void Start(WorkGiven given)
    {
        if (
            !_sources.TryGetValue(given.Dispatcher, out var source)
            || source.PulledSlots == 0
            || source.Pull != given.Pull
        )
            return;
        source.PulledSlots = 0;
        source.HasWork = given.HasMore;
        source.IsQueued = given.IsMoreQueued;
        var room = source.HasPulledJobs ? JobsInPull : slots - Running;
        foreach (var lease in given.Leases.Take(TakesWork ? room : 0).ToList())
        {
            source.Running[lease.Id] = lease.Held();
            source.HasUsedWorkers = true;
            workers.Start(source.Dispatcher, lease);
        }
    }

    private void Withdraw(string study)
    {
        foreach (
            var source in _sources.Values.Where(each => each.Running.Values.Any(lease => lease.Trial.Study == study))
        )
            post.Send(new WithdrawLeases { Dispatcher = source.Dispatcher, Study = study });
    }

    /// <summary>A dispatcher, as this pool knows it.</summary>
    private sealed class Source(string dispatcher)
    {
        public string Dispatcher => dispatcher;

        public ulong Life { get; set; }

        public long HeardAt { get; set; }

        public bool HasWork { get; set; }

        /// <summary>Whether that work is jobs of a queue.</summary>
        public bool IsQueued { get; set; }

        public bool HasUsedWorkers { get; set; }

        public Dictionary<long, HeldLease> Running { get; } = [];

        public Dictionary<long, LeaseDone> Unsettled { get; } = [];

        /// <summary>The number of the last pull.</summary>
        public long Pull { get; set; }

        /// <summary>The leases that the last pull asked for, while it is unanswered; otherwise 0.</summary>
        public int PulledSlots { get; set; }

        public bool HasPulledJobs { get; set; }

        /// <summary>The slots that wait for an answer from it.</summary>
        public int ReservedSlots =>
            Unsettled.Values.Count(done => TakesSlot(done.Lease)) + (HasPulledJobs ? 0 : PulledSlots);

        public long PulledAt { get; set; }
    }
}
