using Dunlin.Engine;

namespace Dunlin.Node;

/// <summary>Stands between a search and the workers: the points that it has yet to send, and the outcomes that it has yet to be told.</summary>
internal sealed class FarmedBatch(Search search)
{
    private readonly Queue<Outcome> _outcomes = [];
    private List<double[]> _unsent = [];
    private int? _asked;
    private long _sentBy;

    /// <summary>Whether points are out with the workers, so that the search must take their outcomes before it evaluates any itself.</summary>
    public bool IsUnderWay => _sentBy > search.Evaluations;

    public void Receive(IEnumerable<Outcome> outcomes)
    {
        foreach (var outcome in outcomes)
            _outcomes.Enqueue(outcome);
    }

    /// <summary>Opens the next batch. A pipelined search also gives the points that come after it.</summary>
    public void Ask()
    {
        var (batch, known) = (search.Propose(), (int)Math.Max(0, _sentBy - search.Evaluations));
        List<double[]> news = [.. batch.Skip(known), .. search.Ahead(Math.Max(0, known - batch.Count))];
        _asked = batch.Count;
        _sentBy = search.Evaluations + known + news.Count;
        _unsent.AddRange(news);
    }

    /// <summary>Closes the open batch, if there is one. Returns false while it must wait for outcomes.</summary>
    public bool TryTell()
    {
        if (_outcomes.Count < _asked)
            return false;
        if (_asked is { } count)
            search.Accept([.. Enumerable.Range(0, count).Select(_ => _outcomes.Dequeue())]);
        _asked = null;
        return true;
    }

    public EvaluationDesk.Ask? TakeUnsent()
    {
        if (_unsent.Count == 0)
            return null;
        var ask = new EvaluationDesk.Ask(
            _sentBy - _unsent.Count + 1,
            _unsent,
            IsWholeBatch: !search.IsPipelined,
            search.NoiseKey
        );
        _unsent = [];
        return ask;
    }
}
