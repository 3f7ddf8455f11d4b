using System.Diagnostics;
using Akka.Actor;
using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>Pulls work from any swarm's desk for this member's workers, one for each slot, and sees that it gets back.</summary>
internal sealed class Foreman : ReceiveActor, IWithTimers
{
    public const string Name = "foreman";

    // A desk beats every second. One that is silent may come back elsewhere, or after a pause, and then wants what was finished for it.
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(3),
        Linger = TimeSpan.FromSeconds(15),
        Memory = TimeSpan.FromDays(1);
    private readonly NodeServices _node;
    private readonly OrderedDictionary<string, Desk> _desks = [];
    private readonly Stack<IActorRef> _idle = [];
    private readonly Dictionary<string, TimeSpan> _studies = [];
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private int _workers;

    public Foreman(NodeServices node)
    {
        _node = node;
        Receive<WorkNotice>(Notice);
        Receive<WorkGiven>(Start);
        Receive<Worker.Finished>(Finish);
        Receive<WorkStored>(stored =>
        {
            _desks.GetValueOrDefault(stored.Desk)?.Unstored.Remove(stored.First);
            Pull();
        });
        Receive<WorkWithdrawn>(withdrawn => Drop(withdrawn.Desk));
        Receive<StudyWithdrawn>(Withdraw);
        Receive<Tick>(_ => Review());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private TimeSpan Now => _clock.Elapsed;

    private int Busy => _workers - _idle.Count;

    // A slot stays taken until its outcome is stored, so a crash repeats no more evaluations than there are slots.
    private int Free =>
        _node.Settings.Slots - Busy - _desks.Values.Where(IsLive).Sum(desk => desk.Unstored.Count + desk.Asked);

    /// <summary>A member's foreman, as the calling actor reaches it.</summary>
    public static ActorSelection Of(Member member) => Context.ActorSelection($"{member.Path}/user/{Name}");

    protected override void PreStart() =>
        Timers.StartPeriodicTimer(nameof(Tick), Tick.Instance, 2 * _node.Settings.Pulse);

    protected override void PostStop()
    {
        foreach (var id in _desks.Keys.ToList())
            Drop(id);
    }

    private bool IsLive(Desk desk) => Now - desk.HeardAt < Silence;

    private void Notice(WorkNotice notice)
    {
        if (!_desks.TryGetValue(notice.Desk, out var desk))
            _desks[notice.Desk] = desk = new();
        (desk.Notice, desk.Actor, desk.HasWork, desk.HeardAt) = (notice, Sender, notice.HasWork, Now);
        _studies[notice.Study] = Now;
        if (notice.Beat > 0)
        {
            var unstored = desk.Unstored.Values.SelectMany(done => done.Evaluations).Select(record => record.Number);
            var running = desk.Running.SelectMany(work =>
                Enumerable.Range(0, work.Count).Select(offset => work.First + offset)
            );
            Sender.Tell(
                new WorkHeld
                {
                    Seat = _node.Seat,
                    Beat = notice.Beat,
                    Numbers = { unstored, running },
                }
            );
            foreach (var done in desk.Unstored.Values)
                Sender.Tell(done);
            if (Now - desk.AskedAt > Silence)
                desk.Asked = 0;
        }

        Pull();
    }

    private void Pull()
    {
        var free = Free;
        if (free <= 0)
            return;
        var wanted = _desks
            .Values.Where(desk => desk is { HasWork: true, Asked: 0 } && IsLive(desk))
            .OrderBy(desk => desk.AskedAt)
            .Take(free)
            .ToList();
        foreach (var (index, desk) in wanted.Index())
        {
            (desk.Asked, desk.AskedAt) = ((free + wanted.Count - 1 - index) / wanted.Count, Now);
            desk.Actor.Tell(new PullWork { Seat = _node.Seat, Slots = desk.Asked });
        }
    }

    // Work for which no slot is left is simply not held, and the desk finds that out at its next beat.
    private void Start(WorkGiven given)
    {
        if (!_desks.TryGetValue(given.Desk, out var desk))
            return;
        (desk.Asked, desk.HasWork) = (0, given.HasMore);
        foreach (var work in given.Work.Take(_node.Settings.Slots - Busy).ToList())
        {
            desk.Running.Add(work);
            Hire().Tell(new Worker.Order(desk.Notice, work, desk.Withdrawal.Token));
        }

        _node.Load.Workers = Busy;
        Pull();
    }

    private IActorRef Hire()
    {
        if (_idle.TryPop(out var worker))
            return worker;
        _workers++;
        return Context.ActorOf(Worker.Props(_node));
    }

    private void Finish(Worker.Finished finished)
    {
        _idle.Push(Sender);
        _node.Load.Workers = Busy;
        if (_desks.TryGetValue(finished.Order.Notice.Desk, out var desk) && desk.Running.Remove(finished.Order.Work))
        {
            if (finished.Done is { } done)
                desk.Actor.Tell(desk.Unstored[finished.Order.Work.First] = done);
            if (finished.Refusal is { } reason)
                desk.Actor.Tell(new WorkRefused { Seat = _node.Seat, Reason = reason });
        }

        Pull();
    }

    private void Withdraw(StudyWithdrawn withdrawn)
    {
        foreach (var (id, _) in _desks.Where(pair => pair.Value.Notice.Study == withdrawn.Study).ToList())
            Drop(id);
        if (withdrawn.Deleted)
            _node.Library.Remove(withdrawn.Study);
    }

    private void Drop(string id)
    {
        if (!_desks.Remove(id, out var desk))
            return;
        desk.Withdrawal.Cancel();
        desk.Withdrawal.Dispose();
    }

    private void Review()
    {
        foreach (
            var (id, _) in _desks
                .Where(pair =>
                    Now - pair.Value.HeardAt
                    > (pair.Value.Running.Count + pair.Value.Unstored.Count > 0 ? Memory : Linger)
                )
                .ToList()
        )
            Drop(id);

        // Programs that stay alive are ended once their study has had no work for a while.
        foreach (
            var (study, _) in _studies
                .Where(pair => Now - pair.Value > Linger && _desks.Values.All(desk => desk.Notice.Study != pair.Key))
                .ToList()
        )
        {
            _studies.Remove(study);
            foreach (var worker in Context.GetChildren())
                worker.Tell(new Worker.Release(study));
        }

        Pull();
    }

    private sealed class Desk
    {
        public WorkNotice Notice { get; set; } = new();

        public IActorRef Actor { get; set; } = ActorRefs.Nobody;

        public CancellationTokenSource Withdrawal { get; } = new();

        public HashSet<Work> Running { get; } = new(ReferenceEqualityComparer.Instance);

        public Dictionary<long, WorkDone> Unstored { get; } = [];

        public bool HasWork { get; set; }

        /// <summary>The slots that were offered in a pull that is still unanswered.</summary>
        public int Asked { get; set; }

        public TimeSpan AskedAt { get; set; }

        public TimeSpan HeardAt { get; set; }
    }
}
