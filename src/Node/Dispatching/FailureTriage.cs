using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>A failure that no trial has been told, as it may be the machine's fault and not the point's.</summary>
internal sealed record ProvisionalFailure(Machine Machine, OpenLease Lease, Attempt Attempt)
{
    public string Symptom { get; } = Symptoms.Of(Attempt.Evaluation);

    /// <summary>Whether a success on the same machine met the conditions that this met: it neither began nor ended earlier.</summary>
    public bool IsControlledBy(Attempt? success) =>
        success is not null && success.Started >= Attempt.Started && success.Ended >= Attempt.Ended;
}

/// <summary>
/// Decides whose fault a failure is. A point is blamed once a control, a success on the same machine, has shown that the
/// machine works. Where no other work can be the control, a probe is: a point that is known to work. If the probe fails
/// too, the failures are void and their points are queued again.
/// </summary>
/// <param name="backlog">The open points.</param>
/// <param name="notices">Tells the user.</param>
/// <param name="pulses">The time.</param>
/// <param name="blame">Makes a point's failure its outcome.</param>
internal sealed class FailureTriage(Backlog backlog, NoticeBoard notices, Pulses pulses, Action<OpenPoint> blame)
{
    // So many failures in a row call for a probe even while there is other work.
    private const int LongStreak = 8;

    // A simulator that fails now and then by chance needs more, or it would be taken for an outage sooner or later.
    private const int ProbesToSetAside = 3;
    private const int ProbesToSetAsideIfFlaky = 8;

    // Points whose failure has its control, and which wait for the repeat that speaks for their new symptom.
    private readonly List<OpenPoint> _waitingForRepeat = [];
    private readonly Dictionary<string, OpenPoint> _repeats = [];

    public Symptoms Symptoms { get; } = new();

    public void Fail(OpenPoint point, ProvisionalFailure failure)
    {
        var health = failure.Machine.Health;
        backlog.Move(point, PointStage.Failed);
        point.Failure = failure;
        health.HasFailed = true;
        notices.Failed(failure);
        if (health.WasSickDuring(failure.Lease))
            Void(point);
        else if (failure.IsControlledBy(health.LastSuccess))
            Control([point]);
        else
            health.Suspects.Add(point);
    }

    /// <summary>Takes the success of a point or of a probe.</summary>
    public void Succeed(Machine machine, OpenLease lease, Attempt success, OpenPoint? point)
    {
        var health = machine.Health;
        if (point is { ControlledFailures: > 0, Failure: { } earlier })
            Symptoms.Disprove(earlier.Symptom);
        var wasAside = health.Fault is not null;
        health.Succeed(lease, success);
        if (wasAside && health.Fault is null)
            notices.Recovered(machine);
        if (health.Suspects.Count + _waitingForRepeat.Count == 0)
            return;
        var controlled = health.Suspects.FindAll(suspect => suspect.Failure!.IsControlledBy(success));
        health.Suspects.RemoveAll(controlled.ToHashSet().Contains);
        Control(controlled);
    }

    public void FailProbe(Machine machine, OpenLease lease, Evaluation failure)
    {
        var health = machine.Health;
        Void(machine);
        Symptoms.Doubt(Symptoms.Of(failure));
        health.FailProbe(lease, pulses.Now);
        if (health.FailedProbes >= (Symptoms.IsFlaky ? ProbesToSetAsideIfFlaky : ProbesToSetAside))
            SetAside(machine, lease, new(NoticeBoard.Explain(failure), IsRefusal: false));
    }

    public void SetAside(Machine machine, OpenLease lease, Fault fault)
    {
        var isNews = machine.Health.Fault is null;
        machine.Health.SetAside(fault, lease, pulses.Now);
        if (isNews)
            notices.SetAside(machine);
    }

    /// <summary>Queues again the points that have failed on a machine that is sick, or gone.</summary>
    public void Void(Machine machine)
    {
        foreach (var point in machine.Health.Suspects.ToList())
            Void(point);
    }

    public void Void(OpenPoint point)
    {
        Release(point);
        point.Failure = null;
        point.ControlledFailures = 0;
        backlog.Requeue(point);
    }

    /// <summary>Lets go of a failed point whose outcome has come from elsewhere.</summary>
    public void Release(OpenPoint point)
    {
        point.Failure?.Machine.Health.Suspects.Remove(point);
        _waitingForRepeat.Remove(point);
    }

    public bool NeedsProbe(Machine machine)
    {
        var health = machine.Health;
        if (health.Suspects.Count + health.FailedProbes == 0 || machine.Leases.Values.Any(lease => lease.Held.IsProbe))
            return false;

        // A machine that is aside is worth a probe only when something waits for it.
        var awaited = health.Suspects.FindAll(suspect => suspect.IsAwaited);
        if (health.FailedProbes > 0)
            return health.Fault is null || backlog.Queued + awaited.Count > 0;
        if (awaited.Count == 0)
            return false;
        var lastFailed = awaited.Max(suspect => suspect.Failure!.Lease.Order);
        var isControlComing = backlog.Queued > 0 || machine.Leases.Values.Any(lease => lease.Order > lastFailed);
        return !isControlComing || awaited.Count >= Math.Max(LongStreak, 2 * machine.Member.Slots);
    }

    /// <summary>Looks again at the points that wait for a repeat, which may have ended or lost its trial.</summary>
    public void Review() => Control([]);

    private void Control(List<OpenPoint> points)
    {
        foreach (var point in points)
            point.ControlledFailures++;

        // A repeat that has failed again goes first, as it decides for those that wait.
        var undecided = points.Concat(_waitingForRepeat).OrderByDescending(point => point.ControlledFailures).ToList();
        _waitingForRepeat.Clear();
        foreach (var point in undecided)
            Judge(point);
    }

    private void Judge(OpenPoint point)
    {
        var symptom = point.Failure!.Symptom;
        if (point.ControlledFailures >= Symptoms.FailuresNeeded(symptom))
        {
            Symptoms.Reproduce(symptom);
            blame(point);
        }
        else if (!point.IsAwaited || (Symptoms.IsNew(symptom) && IsBeingRepeated(symptom, point)))
        {
            _waitingForRepeat.Add(point);
        }
        else
        {
            _repeats[symptom] = point;
            backlog.Requeue(point);
        }
    }

    private bool IsBeingRepeated(string symptom, OpenPoint besides) =>
        _repeats.TryGetValue(symptom, out var repeat)
        && repeat != besides
        && repeat is { IsAwaited: true, Stage: not (PointStage.Storing or PointStage.Closed) }
        && repeat.Failure?.Symptom == symptom;
}
