using Dunlin.Engine;

namespace Dunlin.Node;

/// <summary>A point that a search wants evaluated.</summary>
/// <param name="Number">In its trial, from 1.</param>
/// <param name="Point">A value for each variable.</param>
/// <param name="Known">Its outcome, if the study gives it.</param>
internal sealed record Proposal(long Number, double[] Point, Outcome? Known);

/// <summary>The points of a search that are out with the workers, and the outcomes that it has yet to be told.</summary>
internal sealed class ProposalWindow(Search search)
{
    private readonly Queue<Outcome> _outcomes = [];
    private List<Proposal> _unsent = [];
    private int _openBatch;
    private long _lastProposed;

    /// <summary>Whether points are out, so that the search must take their outcomes before it evaluates any itself.</summary>
    public bool IsUnderWay => _lastProposed > search.Evaluations;

    /// <summary>How many more outcomes the open batch needs.</summary>
    public int Missing => Math.Max(0, _openBatch - _outcomes.Count);

    /// <summary>Takes the next outcomes, in the order of their numbers.</summary>
    public void Receive(IEnumerable<Outcome> outcomes)
    {
        foreach (var outcome in outcomes)
            _outcomes.Enqueue(outcome);
    }

    /// <summary>Opens the next batch. A pipelined search also gives the points that come after it.</summary>
    public void Propose()
    {
        var batch = search.Propose();
        _openBatch = batch.Count;
        _lastProposed = Math.Max(_lastProposed, search.Evaluations);
        var alreadyOut = (int)(_lastProposed - search.Evaluations);
        foreach (var point in batch.Skip(alreadyOut).Concat(search.Ahead(Math.Max(0, alreadyOut - batch.Count))))
            _unsent.Add(new(++_lastProposed, point, search.KnownOutcome(point)));
    }

    /// <summary>Closes the open batch, if there is one. None of its outcomes may be <see cref="Missing"/>.</summary>
    public void Tell()
    {
        if (_openBatch > 0)
            search.Accept([.. Enumerable.Range(0, _openBatch).Select(_ => _outcomes.Dequeue())]);
        _openBatch = 0;
    }

    public List<Proposal> TakeUnsent()
    {
        var unsent = _unsent;
        _unsent = [];
        return unsent;
    }
}
