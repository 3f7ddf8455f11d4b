using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>One evaluation that a trial awaits.</summary>
internal sealed record Request(Subscription Subscription, Evaluation Evaluation, ByteString Key);

/// <summary>What a dispatcher knows of one trial, and the answer that it is gathering for it.</summary>
internal sealed class Subscription(Subscriber subscriber)
{
    // Keeps an answer within a frame, even where each failure carries the program's last words.
    private const int MostInAnswer = 2000;
    private const int MostOutputsInAnswer = 10_000;

    private readonly HashSet<long> _open = [];
    private readonly HashSet<long> _answeredProvisionally = [];
    private readonly List<EvaluationsReady> _unsent = [];
    private int _unsentOutputs;
    private bool _hasBeenToldError;

    public Subscriber Subscriber => subscriber;

    public TrialName Trial => subscriber.Trial;

    public long TrialId { get; } = subscriber.Trial.Id();

    public long HeardAt { get; set; }

    /// <summary>Whether the trial has left. Requests of its that are still being looked up then lead to nothing.</summary>
    public bool HasEnded { get; set; }

    /// <summary>Whether it has gone on from provisional failures, and has not yet been told that the simulator works.</summary>
    public bool IsProvisional { get; set; }

    private EvaluationsReady Unsent
    {
        get
        {
            var hasRoom = _unsent is [.., { Evaluations.Count: < MostInAnswer, Provisional.Count: < MostInAnswer }];
            if (!hasRoom || _unsentOutputs > MostOutputsInAnswer)
            {
                _unsent.Add(new() { Job = subscriber.Job, Subscriber = subscriber.Id });
                _unsentOutputs = 0;
            }

            return _unsent[^1];
        }
    }

    /// <summary>Returns false if the evaluation has been requested already.</summary>
    public bool Open(long number) => _open.Add(number);

    /// <summary>Whether a stored outcome is the one that this trial would get from a new simulation.</summary>
    public bool CanUse(Evaluation stored)
    {
        var mightNowFinish = stored.Timeout > 0 && (subscriber.Timeout == 0 || subscriber.Timeout > stored.Timeout);
        var lacksConstraints = stored.HasFoldedConstraints && subscriber.NamesConstraints;
        return !mightNowFinish && !lacksConstraints && HasOutputsIn(stored);
    }

    public bool HasOutputsIn(Evaluation stored) => stored.Covers(subscriber.Sources);

    public void Answer(long number, Evaluation outcome)
    {
        _open.Remove(number);
        Unsent.Evaluations.Add(WithoutPoint(number, outcome));
        _unsentOutputs += outcome.Readings?.Outputs.Count ?? 0;
    }

    public void AnswerProvisionally(long number, Evaluation failure)
    {
        if (!_answeredProvisionally.Add(number))
            return;
        IsProvisional = true;
        Unsent.Provisional.Add(WithoutPoint(number, failure));
        _unsentOutputs += failure.Readings?.Outputs.Count ?? 0;
    }

    public void Fail(string error, bool isOutage)
    {
        if (_hasBeenToldError)
            return;
        _hasBeenToldError = true;
        Unsent.Error = error;
        Unsent.IsOutage = isOutage;
    }

    /// <summary>Takes what the trial still awaits. Whatever it was sent for those has been lost, and is sent again.</summary>
    public void Reconcile(IReadOnlyCollection<long> awaited)
    {
        _answeredProvisionally.ExceptWith(awaited);
        _hasBeenToldError = false;
        Unsent.Unknown.Add(awaited.Where(number => !_open.Contains(number)));
    }

    public void Send(IPost post, bool hasWorked, double secondsEach)
    {
        if (IsProvisional && hasWorked)
        {
            IsProvisional = false;
            Unsent.HasWorked = true;
        }

        foreach (var answer in _unsent)
        {
            answer.HasWorked = hasWorked;
            answer.SecondsEach = secondsEach;
            post.Send(answer);
        }

        _unsent.Clear();
    }

    private static Evaluation WithoutPoint(long number, Evaluation outcome)
    {
        var answer = new Evaluation
        {
            Number = number,
            Values = { outcome.Values },
            Constraints = { outcome.Constraints },
            Errors = outcome.Errors,
            Timeout = outcome.Timeout,
            HasFoldedConstraints = outcome.HasFoldedConstraints,
            Readings = outcome.Readings,
        };
        if (outcome.HasFailure)
            answer.Failure = outcome.Failure;
        return answer;
    }
}
