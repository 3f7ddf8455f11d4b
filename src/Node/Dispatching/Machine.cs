using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>A lease that a member holds.</summary>
/// <param name="Held">Its id, trial and points.</param>
/// <param name="Order">Rises with each lease that this life of the dispatcher gives; 0 for one of an earlier life.</param>
/// <param name="Pull">The pull that it answered.</param>
/// <param name="Running">What the API shows of it. Of an earlier life's lease that is not known.</param>
internal sealed record OpenLease(HeldLease Held, long Order, long Pull, IReadOnlyList<Evaluation> Running)
{
    public long GivenAt { get; } = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    public long GivenInPulse { get; init; } = -1;

    public bool IsRevoked { get; set; }
}

/// <summary>Why a machine is set aside.</summary>
/// <param name="Cause">In the user's words.</param>
/// <param name="IsRefusal">Whether the program cannot even be started there.</param>
internal sealed record Fault(string Cause, bool IsRefusal);

/// <summary>What a dispatcher knows of one member: its leases, and whether the simulator works there.</summary>
internal sealed class Machine(Member member)
{
    public Member Member { get; set; } = member;

    public string NodeId => Member.NodeId;

    public Dictionary<long, OpenLease> Leases { get; } = [];

    /// <summary>Whether it has told this life of the dispatcher what it holds.</summary>
    public bool HasAnsweredRollCall { get; set; }

    /// <summary>Whether it was last told that there is work, and so will pull when it has a slot.</summary>
    public bool IsPulling { get; set; }

    public MachineHealth Health { get; } = new();
}

/// <summary>Whether the simulator works on a machine, and when to try it there again if it does not.</summary>
internal sealed class MachineHealth
{
    private int _setbacks;

    // Only a lease that was given after the last setback can show that the machine has recovered.
    private long _lastBadLease = -1;

    /// <summary>Points that have failed here, and wait for a success here.</summary>
    public List<OpenPoint> Suspects { get; } = [];

    /// <summary>Of the successes here, the one that started last.</summary>
    public Attempt? LastSuccess { get; private set; }

    public bool HasFailed { get; set; }

    /// <summary>How many probes in a row have failed.</summary>
    public int FailedProbes { get; private set; }

    /// <summary>Set while the machine is aside.</summary>
    public Fault? Fault { get; private set; }

    /// <summary>The pulse before which it gets no lease.</summary>
    public long RestsUntil { get; private set; }

    /// <summary>How often in a row the program has said "not now" here.</summary>
    public int Deferrals { get; private set; }

    /// <summary>Whether a lease was already running when the machine last had a setback.</summary>
    public bool WasSickDuring(OpenLease lease) => lease.Order < _lastBadLease;

    /// <summary>Notes a "not now". A machine that rests leaves the points to others.</summary>
    public void Defer(long now, bool rests)
    {
        Deferrals++;
        if (rests)
            RestsUntil = Math.Max(RestsUntil, now + Pulses.Backoff(Deferrals, Pulses.Second, Pulses.Minute));
    }

    public void Succeed(OpenLease lease, Attempt attempt)
    {
        if (LastSuccess is null || attempt.Started > LastSuccess.Started)
            LastSuccess = attempt;
        Deferrals = 0;
        if (lease.Order > _lastBadLease)
            ClearFault();
    }

    public void FailProbe(OpenLease lease, long now)
    {
        FailedProbes++;
        _lastBadLease = lease.Order;
        RestsUntil = now + 1;
    }

    public void SetAside(Fault fault, OpenLease lease, long now)
    {
        // Leases that were given together fail together, and count as one setback.
        if (now >= RestsUntil || !fault.IsRefusal || Fault is null)
            _setbacks++;
        Fault = fault;
        _lastBadLease = Math.Max(_lastBadLease, lease.Order);
        RestsUntil = now + Pulses.Backoff(_setbacks, 10 * Pulses.Second, 30 * Pulses.Minute);
    }

    public void ClearFault()
    {
        Fault = null;
        FailedProbes = 0;
        RestsUntil = 0;
        _setbacks = 0;
    }
}
