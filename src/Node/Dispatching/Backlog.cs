using Google.Protobuf;

namespace Dunlin.Node;

internal enum PointStage
{
    Queued,

    /// <summary>The program said "not now".</summary>
    Deferred,
    Leased,

    /// <summary>It has failed, and <see cref="FailureTriage"/> has yet to say whose fault that was.</summary>
    Failed,
    Storing,
    Closed,
}

/// <summary>A point that has no stored outcome yet. All the trials that await it share one simulation.</summary>
internal sealed class OpenPoint(ByteString key, long order)
{
    public ByteString Key => key;

    /// <summary>Its place in the queue, which it keeps when it comes back.</summary>
    public long Order => order;

    public List<Request> Requests { get; } = [];

    public bool IsAwaited => Requests.Count > 0;

    public PointStage Stage { get; set; } = PointStage.Queued;

    /// <summary>The lease that it was last given under.</summary>
    public long LeaseId { get; set; }

    public int Deferrals { get; set; }

    /// <summary>Its last failure, if it has had one that was not void.</summary>
    public ProvisionalFailure? Failure { get; set; }

    /// <summary>How often it has failed on a machine that was then shown to work.</summary>
    public int ControlledFailures { get; set; }
}

/// <summary>A simulator's open points, and the queue of those that wait for a worker.</summary>
internal sealed class Backlog(Pulses pulses)
{
    private readonly Dictionary<ByteString, OpenPoint> _points = [];
    private readonly SortedSet<OpenPoint> _queue = new(
        Comparer<OpenPoint>.Create((a, b) => a.Order.CompareTo(b.Order))
    );
    private readonly PriorityQueue<OpenPoint, long> _deferred = new();
    private long _opened;

    public IReadOnlyCollection<OpenPoint> Points => _points.Values;

    public int Queued => _queue.Count;

    /// <summary>The head of a queue that is not empty.</summary>
    public OpenPoint First => _queue.Min!;

    public OpenPoint? Find(ByteString key) => _points.GetValueOrDefault(key);

    /// <summary>The point of this key, which joins the queue if it is new.</summary>
    public OpenPoint Open(ByteString key)
    {
        if (_points.TryGetValue(key, out var point))
            return point;
        _points[key] = point = new(key, _opened++);
        _queue.Add(point);
        return point;
    }

    public void Move(OpenPoint point, PointStage stage)
    {
        if (point.Stage == PointStage.Queued)
            _queue.Remove(point);
        point.Stage = stage;
        if (stage == PointStage.Queued)
            _queue.Add(point);
        if (stage == PointStage.Closed)
            _points.Remove(point.Key);
    }

    /// <summary>Has a point simulated again, if any trial still awaits it.</summary>
    public void Requeue(OpenPoint point) => Move(point, point.IsAwaited ? PointStage.Queued : PointStage.Closed);

    public void Defer(OpenPoint point)
    {
        Move(point, PointStage.Deferred);
        point.Deferrals++;
        _deferred.Enqueue(point, pulses.Now + Pulses.Backoff(point.Deferrals, Pulses.Second, Pulses.Minute));
    }

    public void RequeueDeferred()
    {
        while (_deferred.TryPeek(out var point, out var due) && due <= pulses.Now)
        {
            _deferred.Dequeue();
            if (point.Stage == PointStage.Deferred)
                Requeue(point);
        }
    }

    /// <summary>Takes the first points of the queue, as far as they are consecutive evaluations of one trial.</summary>
    public List<OpenPoint> Take(int most)
    {
        List<OpenPoint> taken = [];
        while (taken.Count < most && _queue.Min is { } next && (taken.Count == 0 || Follows(next, taken[^1])))
        {
            Move(next, PointStage.Leased);
            taken.Add(next);
        }

        return taken;
    }

    /// <summary>Forgets what a trial awaited. Simulations under way go on, as their outcomes are worth storing.</summary>
    public void Drop(Subscription subscription)
    {
        foreach (var point in _points.Values.ToList())
        {
            point.Requests.RemoveAll(request => request.Subscription == subscription);
            if (!point.IsAwaited && point.Stage is PointStage.Queued or PointStage.Deferred)
                Move(point, PointStage.Closed);
        }
    }

    private static bool Follows(OpenPoint next, OpenPoint last) =>
        next.Requests[0].Subscription == last.Requests[0].Subscription
        && next.Requests[0].Evaluation.Number == last.Requests[0].Evaluation.Number + 1;
}
