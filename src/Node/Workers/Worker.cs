using System.Diagnostics;
using Akka.Actor;
using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>One slot. It evaluates a model or a plug-in on a slot's thread, and has its own simulator for each program.</summary>
internal sealed class Worker : ReceiveActor
{
    // A lease holds several points only if they were thought to be quick. If they are not, the rest go to other slots.
    private static readonly TimeSpan LongLease = TimeSpan.FromSeconds(0.1);

    private readonly NodeServices _node;
    private readonly Dictionary<(string Dispatcher, ISimulated Problem), Simulator> _simulators = [];

    public Worker(NodeServices node)
    {
        _node = node;
        Receive<Order>(Prepare);
        Receive<Prepared>(prepared => Run(prepared.Order, prepared.Study));
        Receive<Finished>(finished => Context.Parent.Tell(finished));
        Receive<Release>(release => Close(dispatcher => dispatcher == release.Dispatcher));
    }

    public static Props Props(NodeServices node) =>
        EntityKind.Entity(() => new Worker(node)).WithDispatcher(NodeConfiguration.SlotsDispatcher);

    protected override void PostStop() => Close(_ => true);

    private void Prepare(Order order)
    {
        var trial = order.Lease.Trial;
        _node
            .Library.GetAsync(trial.Study)
            .PipeTo(Self, success: study => new Prepared(order, study), failure: error => Failed(order, error));
    }

    private void Run(Order order, Study study)
    {
        try
        {
            var problem = ProblemOf(order.Lease.Trial, study)
                ?? throw new CannotRunException(StudyLibrary.ReadDifferently);
            if (problem is ISimulated program)
            {
                var simulator = SimulatorOf(order.Dispatcher, program);
                Task.Run(() => SimulateAsync(order, new(_node, study, problem, order), simulator))
                    .PipeTo(Self, failure: error => Failed(order, error));
            }
            else
            {
                Context.Parent.Tell(Evaluate(order, problem));
            }
        }
        catch (Exception error)
        {
            Context.Parent.Tell(Failed(order, error));
        }
    }

    // Two problems that differ only in their queues, or in what they keep, have the same key.
    private static Problem? ProblemOf(TrialName trial, Study study) =>
        study.Pairings.Where(each => each.Key == trial.Key).MaxBy(each => each.ProblemName == trial.Problem)?.Problem;

    private Simulator SimulatorOf(string dispatcher, ISimulated program)
    {
        if (!_node.Settings.AllowPrograms)
            throw new CannotRunException("this member does not run programs; start it with --allow-programs");
        if (!_simulators.TryGetValue((dispatcher, program), out var simulator))
            _simulators[(dispatcher, program)] = simulator = program.Open();
        return simulator;
    }

    private Finished Evaluate(Order order, Problem problem)
    {
        var codec = EvaluationCodec.For(problem);
        var asked = order.Lease.Evaluations;
        double[][] points = [.. asked.Select(evaluation => codec.Decode(evaluation.Point))];
        var started = Stopwatch.GetTimestamp();
        var outcomes = problem.IsNoisy
            ? [.. points.Zip(asked, (point, evaluation) => problem.Evaluate(point, evaluation.Point.Seed))]
            : problem.Evaluate(points, order.Lease.NoiseKey + (ulong)asked[0].Number - 1);
        var ticksEach = (Stopwatch.GetTimestamp() - started) / points.Length;
        var done = Begin(order);
        foreach (var (index, outcome) in outcomes.Index())
        {
            var began = started + (index * ticksEach);
            done.Attempts.Add(AttemptOf(asked[index], codec.Encode(new Simulation(outcome)), began, began + ticksEach));
        }

        return new(done);
    }

    private async Task<Finished> SimulateAsync(Order order, SimulationOrders orders, Simulator simulator)
    {
        var codec = EvaluationCodec.For(orders.Problem);
        var done = Begin(order);
        done.Programs = SimulatorChanges.Installed(orders.Problem);
        Action? release = null;
        foreach (var (index, asked) in order.Lease.Evaluations.Index())
        {
            var started = Stopwatch.GetTimestamp();
            var simulation = await simulator.RunAsync(orders.For(index), order.Interruption);
            var attempt = AttemptOf(asked, codec.Encode(simulation), started, Stopwatch.GetTimestamp());
            attempt.IsDeferred = simulation.IsDeferred;
            if (simulation.Job is { } job)
                Locate(attempt.Evaluation, job);
            release += simulation.Release;
            done.Attempts.Add(attempt);
            if (Stopwatch.GetElapsedTime(done.Attempts[0].Started) > LongLease)
                break;
        }

        await simulator.ConfirmAsync(order.Interruption);
        return new(done, release);
    }

    // The wait in the queue is no part of the simulation.
    private static void Locate(Evaluation outcome, JobTiming job)
    {
        outcome.Node = job.Node;
        outcome.Began = job.Began.ToUnixTimeMilliseconds();
        outcome.Seconds = Math.Max(0, job.Duration.TotalSeconds);
    }

    private LeaseDone Begin(Order order) =>
        new()
        {
            Dispatcher = order.Dispatcher,
            NodeId = _node.NodeId,
            Lease = order.Lease.Held(),
        };

    private Attempt AttemptOf(Evaluation asked, Evaluation outcome, long started, long ended)
    {
        outcome.Number = asked.Number;
        outcome.Point = asked.Point;
        outcome.Node = _node.Address;
        outcome.Seconds = Stopwatch.GetElapsedTime(started, ended).TotalSeconds;
        outcome.Began = (DateTimeOffset.UtcNow - Stopwatch.GetElapsedTime(started)).ToUnixTimeMilliseconds();
        return new()
        {
            Evaluation = outcome,
            Started = started,
            Ended = ended,
        };
    }

    // Work that was interrupted, or whose study could not be fetched just now, is no one's fault: it is leased again.
    private Finished Failed(Order order, Exception error)
    {
        var done = Begin(order);
        var isNoFault =
            error.GetBaseException() is OperationCanceledException or ObjectDisposedException or UnknownStudyException
            || error is ClusterUnavailableException;
        if (!isNoFault)
            done.Refusal = error.Message;
        return new(done);
    }

    private void Close(Func<string, bool> isOver)
    {
        foreach (var (key, simulator) in _simulators.Where(pair => isOver(pair.Key.Dispatcher)).ToList())
        {
            _simulators.Remove(key);
            simulator.Dispose();
        }
    }

    internal sealed class Order(string dispatcher, Lease lease) : IDisposable
    {
        private readonly CancellationTokenSource _interruption = new();
        private volatile bool _isUnwanted;

        public string Dispatcher => dispatcher;

        public Lease Lease => lease;

        public CancellationToken Interruption => _interruption.Token;

        /// <summary>Whether nobody wants its outcomes any more, on this member or on any other.</summary>
        public bool IsUnwanted => _isUnwanted;

        public void Interrupt(bool isUnwanted)
        {
            _isUnwanted |= isUnwanted;
            _interruption.Cancel();
        }

        public void Dispose() => _interruption.Dispose();
    }

    /// <param name="Done">What to hand in.</param>
    /// <param name="Release">To be called once that is stored.</param>
    internal sealed record Finished(LeaseDone Done, Action? Release = null);

    /// <summary>End the programs of a simulator.</summary>
    internal sealed record Release(string Dispatcher);

    private sealed record Prepared(Order Order, Study Study);
}
