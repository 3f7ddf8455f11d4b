using Dunlin.Engine;
using Dunlin.Messages;

namespace Dunlin.Node.Tests;

public sealed class JobRunTests
{
    [Fact]
    public void Batches_are_shared_only_while_they_are_slow()
    {
        var problem = new SlowAtFirst();
        var pairing = Studies
            .Read("{problem: {builtin: sphere, dimension: 1}, algorithm: spso, stop: {iterations: 2000}}")
            .Pairings[0] with
        {
            Problem = problem,
        };
        var run = new JobRun(new Job { Trial = 1, Count = 1 }, pairing, null, new());
        var shared = 0;
        for (Turn turn; !(turn = run.Take(new(Groups: 2, Save: false, Halt: false))).Report.Ended; )
        {
            if (turn.OpenBlocks == 0)
                continue;
            run.Advance(0, turn.OpenBlocks);
            problem.IsSlow = ++shared < 3;
        }

        Assert.InRange(shared, 3, 1000);
    }

    private sealed class SlowAtFirst() : Problem([Variable.Continuous("x", -1, 1)])
    {
        public bool IsSlow { get; set; } = true;

        public override Outcome Evaluate(ReadOnlySpan<double> point)
        {
            if (IsSlow)
                Thread.Sleep(1);
            return point[0];
        }
    }
}
