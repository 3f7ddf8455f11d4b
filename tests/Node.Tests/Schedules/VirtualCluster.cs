using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;
using Google.Protobuf;

namespace Dunlin.Node.Tests;

/// <summary>One run of the simulator.</summary>
internal sealed record Call(string Machine, string Point, bool IsProbe, string? Failure);

/// <summary>
/// The costly path's real decisions and its real store, in virtual time: trials, a dispatcher and worker pools. Every lease
/// is checked against the store as it is given, so a repeat of a stored evaluation fails any test that uses this.
/// </summary>
internal sealed class VirtualCluster
{
    private const int Pulse = 500;
    private const long Day = 86_400_000;

    private readonly EvaluationStore _store;
    private readonly Study _study;
    private readonly Random _random;
    private readonly Roster _roster = new();
    private readonly string _simulator;
    private DispatcherState? _dispatcher;

    public VirtualCluster(EvaluationStore store, string text, Random random, double trouble = 0)
    {
        _store = store;
        _random = random;
        FailureDuration = () => random.Next(4) > 0 ? 1 : Duration();
        _simulator = Guid.NewGuid().ToString("N");
        _study = FakeProgram.In(text, simulator: _simulator).Item1;
        Network = new(random)
        {
            Trouble = trouble,
            Deliver = Deliver,
            Sent = Inspect,
        };
        Trials =
        [
            .. from pairing in _study.Pairings
            from trial in Enumerable.Range(1, _study.Trials)
            select new VirtualTrial(
                new()
                {
                    Study = _simulator,
                    Key = pairing.Key,
                    Trial = trial,
                    Count = 1,
                },
                _study,
                Network,
                random
            ),
        ];
    }

    public VirtualNetwork Network { get; }

    public List<VirtualTrial> Trials { get; }

    public List<VirtualMachine> Machines { get; } = [];

    public List<Call> Calls { get; } = [];

    public HashSet<string> Notices { get; } = [];

    /// <summary>What the simulator does in place of its work on a machine at a time, if anything.</summary>
    public Func<string, long, Simulation?> Interference { get; set; } = (_, _) => null;

    /// <summary>How many milliseconds a simulation takes.</summary>
    public Func<int> Duration { get; set; } = () => 1000;

    /// <summary>The same for a failure. By default most are much quicker than a simulation.</summary>
    public Func<int> FailureDuration { get; set; }

    /// <summary>If above 0, each evaluation is a job of a queue that may hold so many.</summary>
    public int MostJobs { get; set; }

    /// <summary>The most leases that have run at once.</summary>
    public int MostRunning { get; private set; }

    public IEnumerable<Call> Repeats =>
        Calls.Where(call => !call.IsProbe).GroupBy(call => call.Point).SelectMany(calls => calls.Skip(1));

    public void Join(string name, int slots)
    {
        Machines.Add(new(this, new(name, slots) { Address = name }));
        _roster.Members = [.. Machines.Select(machine => machine.Member)];
    }

    public void Lose(VirtualMachine machine)
    {
        machine.Kill();
        Machines.Remove(machine);
        _roster.Members = [.. Machines.Select(each => each.Member)];
    }

    /// <summary>The next message brings it back, knowing nothing.</summary>
    public void KillDispatcher() => _dispatcher = null;

    /// <summary>Runs every trial to its end, and asserts that the results are those of the plain loop.</summary>
    public void RunAndCompare()
    {
        Network.Every(Pulse, () => Drive(dispatcher => dispatcher.Tick(), wakes: false));
        Network.Every(Pulse, () => Machines.ForEach(machine => machine.Holder.Tick()));
        Network.Every(Pulse, () => Trials.ForEach(trial => trial.Tick()));
        Trials.ForEach(trial => trial.Start());
        Network.RunUntil(() => Trials.TrueForAll(trial => trial.Result is not null), Day);
        var results = Trials.Select(trial => trial.Result!.ToTrial()).Chunk(_study.Trials);
        Assert.Equal(Studies.Plainly(_study), Studies.Text(new(_study, "finished", [.. results])));
    }

    public Attempt Simulate(VirtualMachine machine, Lease lease, Evaluation asked, long start)
    {
        MostRunning = Math.Max(MostRunning, Machines.Sum(each => each.Running));
        var problem = _study.Pairings[0].Problem;
        var codec = EvaluationCodec.For(problem);
        var point = codec.Decode(asked.Point);
        var simulation = Interference(machine.Member.NodeId, start) ?? new(problem.Evaluate(point));
        var evaluation = codec.Encode(simulation);
        evaluation.Number = asked.Number;
        evaluation.Point = asked.Point;

        var milliseconds = evaluation.HasFailure ? FailureDuration() : Duration();
        evaluation.Seconds = milliseconds / 1000.0;
        Calls.Add(
            new(
                machine.Member.NodeId,
                string.Join(' ', point),
                lease.IsProbe,
                evaluation.HasFailure ? evaluation.Failure : null
            )
        );
        return new()
        {
            Evaluation = evaluation,
            Started = start,
            Ended = start + milliseconds,
            IsDeferred = simulation.IsDeferred,
        };
    }

    public static Simulation Failure(string reason, string printed) => new(Outcome.Failed(reason), printed);

    private void Inspect(IMessage message)
    {
        if (message is not WorkGiven given)
            return;
        var leased = given.Leases.SelectMany(lease => lease.Keys.Select(key => (lease.Trial.Id(), key))).ToList();
        Assert.All(_store.Find(_simulator, leased), stored =>
            Assert.True(stored is null, "a stored evaluation is leased again")
        );
    }

    private void Deliver(string? pool, IMessage message)
    {
        if (message is RequestEvaluations request)
            request.Subscriber.MostJobs = MostJobs;
        if (message is TrialHeartbeat heartbeat)
            heartbeat.Subscriber.MostJobs = MostJobs;
        if (pool is not null)
            Machines.Find(machine => machine.Member.NodeId == pool)?.Holder.Receive(message);
        else if (message is EvaluationsReady answer)
            Trials.Single(trial => trial.Job.Equals(answer.Job)).Receive(answer);
        else if (message is PostNotices post)
            Notices.UnionWith(post.Notices.Select(notice => notice.Text));
        else
            Drive(dispatcher => dispatcher.Receive(message), wakes: true);
    }

    private void Drive(Action<DispatcherState> change, bool wakes)
    {
        if (wakes)
            _dispatcher ??= new(_simulator, (ulong)_random.NextInt64(), _roster, Network);
        if (_dispatcher is not { } dispatcher)
            return;
        change(dispatcher);
        if (dispatcher.Flush() is { } batch)
            Network.After(_random.Next(50), () => Store(dispatcher, batch));
    }

    // A dispatcher may be killed before its batch has run, or after it but before it has heard so.
    private void Store(DispatcherState dispatcher, StoreBatch batch)
    {
        if (dispatcher != _dispatcher)
            return;
        var answers = batch.Run(_store);
        Network.After(_random.Next(50), () =>
        {
            if (dispatcher == _dispatcher)
                Drive(_ => dispatcher.Complete(answers), wakes: false);
        });
    }
}
