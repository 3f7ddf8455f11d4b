using System.Diagnostics;
using Akka.Actor;
using Akka.Persistence;
using Dunlin.Engine;
using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>
/// A swarm's child, from which the workers of every member pull its evaluations. It journals each costly one before
/// the worker may take another, and replays the journal when the swarm comes back.
/// </summary>
internal sealed class EvaluationDesk : StoredActor
{
    private const int MostNumbersInWork = 100_000;
    private static readonly TimeSpan RollCallTime = TimeSpan.FromSeconds(3);
    private readonly WorkNotice _notice;
    private readonly Problem _problem;
    private readonly List<(IActorRef Foreman, WorkDone Work)> _arrived = [];
    private readonly List<Outcome> _ready = [];
    private readonly Dictionary<string, string> _unable = [];
    private readonly HashSet<string> _heard = [],
        _pulling = [];
    private readonly Stopwatch _life = new();
    private EvaluationQueue _queue;
    private double? _secondsEach;
    private int _lastAsked;
    private string _errors = "";
    private bool _isOpen,
        _isWriting,
        _wantsWholeBatch,
        _hasSucceeded;

    public EvaluationDesk(Job job, Problem problem, bool needsPrograms, Ask first, NodeServices node)
        : base(StoredIds.Evaluations(job), node)
    {
        _notice = new()
        {
            Desk = PersistenceId,
            Study = job.Study,
            Key = job.Key,
            NeedsPrograms = needsPrograms,
            NoiseKey = first.NoiseKey,
        };
        (_problem, _queue) = (problem, new(first.Number, problem.UsesCache));
        var run = 0;
        void Forgive(int laterRun)
        {
            // A study in which everything failed is run again because the user has mended something.
            if (laterRun > run && !_hasSucceeded)
                _queue = new(first.Number, problem.UsesCache);
            run = laterRun;
        }

        Recover<EvaluationsDone>(done =>
        {
            Forgive(done.Run);
            Learn(done);
        });
        Recover<RecoveryCompleted>(_ =>
        {
            Forgive(job.Run);
            _life.Start();
            Timers.StartPeriodicTimer(nameof(Tick), Tick.Instance, TimeSpan.Zero, 2 * node.Settings.Pulse);
        });

        Command<Ask>(Take);
        Command<Tick>(_ => Beat());
        Command<WorkHeld>(Reconcile);
        Command<PullWork>(Give);
        Command<WorkDone>(done => Receive(done, job.Run));
        Command<WriteNow>(_ => Write(job.Run));
        Command<WorkRefused>(Refuse);
        Command<Close>(close =>
        {
            foreach (var member in Members.Where(_ => close.Abandon))
                Foreman.Of(member).Tell(new WorkWithdrawn { Desk = _notice.Desk });
            Context.Stop(Self);
        });
    }

    public override Recovery Recovery => _problem.IsCostly ? Recovery.Default : Recovery.None;

    private IEnumerable<Member> Allowed =>
        Node.Roster.Members.Where(member => member.RunsPrograms || !_notice.NeedsPrograms);

    private IEnumerable<Member> Members => Allowed.Where(member => member.Status == Member.Up);

    private bool HasWork => _isOpen && _queue.Waiting > 0;

    protected override void OnDamage(Exception cause) =>
        Context.Parent.Tell(new Status.Failure(new DamagedEntityException(DamageNotes.Describe(PersistenceId, cause))));

    private void Take(Ask ask)
    {
        (_wantsWholeBatch, _lastAsked) = (ask.IsWholeBatch, ask.Points.Count);
        _queue.SkipTo(ask.Number);
        foreach (var point in ask.Points)
            _queue.Ask(point);
        Deliver();
        Call();
    }

    private void Beat()
    {
        _queue.Reclaim(Node.Roster.IsPresent);
        _isOpen |= _life.Elapsed > RollCallTime;
        _notice.Beat++;
        foreach (var member in Members)
            Notify(member, _notice.Beat);
        FailIfNoneIsAble();
    }

    /// <summary>Tells the members that have stopped pulling that there is work again.</summary>
    private void Call()
    {
        foreach (
            var member in Members.Where(member =>
                HasWork && !_pulling.Contains(member.Seat) && !_unable.ContainsKey(member.Seat)
            )
        )
            Notify(member, beat: 0);
    }

    private void Notify(Member member, long beat)
    {
        var notice = _notice.Clone();
        (notice.Beat, notice.HasWork) = (beat, HasWork && !_unable.ContainsKey(member.Seat));
        _ = notice.HasWork ? _pulling.Add(member.Seat) : _pulling.Remove(member.Seat);
        Foreman.Of(member).Tell(notice);
    }

    private void Reconcile(WorkHeld held)
    {
        _queue.Reconcile(held.Seat, held.Beat, held.Numbers.ToHashSet());

        // Nothing is given out until everyone has said what they still have from an earlier life of this swarm.
        _heard.Add(held.Seat);
        _isOpen = _isOpen || Members.All(member => _heard.Contains(member.Seat));
        Call();
    }

