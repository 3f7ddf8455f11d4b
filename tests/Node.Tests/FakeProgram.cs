using System.Collections.Concurrent;
using Dunlin.Engine;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Node.Tests;

/// <summary>A problem that the actors take for a program. Its evaluations take uneven times, so their results arrive in any order.</summary>
internal sealed class FakeProgram(Problem problem, bool usesCache)
    : Problem(problem.Variables, problem.Objectives, problem.Constraints),
        ISimulated
{
    public ConcurrentQueue<string> Simulated { get; } = [];

    /// <summary>Called before each simulation, which it may hold up or replace.</summary>
    public Func<CancellationToken, Task<Simulation?>> Before { get; set; } = _ => Task.FromResult<Simulation?>(null);

    internal override bool IsCostly => true;

    internal override bool UsesCache => usesCache;

    public static (Study, FakeProgram) In(string text, bool usesCache = true, string simulator = "fake")
    {
        var study = Studies.Read(text);
        var program = new FakeProgram(study.Pairings[0].Problem, usesCache);
        return (
            study with
            {
                Pairings =
                [
                    .. study.Pairings.Select(pairing =>
                        pairing with
                        {
                            Problem = program,
                            Simulator = new(simulator, []),
                        }
                    ),
                ],
            },
            program
        );
    }

    public override Outcome Evaluate(ReadOnlySpan<double> point) => problem.Evaluate(point);

    public Simulator Open() => new Slot(this);

    private sealed class Slot(FakeProgram program) : Simulator
    {
        public override async Task<Simulation> RunAsync(SimulationOrder order, CancellationToken cancel)
        {
            var (point, number, _) = order;
            if (await program.Before(cancel) is { } instead)
                return instead;
            await Task.Delay((int)(number * 7 % 5), cancel);
            program.Simulated.Enqueue(string.Join(' ', point));
            return new(program.Evaluate(point));
        }

        public override void Dispose() { }
    }
}
