using Dunlin.Messages;

namespace Dunlin.Node.Tests;

/// <summary>A member's real <see cref="LeaseHolder"/>, with workers that take virtual time.</summary>
internal sealed class VirtualMachine : IWorkers
{
    private readonly VirtualCluster _cluster;
    private readonly Dictionary<long, LeaseDone> _running = [];

    public VirtualMachine(VirtualCluster cluster, Member member)
    {
        _cluster = cluster;
        Member = member;
        Holder = NewHolder();
    }

    public Member Member { get; }

    public LeaseHolder Holder { get; private set; }

    public int Running => _running.Count;

    public bool MayStart => true;

    /// <summary>Loses all that the pool runs and holds, as when its actor starts again.</summary>
    public void Kill()
    {
        _running.Clear();
        Holder = NewHolder();
    }

    public void Start(string dispatcher, Lease lease)
    {
        if (!lease.IsQueued)
            Assert.InRange(_running.Count, 0, Member.Slots - 1);
        var done = _running[lease.Id] = new()
        {
            Dispatcher = dispatcher,
            NodeId = Member.NodeId,
            Lease = lease.Held(),
        };
        var time = _cluster.Network.Now;
        List<Attempt> attempts = [];
        foreach (var asked in lease.Evaluations)
        {
            attempts.Add(_cluster.Simulate(this, lease, asked, time));
            time = attempts[^1].Ended;
        }

        _cluster.Network.After(time - _cluster.Network.Now, () => End(done, attempts));
    }

    public void Interrupt(long lease, bool isUnwanted)
    {
        if (_running.TryGetValue(lease, out var done))
            _cluster.Network.After(0, () => End(done, []));
    }

    public void Settle(long lease) { }

    public void Release(string dispatcher) { }

    private LeaseHolder NewHolder() =>
        new(Member.NodeId, Member.Slots, firstPull: 1 + (1000 * _cluster.Network.Now), this, _cluster.Network);

    private void End(LeaseDone done, List<Attempt> attempts)
    {
        if (!_running.Remove(done.Lease.Id))
            return;
        done.Attempts.Add(attempts);
        Holder.Finish(done);
    }
}