    private void Give(PullWork pull)
    {
        // Quick evaluations travel in batches, small enough that a crash repeats only a moment's work and no slot goes without.
        var worth = (_problem.IsCostly ? 0.005 : 0.025) / (_secondsEach ?? 1);
        var share = Math.Ceiling(
            (double)Math.Max(_queue.Waiting, _lastAsked) / Math.Max(1, Members.Sum(member => member.Slots))
        );
        var size = (int)Math.Max(1, Math.Min(Math.Min(worth, share), MostNumbersInWork / _problem.Variables.Count));
        var mayPull = Members.Any(member => member.Seat == pull.Seat) && !_unable.ContainsKey(pull.Seat);
        var given = new WorkGiven { Desk = _notice.Desk };
        for (
            var numbers = 0;
            mayPull && HasWork && given.Work.Count < pull.Slots && numbers < MostNumbersInWork;
            numbers += given.Work[^1].Points.Count
        )
            given.Work.Add(_queue.Issue(pull.Seat, _notice.Beat, size));
        given.HasMore = mayPull && HasWork;
        if (!given.HasMore)
            _pulling.Remove(pull.Seat);
        Sender.Tell(given);
    }

    private void Refuse(WorkRefused refusal)
    {
        _unable[refusal.Seat] = refusal.Reason;
        FailIfNoneIsAble();
    }

    // A member that is joining or unreachable may yet do the work, so it counts until it is gone.
    private void FailIfNoneIsAble()
    {
        if (Allowed.ToList() is [var first, ..] members && members.All(member => _unable.ContainsKey(member.Seat)))
            Context.Parent.Tell(new Status.Failure(new Problems.CannotRunException(_unable[first.Seat])));
    }

    private void Receive(WorkDone done, int run)
    {
        _secondsEach = Math.Max(
            1e-7,
            ((_secondsEach ?? 0) * 0.75)
                + (done.Evaluations.Average(record => record.Seconds) * (_secondsEach is null ? 1 : 0.25))
        );
        _arrived.Add((Sender, done));

        // A write costs as much as many quick evaluations, so it waits a moment for the rest of their batch.
        var rest = _queue.Issued - _arrived.Sum(entry => entry.Work.Evaluations.Count);
        if (rest > 0 && _queue.Waiting == 0 && _secondsEach < 0.001)
            Timers.StartSingleTimer(nameof(WriteNow), new WriteNow(), TimeSpan.FromMilliseconds(25));
        else
            Write(run);
    }

    // Whatever arrives during one write goes into the next, so a slow store costs latency but not throughput.
    private void Write(int run)
    {
        if (_isWriting || _arrived.Count == 0)
            return;
        var arrived = _arrived.ToList();
        _arrived.Clear();
        var news = arrived
            .SelectMany(entry => entry.Work.Evaluations)
            .Where(record => _queue.Lacks(record.Number))
            .DistinctBy(record => record.Number);
        var done = new EvaluationsDone { Run = run, Evaluations = { news } };
        void Stored(EvaluationsDone stored)
        {
            _isWriting = false;
            Learn(stored);
            foreach (var (foreman, work) in arrived)
                foreman.Tell(new WorkStored { Desk = _notice.Desk, First = work.Evaluations[0].Number });
            Deliver();
            Write(run);
        }

        _isWriting = _problem.IsCostly && done.Evaluations.Count > 0;
        if (_isWriting)
            PersistAsync(done, Stored);
        else
            Stored(done);
    }

    private void Learn(EvaluationsDone done)
    {
        foreach (var record in done.Evaluations)
        {
            _queue.Learn(record);
            _hasSucceeded |= !record.HasFailure;
            _errors = record.Errors.Length > 0 ? record.Errors : _errors;
        }
    }

    private void Deliver()
    {
        _queue.Take(_ready);
        if (_ready.Count == 0 || (_wantsWholeBatch && !_queue.IsEmpty))
            return;
        Context.Parent.Tell(new Answer([.. _ready], _secondsEach, _errors));
        _ready.Clear();
    }

    /// <summary>The swarm's next points.</summary>
    /// <param name="Number">The number of the first, from 1.</param>
    /// <param name="Points">The points, in order.</param>
    /// <param name="IsWholeBatch">Whether the swarm can use no outcome until it has them all.</param>
    /// <param name="NoiseKey">The trial's key for noisy problems.</param>
    internal sealed record Ask(long Number, IReadOnlyList<double[]> Points, bool IsWholeBatch, ulong NoiseKey);

    /// <summary>The next outcomes in order, with how long one takes and what a failed program last printed.</summary>
    internal sealed record Answer(IReadOnlyList<Outcome> Outcomes, double? SecondsEach, string Errors);

    /// <summary>The swarm is ending. Unless its work is abandoned, workers finish it and keep it for the swarm's next life.</summary>
    internal sealed record Close(bool Abandon);

    private sealed record WriteNow;
}
