namespace Dunlin.Engine;

/// <summary>A point that a search wants evaluated.</summary>
/// <param name="Number">In its trial, from 1.</param>
/// <param name="Point">A value for each variable.</param>
/// <param name="Known">Its outcome, if that needs no evaluation.</param>
internal sealed record Proposal(long Number, double[] Point, Outcome? Known);

/// <summary>
/// The contract between a search and a driver that evaluates its points elsewhere, whatever the algorithm. Proposals go
/// out by number as soon as they are settled, and outcomes come back in the order of their numbers. With a limit of W
/// on parallel evaluations, proposal n waits for outcome n − W.
/// </summary>
internal sealed class ProposalWindow(Search search)
{
    private readonly Queue<Outcome> _outcomes = [];
    private readonly Queue<Proposal> _unsent = [];
    private int _openBatch;
    private long _lastProposed;

    /// <summary>
    /// Whether points are out, so that the search must take their outcomes before it evaluates any itself.
    /// </summary>
    public bool IsUnderWay => _lastProposed > search.Evaluations;

    /// <summary>Whether the open batch, if there is one, has all of its outcomes.</summary>
    public bool CanTell => _outcomes.Count >= _openBatch;

    /// <summary>
    /// How many more outcomes it takes before the search can be told, or a proposal that is held back can go out.
    /// </summary>
    public int Awaited => _unsent.LastOrDefault() is { } last && !HasRoom(last) ? 1 : _openBatch - _outcomes.Count;

    /// <summary>Takes the next outcomes, in the order of their numbers.</summary>
    public void Receive(IEnumerable<Outcome> outcomes)
    {
        foreach (var outcome in outcomes)
            _outcomes.Enqueue(outcome);
    }

    /// <summary>Opens the next batch, and adds the points beyond it that are settled already.</summary>
    public void Propose()
    {
        var batch = search.Propose();
        _openBatch = batch.Count;
        _lastProposed = Math.Max(_lastProposed, search.Evaluations);
        var alreadyOut = (int)(_lastProposed - search.Evaluations);
        foreach (var point in batch.Skip(alreadyOut).Concat(search.Ahead(Math.Max(0, alreadyOut - batch.Count))))
            _unsent.Enqueue(new(++_lastProposed, point, search.KnownOutcome(point)));
    }

    /// <summary>Closes the open batch, if there is one. It must have all of its outcomes.</summary>
    public void Tell()
    {
        if (_openBatch > 0)
            search.Accept([.. Enumerable.Range(0, _openBatch).Select(_ => _outcomes.Dequeue())]);
        _openBatch = 0;
    }

    /// <summary>
    /// Tells a search that is about to be stopped the outcomes that have been received already, so that its result
    /// lacks none of them. No batch may be open.
    /// </summary>
    public void Drain()
    {
        search.WindDown();
        while (_outcomes.Count > 0 && !search.IsFinished && !search.IsAtMeeting)
        {
            Propose();
            Tell();
        }
    }

    /// <summary>The proposals that may now be evaluated, each once.</summary>
    public List<Proposal> TakeUnsent()
    {
        List<Proposal> released = [];
        while (_unsent.TryPeek(out var next) && HasRoom(next))
            released.Add(_unsent.Dequeue());
        return released;
    }

    private bool HasRoom(Proposal proposal) =>
        search.Parallel is not { } most || proposal.Number <= search.Evaluations + _outcomes.Count + most;
}
