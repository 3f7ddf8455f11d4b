using System.Diagnostics;
using Akka.Actor;
using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Problems;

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
        Receive<Prepared>(prepared => Run(prepared.Order, prepared.Problem));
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
            .PipeTo(
                Self,
                success: study => new Prepared(
                    order,
                    study.Pairings.FirstOrDefault(each => each.Key == trial.Key)?.Problem
                ),
                failure: error => Failed(order, error)
            );
    }

    private void Run(Order order, Problem? problem)
    {
        try
        {
            if (problem is null)
                throw new CannotRunException(StudyLibrary.ReadDifferently);
            if (problem is ISimulated program)
            {
                var simulator = SimulatorOf(order.Dispatcher, program);
                Task.Run(() => SimulateAsync(order, problem, simulator))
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

    private async Task<Finished> SimulateAsync(Order order, Problem problem, Simulator simulator)
    {
        var codec = EvaluationCodec.For(problem);
        var done = Begin(order);
        done.Programs = SimulatorChanges.Installed(problem);
        foreach (var asked in order.Lease.Evaluations)
        {
            var started = Stopwatch.GetTimestamp();
            var seed = EvaluationCodec.SeedOf(asked.Point);
            var simulation = await simulator.RunAsync(
                codec.Decode(asked.Point),
                asked.Number,
                seed,
                order.Interruption
            );
            var attempt = AttemptOf(asked, codec.Encode(simulation), started, Stopwatch.GetTimestamp());
            attempt.IsDeferred = simulation.IsDeferred;
            done.Attempts.Add(attempt);
            if (Stopwatch.GetElapsedTime(done.Attempts[0].Started) > LongLease)
                break;
        }

        await simulator.ConfirmAsync(order.Interruption);
        return new(done);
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

    internal sealed record Order(string Dispatcher, Lease Lease, CancellationToken Interruption);

    internal sealed record Finished(LeaseDone Done);

    /// <summary>End the programs of a simulator.</summary>
    internal sealed record Release(string Dispatcher);

    private sealed record Prepared(Order Order, Problem? Problem);
}
