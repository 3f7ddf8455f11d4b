using Dunlin.Engine;

namespace Dunlin.Node.Tests;

public class EvaluationQueueTests
{
    private readonly EvaluationQueue _queue = new(first: 1, usesCache: true);

    [Fact]
    public void Outcomes_leave_in_order_and_a_late_duplicate_is_ignored()
    {
        Ask(10, 20, 10);
        Assert.Equal(2, _queue.Issue("a", beat: 1, most: 9).Count);
        Learn(2, 20, value: 2);
        Assert.Empty(Take());
        Learn(1, 10, value: 1);
        Learn(1, 10, value: 99);
        Assert.Equal([1, 2, 1], Take());
    }

    [Fact]
    public void Work_waits_again_when_its_member_is_gone_or_does_not_hold_it()
    {
        Ask(10, 20, 30);
        foreach (var (seat, beat) in new[] { ("gone", 1), ("a", 1), ("a", 2) })
            _queue.Issue(seat, beat, most: 1);

        // The third was sent after the beat that is answered here, so it may still be on its way.
        _queue.Reconcile("a", beat: 2, held: []);
        Assert.Equal(1, _queue.Waiting);
        _queue.Reclaim(seat => seat != "gone");
        Assert.Equal([10, 20], _queue.Issue("b", beat: 2, most: 9).Points);
    }

    [Fact]
    public void What_a_member_holds_from_an_earlier_life_is_not_given_twice()
    {
        Ask(10);
        _queue.Reconcile("a", beat: 1, held: [1, 2]);
        Ask(20, 30);
        Assert.Equal([30], _queue.Issue("b", beat: 1, most: 9).Points);
    }

    private void Ask(params double[] points) => Array.ForEach(points, x => _queue.Ask([x]));

    private void Learn(long number, double x, double value) => _queue.Learn(((Outcome)value).ToRecord(number, [x]));

    private List<double> Take()
    {
        List<Outcome> outcomes = [];
        _queue.Take(outcomes);
        return [.. outcomes.Select(outcome => outcome.Values[0])];
    }
}
