using System.Diagnostics;
using Akka.Actor;
using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Problems;

namespace Dunlin.Node;

/// <summary>One slot. It evaluates a model or a plug-in on a slot's thread, and has its own simulator for each program.</summary>
internal sealed class Worker : ReceiveActor
{
    private readonly NodeServices _node;
    private readonly Dictionary<(string Study, ISimulated Problem), Simulator> _simulators = [];

    public Worker(NodeServices node)
    {
        _node = node;
        Receive<Order>(order =>
            node.Library.GetAsync(order.Notice.Study)
                .PipeTo(
                    Self,
                    success: study =>
                        (order, study.Pairings.FirstOrDefault(pairing => pairing.Key == order.Notice.Key)?.Problem),
                    failure: error => Failed(order, error)
                )
        );
        Receive<(Order Order, Problem? Problem)>(ready => Run(ready.Order, ready.Problem));
        Receive<Finished>(finished => Context.Parent.Tell(finished));
        Receive<Release>(release => Close(study => study == release.Study));
    }

    public static Props Props(NodeServices node) =>
        Akka.Actor.Props.Create<Worker>(node).WithDispatcher(NodeConfiguration.SlotsDispatcher);

    protected override void PostStop() => Close(_ => true);

    // Work that was interrupted, or whose study could not be fetched just now, is no one's fault: it is given out again.
    private static Finished Failed(Order order, Exception error) =>
        error.GetBaseException() is OperationCanceledException or ObjectDisposedException or UnknownStudyException
        || error is ClusterUnavailableException
            ? new(order, null)
            : new(order, null, error.Message);

    private void Run(Order order, Problem? problem)
    {
        try
        {
            if (problem is null)
                throw new CannotRunException(
                    "this member reads the study differently; run the same version of Dunlin everywhere"
                );
            double[][] points = [.. order.Work.Points.Chunk(problem.Variables.Count)];
            if (problem is ISimulated program)
            {
                var simulator = SimulatorOf(order.Notice.Study, program);
                Task.Run(() => SimulateAsync(order, simulator, points))
                    .PipeTo(Self, failure: error => Failed(order, error));
            }
            else
            {
                Context.Parent.Tell(Evaluate(order, problem, points));
            }
        }
        catch (Exception error)
        {
            Context.Parent.Tell(Failed(order, error));
        }
    }

    private Simulator SimulatorOf(string study, ISimulated program)
    {
        if (!_node.Settings.AllowPrograms)
            throw new CannotRunException("this member does not run programs; start it with --allow-programs");
        if (!_simulators.TryGetValue((study, program), out var simulator))
            _simulators[(study, program)] = simulator = program.Open();
        return simulator;
    }

    private Finished Evaluate(Order order, Problem problem, double[][] points)
    {
        var began = Stopwatch.GetTimestamp();
        var outcomes = problem.Evaluate(points, order.Notice.NoiseKey + (ulong)order.Work.First - 1);
        var each = Stopwatch.GetElapsedTime(began) / points.Length;
        return new(
            order,
            new()
            {
                Evaluations =
                {
                    points.Select(
                        (point, index) => Record(new(outcomes[index]), order.Work.First + index, point, each)
                    ),
                },
            }
        );
    }

    private async Task<Finished> SimulateAsync(Order order, Simulator simulator, double[][] points)
    {
        var done = new WorkDone();
        foreach (var (index, point) in points.Index())
        {
            var began = Stopwatch.GetTimestamp();
            var simulation = await simulator.RunAsync(point, order.Work.First + index, order.Withdrawal);
            done.Evaluations.Add(Record(simulation, order.Work.First + index, point, Stopwatch.GetElapsedTime(began)));
        }

        return new(order, done);
    }

    private EvaluationRecord Record(Simulation simulation, long number, double[] point, TimeSpan duration)
    {
        var record = simulation.Outcome.ToRecord(number, point);
        (record.Errors, record.Seconds, record.Node) = (simulation.Errors, duration.TotalSeconds, _node.Address);
        return record;
    }

    private void Close(Func<string, bool> isOver)
    {
        foreach (var (key, simulator) in _simulators.Where(pair => isOver(pair.Key.Study)).ToList())
        {
            _simulators.Remove(key);
            simulator.Dispose();
        }
    }

    internal sealed record Order(WorkNotice Notice, Work Work, CancellationToken Withdrawal);

    /// <summary>The end of an order: its evaluations, or why this member cannot do them, or neither.</summary>
    internal sealed record Finished(Order Order, WorkDone? Done, string? Refusal = null);

    /// <summary>End the programs of a study.</summary>
    internal sealed record Release(string Study);
}
