using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>
/// A trial's side of the exchange with its dispatcher. It requests evaluations until they are answered, and gives their
/// outcomes out in the order of their numbers, however they arrive.
/// </summary>
internal sealed class TrialRequests
{
    private const int MostNumbersInMessage = 100_000;

    // A shorter wait may be a quick program that is slow to start.
    private const int LongWait = 10 * Pulses.Second;

    private readonly Subscriber _subscriber;
    private readonly Problem _problem;
    private readonly EvaluationCodec _codec;
    private readonly IPost _post;
    private readonly Dictionary<long, double[]> _awaited = [];
    private readonly Dictionary<long, Outcome> _arrived = [];
    private readonly Queue<long> _order = [];
    private List<Outcome> _ready = [];
    private long _lastRequested;
    private long _pulsesWaited;

    /// <param name="job">Its job, of which only the first trial uses workers.</param>
    /// <param name="study">The study.</param>
    /// <param name="pairing">The job's pairing.</param>
    /// <param name="noiseKey">The trial's key for noisy problems.</param>
    /// <param name="life">Tells this life of the swarm from every other.</param>
    /// <param name="post">Sends its messages.</param>
    public TrialRequests(Job job, Study study, Pairing pairing, ulong noiseKey, ulong life, IPost post)
    {
        _problem = pairing.Problem;
        _codec = EvaluationCodec.For(_problem);
        _post = post;
        _subscriber = new()
        {
            Dispatcher = pairing.Simulator?.Id ?? DispatcherState.IdOfModel(job.Key),
            Id = life,
            Job = job,
            Trial = EvaluationKeys.NameOf(job, study, pairing),
            NeedsPrograms = study.NeedsPrograms(_problem),
            NoiseKey = noiseKey,
            Timeout = _codec.Timeout,
            NamesConstraints = _codec.NamedConstraints > 0,
            Sources = { _codec.Sources },
            MostJobs = _codec.MostJobs,
        };
    }

    /// <summary>How many outcomes <see cref="TakeReady"/> has.</summary>
    public int Ready => _ready.Count;

    /// <summary>The number of the last evaluation that it has requested.</summary>
    public long Requested => _lastRequested;

    /// <summary>How many evaluations of the trial have an outcome, whether or not the search has had it.</summary>
    public long Answered => _lastRequested - _awaited.Count;

    /// <summary>
    /// The best of the outcomes that have arrived. The search hears of it only when its batch is whole. It is null for a
    /// noisy problem, where it would only be the luckiest.
    /// </summary>
    public (Solution Solution, Score Score)? Best { get; private set; }

    /// <summary>Whether the trial has had failures that may yet turn out to be an outage. Nothing of it may then be kept.</summary>
    public bool IsProvisional { get; private set; }

    /// <summary>Whether those failures can now be checked, for which the trial must begin again.</summary>
    public bool MustRestart { get; private set; }

    public double SecondsEach { get; private set; }

    /// <summary><see cref="SecondsEach"/> or, until a simulation has ended, the length of a long wait for one; otherwise 0.</summary>
    public double LeastSecondsEach =>
        SecondsEach > 0 || _pulsesWaited < LongWait ? SecondsEach : (double)_pulsesWaited / Pulses.Second;

    /// <summary>What a failed program last printed.</summary>
    public string LastWords { get; private set; } = "";

    public FailureLog Failures { get; } = new();

    public bool IsFor(EvaluationsReady answer) => answer.Subscriber == _subscriber.Id;

    public void Request(IReadOnlyList<Proposal> proposals)
    {
        foreach (var proposal in proposals)
        {
            _lastRequested = proposal.Number;
            _order.Enqueue(proposal.Number);
            if (proposal.Known is { } known)
                _arrived[proposal.Number] = known;
            else
                _awaited[proposal.Number] = proposal.Point;
        }

        Send(proposals.Select(proposal => proposal.Number));
        Sequence();
    }

    public void Receive(EvaluationsReady answer)
    {
        SecondsEach = answer.SecondsEach;
        foreach (var evaluation in answer.Evaluations)
            Take(evaluation);
        foreach (var failure in answer.Provisional)
            IsProvisional |= Take(failure);
        MustRestart |= IsProvisional && answer.HasWorked;
        Send(answer.Unknown);
        Sequence();
    }

    public List<Outcome> TakeReady()
    {
        var ready = _ready;
        _ready = [];
        return ready;
    }

    /// <summary>Called at each pulse.</summary>
    public void SendHeartbeat()
    {
        if (_awaited.Count > 0)
            _pulsesWaited++;
        _post.Send(new TrialHeartbeat { Subscriber = _subscriber, Awaited = { _awaited.Keys } });
    }

    /// <param name="abandon">Whether to end its simulations, which otherwise run to their end and are stored.</param>
    public void Close(bool abandon) => _post.Send(new Unsubscribe { Subscriber = _subscriber, Abandon = abandon });

    private void Send(IEnumerable<long> numbers)
    {
        var mostPoints = Math.Max(1, MostNumbersInMessage / _problem.Variables.Count);
        foreach (var some in numbers.Where(_awaited.ContainsKey).Order().Chunk(mostPoints))
        {
            var evaluations = some.Select(number => new Evaluation
            {
                Number = number,
                Point = _codec.Encode(_awaited[number], SeedOf(number)),
            });
            _post.Send(new RequestEvaluations { Subscriber = _subscriber, Evaluations = { evaluations } });
        }
    }

    private int? SeedOf(long number) => _problem.IsNoisy ? RandomStream.SeedOf(_subscriber.NoiseKey, number) : null;

    /// <summary>Returns false for an outcome that has arrived before.</summary>
    private bool Take(Evaluation evaluation)
    {
        if (!_awaited.Remove(evaluation.Number, out var point))
            return false;
        _pulsesWaited = 0;
        var outcome = _arrived[evaluation.Number] = _codec.OutcomeOf(evaluation, point);
        if (outcome.Fault is not { } reason)
        {
            Consider(point, outcome);
            return true;
        }

        if (evaluation.Errors.Length > 0)
            LastWords = evaluation.Errors;
        Failures.Count(_subscriber.Job, reason, evaluation.Errors);
        return true;
    }

    private void Consider(double[] point, Outcome outcome)
    {
        if (!_problem.IsCostly || _problem.HasSeveralObjectives || _problem.IsNoisy)
            return;
        var violation = _problem.Violations(outcome.Constraints).Sum(missed => missed.Amount);
        var score = new Score(violation, outcome.Values[0] * _problem.Objectives[0].Sign);
        if (Best is not { } best || score.Beats(best.Score))
            Best = (new(point, outcome.Values, outcome.Constraints, score.IsFeasible), score);
    }

    private void Sequence()
    {
        while (_order.TryPeek(out var next) && _arrived.Remove(next, out var outcome))
        {
            _order.Dequeue();
            _ready.Add(outcome);
        }
    }
}
