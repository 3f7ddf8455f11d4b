using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>
/// Which trials run where. None of it is stored: swarms report what they do, so a new coordinator learns it again, and
/// a trial that is run twice gives the same result twice.
/// </summary>
internal sealed class JobBoard(string study, StudyRecord record)
{
    private readonly Dictionary<string, Running> _running = [];
    private readonly Dictionary<string, TrialQueue> _queues = [];

    // The first pairing that may have trials waiting.
    private int _pairing;

    public IReadOnlyCollection<Running> Jobs => _running.Values;

    public bool HasEndedAJob { get; private set; }

    public bool HasWaitingTrials => NextKey() is not null;

    /// <summary>Gives out jobs for as long as the members have room for them.</summary>
    public List<Job> Assign(IReadOnlyList<Member> members, TimeSpan now)
    {
        List<Job> jobs = [];
        var room = new Placement(members, record, _running.Values.Select(running => running.Job));
        Job Give(string key, (int First, int Count) run, Member member)
        {
            var (trial, island) = Math.DivRem(run.First - 1, record.Islands(key));
            var job = new Job
            {
                Study = study,
                Key = key,
                Trial = trial + 1,
                Island = island,
                Count = run.Count,
                NodeId = member.NodeId,
                Generation = record.Generation,
                Attempt = record.Attempt(key, trial + 1),
                Run = record.Run,
                Retry = record.Retry(key),
            };
            _running[job.SwarmId] = new(job) { StartedAt = now, HeardAt = now };
            room.Add(job);
            jobs.Add(job);
            return job;
        }

        // Islands wait for each other, so all of a trial's must run, whether or not there is room for them.
        void GiveSiblings(Job job)
        {
            var islands = record.Islands(job.Key);
            foreach (
                var sibling in Enumerable
                    .Range(Number(job) - job.Island, islands > 1 ? islands : 0)
                    .Where(Queue(job.Key).IsWaiting)
            )
            {
                if (room.Find(job.Key, mustRun: true) is not { } host)
                    return;
                Queue(job.Key).Take(sibling);
                Give(job.Key, (sibling, 1), host);
            }
        }

        foreach (var running in _running.Values.ToList())
            GiveSiblings(running.Job);
        while (NextKey() is { } key && room.Find(key, mustRun: false) is { } member)
            GiveSiblings(Give(key, _queues[key].TakeJob(room.Slots), member));
        return jobs;
    }

    /// <summary>Notes a running swarm's report, adopting its job if nobody else has it. Returns whether it should go on.</summary>
    public bool Hear(SwarmReport report, TimeSpan now)
    {
        var job = report.Job;
        if (!_running.TryGetValue(job.SwarmId, out var running))
        {
            if (!record.IsCurrent(job) || !Trials(job).All(Queue(job.Key).IsWaiting))
                return false;
            foreach (var trial in Trials(job))
                Queue(job.Key).Take(trial);
            _running[job.SwarmId] = running = new(job);
        }

        if (running.Job.NodeId != job.NodeId)
            return false;
        (running.HeardAt, running.Report) = (now, report);
        return true;
    }

    /// <summary>Ends a job whose results are in the record. Its other trials wait again.</summary>
    public void End(SwarmReport report)
    {
        var job = report.Job;
        if (!record.IsCurrent(job))
            return;
        HasEndedAJob = true;
        foreach (var trial in Trials(job).Where(trial => IsDone(job.Key, trial)))
            Queue(job.Key).Take(trial);

        // A swarm is one trial to its dispatcher, so a costly trial is always a job of its own.
        if (report.Finished.Count > 0 && !record.IsCostly(job.Key))
            Queue(job.Key).Measure(report.Finished.Count, report.Seconds);
        if (_running.TryGetValue(job.SwarmId, out var running) && running.Job.NodeId == job.NodeId)
            Release(running.Job);
    }

    /// <summary>Takes back the jobs of members that are gone.</summary>
    public void Reclaim(Func<string, bool> isPresent)
    {
        foreach (var running in _running.Values.Where(running => !isPresent(running.Job.NodeId)).ToList())
            Release(running.Job);
    }

    /// <summary>A long job that shares a slot while another member has one free. Halted, it is assigned there.</summary>
    public Job? Misplaced(IReadOnlyList<Member> members, TimeSpan startedBefore) =>
        members.Any(member => member.IsHost && member.Swarms < member.Slots)
            ? _running
                .Values.FirstOrDefault(running =>
                    running.StartedAt < startedBefore
                    && !record.IsCostly(running.Job.Key)
                    && members.Any(member => member.NodeId == running.Job.NodeId && member.Swarms > member.Slots)
                )
                ?.Job
            : null;

    /// <summary>A job's place in its queue.</summary>
    private int Number(Job job) => ((job.Trial - 1) * record.Islands(job.Key)) + job.Island + 1;

    private IEnumerable<int> Trials(Job job) => Enumerable.Range(Number(job), job.Count);

    private bool IsDone(string key, int number)
    {
        var (trial, island) = Math.DivRem(number - 1, record.Islands(key));
        return record.IsDone(key, trial + 1, island);
    }

    private void Release(Job job)
    {
        _running.Remove(job.SwarmId);
        foreach (var trial in Trials(job).Where(trial => !IsDone(job.Key, trial)))
        {
            Queue(job.Key).PutBack(trial);
            _pairing = 0;
        }
    }

    private string? NextKey()
    {
        var pairings = record.Definition.Pairings;
        while (_pairing < pairings.Count && Queue(pairings[_pairing].Key).Waiting == 0)
            _pairing++;
        return _pairing < pairings.Count ? pairings[_pairing].Key : null;
    }

    private TrialQueue Queue(string key)
    {
        if (!_queues.TryGetValue(key, out var queue))
            _queues[key] = queue = new(record.Definition.Trials * record.Islands(key), trial => IsDone(key, trial));
        return queue;
    }

    internal sealed class Running(Job job)
    {
        public Job Job { get; } = job;

        public TimeSpan StartedAt { get; init; }

        public TimeSpan HeardAt { get; set; }

        public SwarmReport? Report { get; set; }
    }
}
