using System.Diagnostics;
using Akka.Actor;
using Akka.Persistence;
using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>The one entity that lists the studies. It calls on those that run, which brings them back after any loss.</summary>
internal sealed class StudyRegistry : StoredActor
{
    private const int SnapshotEvery = 500;
    private static readonly TimeSpan RollCallTime = TimeSpan.FromSeconds(8);
    private readonly OrderedDictionary<string, StudyStatus> _studies = [];
    private readonly HashSet<string> _unheard = [];
    private readonly Stopwatch _life = new();

    public StudyRegistry(NodeServices node)
        : base(StoredIds.Registry, node)
    {
        Recover<SnapshotOffer>(offer =>
            ((RegistrySnapshot)offer.Snapshot).Studies.Select(ToStatus).ToList().ForEach(Note)
        );
        Recover<StudyListed>(listed => Note(ToStatus(listed)));
        Recover<RecoveryCompleted>(_ =>
        {
            _unheard.UnionWith(Active);
            _life.Start();
            Self.Tell(Tick.Instance);
            Timers.StartPeriodicTimer(nameof(Tick), Tick.Instance, 2 * node.Settings.Pulse);
        });

        Command<StudyStatus>(status => Hear(status, () => { }));
        Command<EntityDamaged>(damage =>
        {
            if (_studies.Values.FirstOrDefault(listed => StoredIds.Study(listed.Study) == damage.Entity) is { } study)
                Hear(
                    new(study)
                    {
                        State = StudyState.Failed,
                        Error = damage.Error,
                        Swarms = 0,
                    },
                    () => { }
                );
        });
        Command<ListStudy>(list => Hear(list.Status, () => Sender.Tell(new StudyList())));

        // What is stored of a running study is its state alone, so a list given too soon would show progress lost.
        Command<GetStudies>(_ => _unheard.Count > 0 && _life.Elapsed < RollCallTime, _ => Stash.Stash());
        Command<GetStudies>(_ => Sender.Tell(new StudyList { Studies = { _studies.Values } }));
        Command<WakeRegistry>(_ => { });
        Command<Tick>(_ =>
        {
            foreach (var study in Active)
                node.Coordinators.Tell(new GetStatus { Study = study, IsBrief = true });
            Stash.UnstashAll();
        });
    }

    private IEnumerable<string> Active =>
        _studies
            .Values.Where(status => status.State == StudyState.Running || status.Swarms > 0)
            .Select(status => status.Study);

    private static StudyStatus ToStatus(StudyListed listed)
    {
        var status = new StudyStatus
        {
            Study = listed.Study,
            Name = listed.Name,
            State = listed.State,
            Error = listed.Error,
            Done = listed.Done,
            Progress = listed.Done,
            Total = listed.Total,
        };
        if (listed.HasBest)
            status.Best = listed.Best;
        return status;
    }

    private static StudyListed ToListed(StudyStatus status)
    {
        var listed = new StudyListed
        {
            Study = status.Study,
            Name = status.Name,
            State = status.State,
            Error = status.Error,
            Done = status.Done,
            Total = status.Total,
        };
        if (status.HasBest)
            listed.Best = status.Best;
        return listed;
    }

    private void Hear(StudyStatus status, Action then)
    {
        var known = _studies.GetValueOrDefault(status.Study) ?? new();
        void Accept()
        {
            Note(status);
            if (_unheard.Remove(status.Study))
                Stash.UnstashAll();
            then();
        }

        if (known.State == status.State && (status.State == StudyState.Running || known.Done == status.Done))
        {
            Accept();
            return;
        }

        Persist(ToListed(status), _ =>
        {
            Accept();
            if (LastSequenceNr % SnapshotEvery == 0)
                SaveSnapshot(new RegistrySnapshot { Studies = { _studies.Values.Select(ToListed) } });
        });
    }

    private void Note(StudyStatus status)
    {
        if (status.State == StudyState.Unknown)
            _studies.Remove(status.Study);
        else
            _studies[status.Study] = status;
    }
}
