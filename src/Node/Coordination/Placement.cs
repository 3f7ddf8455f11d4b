using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>Where a study's next swarm should run, if anywhere.</summary>
internal sealed class Placement
{
    private readonly StudyRecord _record;
    private readonly Dictionary<string, Host> _hosts;
    private readonly int _workers;

    // The evaluations that the study's costly swarms can have under way, in slots and in queues.
    private long _width;
    private long _queuedWidth;

    public Placement(IReadOnlyList<Member> members, StudyRecord record, IEnumerable<Job> running)
    {
        _record = record;
        _hosts = members
            .Where(member => member.IsHost && (member.RunsPrograms || !record.Definition.LoadsPlugins))
            .ToDictionary(member => member.NodeId, member => new Host(member));
        _workers = members.Where(member => member.RunsPrograms).Sum(member => member.Slots);
        Slots = _hosts.Values.Sum(host => host.Member.Slots);
        foreach (var job in running)
            Add(job);
        foreach (var host in _hosts.Values)
            host.Others = Math.Max(0, host.Member.Swarms - host.Own);
    }

    public int Slots { get; }

    /// <summary>
    /// A swarm that computes takes a slot of its member. One that only waits for workers takes none, and there are enough
    /// of them once the slots would stay busy while half of their particles wait at a barrier.
    /// </summary>
    public Member? Find(string key, bool mustRun) =>
        _record.IsCostly(key)
            ? _hosts
                .Values.Where(_ => mustRun || WidthBeside(key) < 2 * RoomFor(key))
                .MinBy(host => host.Costly)
                ?.Member
            : _hosts
                .Values.Where(host => mustRun || host.Own < host.Member.Slots)
                .MinBy(host => (host.Own + host.Others + 0.5) / host.Member.Slots)
                ?.Member;

    public void Add(Job job)
    {
        var width = _record.Plan(job.Key)?.CostlyWidth ?? 0;

        // However wide a swarm is, its last evaluations leave slots idle, so it never counts for all of them.
        if (IsQueued(job.Key))
            _queuedWidth += Math.Min(width, RoomFor(job.Key));
        else
            _width += Math.Min(width, RoomFor(job.Key));
        if (_hosts.TryGetValue(job.NodeId, out var host))
            _ = width > 0 ? host.Costly++ : host.Own++;
    }

    private bool IsQueued(string key) => _record.Definition.MostJobs.ContainsKey(key);

    private long WidthBeside(string key) => IsQueued(key) ? _queuedWidth : _width;

    private int RoomFor(string key) => _record.Definition.MostJobs.GetValueOrDefault(key, _workers);

    private sealed class Host(Member member)
    {
        public Member Member { get; } = member;

        public int Own { get; set; }

        public int Others { get; set; }

        public int Costly { get; set; }
    }
}
