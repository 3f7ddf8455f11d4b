using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>What is stored of a study: the fold of its coordinator's events.</summary>
internal sealed class StudyRecord
{
    // What a journal row costs to keep and to replay, counted in bytes.
    private const int RowCost = 1000;
    private const int PageBytes = 1 << 20;

    // Trials of pairings that an edit removed are kept, in case it is undone.
    private readonly Dictionary<string, Dictionary<int, TrialRecord>> _trials = [];
    private readonly Dictionary<(string Key, int Trial), Archipelago> _archipelagos = [];
    private readonly UnfinishedTrials _unfinished = new();
    private ILookup<string, PairingPlan> _pairings = Array.Empty<PairingPlan>().ToLookup(pairing => pairing.Key);
    private StateChanged _state = new();
    private long _liveBytes;
    private long _wastedBytes;
    private bool _needsSnapshot;

    // How often the study's failures have been forgotten.
    private int _retry;

    public StudyDefinition Definition { get; private set; } = new();

    public string Edition { get; private set; } = "";

    public StudyState State => _state.State != StudyState.Unknown && Done == Total ? StudyState.Finished : _state.State;

    /// <summary>Why it has failed, or the outage that has paused it.</summary>
    public string Error => State is StudyState.Failed or StudyState.Paused ? _state.Error : "";

    /// <summary>How often the study has been deleted.</summary>
    public int Generation { get; private set; }

    /// <summary>How often the study has failed.</summary>
    public int Run { get; private set; }

    public long Done { get; private set; }

    public long Total => (long)Definition.Trials * Definition.Pairings.Count;

    public Standings Standings { get; private set; } = new(new());

    /// <summary>The trials of the study as it is now that have begun and not ended.</summary>
    public IEnumerable<TrialProgress> Unfinished =>
        _unfinished.All.Where(progress =>
            Plan(progress.Key) is not null
            && progress.SoFar.Trial <= Definition.Trials
            && !IsDone(progress.Key, progress.SoFar.Trial)
        );

    /// <summary>Whether a snapshot would at least halve the store. Each one then pays for itself, however long the study.</summary>
    public bool DeservesSnapshot => _needsSnapshot || _wastedBytes > _liveBytes + (256 * RowCost);

    public bool IsDone(string key, int trial) => _trials.TryGetValue(key, out var trials) && trials.ContainsKey(trial);

    /// <summary>A pairing with this key, if the study still has one.</summary>
    public PairingPlan? Plan(string key) => _pairings[key].FirstOrDefault();

    /// <summary>Whether workers do the evaluations of this key.</summary>
    public bool IsCostly(string key) => Plan(key)?.CostlyWidth > 0;

    /// <summary>How many swarms a trial of this key has.</summary>
    public int Islands(string key) => Math.Max(1, Plan(key)?.Islands ?? 0);

    public Archipelago Archipelago(string key, int trial)
    {
        if (!_archipelagos.TryGetValue((key, trial), out var archipelago))
            _archipelagos[(key, trial)] = archipelago = new(key, trial);
        return archipelago;
    }

    public bool IsDone(string key, int trial, int island) =>
        IsDone(key, trial)
        || (_archipelagos.TryGetValue((key, trial), out var archipelago) && archipelago.HasFinished(island));

    public int Attempt(string key, int trial) => _archipelagos.GetValueOrDefault((key, trial))?.Attempt ?? 0;

    /// <summary>Whether a job belongs to the study as it is now.</summary>
    public bool IsCurrent(Job job) =>
        job.Generation == Generation
        && job.Run == Run
        && job.Retry == Retry(job.Key)
        && Plan(job.Key) is not null
        && (job.Attempt == Attempt(job.Key, job.Trial) || IsDone(job.Key, job.Trial));

    /// <summary>How many of the study's pairings a trial of this key serves.</summary>
    public int Uses(string key) => _pairings[key].Count();

    /// <summary>What a new job of this key carries as its <see cref="Job.Retry"/>.</summary>
    public int Retry(string key) => IsCostly(key) ? _retry : 0;

    /// <summary>Notes how far a trial has come, and says whether that is news. It outlives the coordinator only as an event.</summary>
    public bool Note(TrialProgress progress) =>
        !IsDone(progress.Key, progress.SoFar.Trial) && _unfinished.Note(progress);

    public void Apply(IMessage happened)
    {
        _wastedBytes += RowCost;
        switch (happened)
        {
            case StudySubmitted submitted:
                _wastedBytes += Definition.CalculateSize();
                Define(submitted.Definition);
                if (!submitted.IsRevision)
                    _state = new() { State = StudyState.Running };
                break;
            case StateChanged changed:
                _state = changed;
                if (changed.State == StudyState.Failed)
                    ForgetEmptyTrials();
                break;
            case TrialsFinished finished:
                Add(finished);
                break;
            case ProgressNoted noted:
                _wastedBytes += noted.CalculateSize();
                foreach (var progress in noted.Trials)
                    Note(progress);
                break;
            case IslandsMet met:
                _wastedBytes += met.CalculateSize();
                Archipelago(met.Key, met.Trial).Apply(met);
                break;
            case IslandFinished island:
                Archipelago(island.Key, island.Result.Trial).Apply(island);
                Note(ProgressOf(island));
                break;
            case IslandsReset reset:
                _archipelagos[(reset.Key, reset.Trial)] = new(reset.Key, reset.Trial) { Attempt = reset.Attempt };
                break;
            case FailuresForgotten:
                ReopenTrialsWithFailures();
                break;
            case StudyForgotten:
                Forget();
                break;
            case StudySnapshot snapshot:
                Restore(snapshot);
                break;
        }
    }

    public StudySnapshot TakeSnapshot()
    {
        _wastedBytes = 0;
        _needsSnapshot = false;
        var islands = _archipelagos.Values.SelectMany(archipelago => archipelago.AsEvents()).ToList();
        return new()
        {
            Definition = Definition,
            State = _state,
            Generation = Generation,
            Run = Run,
            Retry = _retry,
            Progress = new() { Trials = { _unfinished.All } },
            Attempts = { islands.OfType<IslandsReset>() },
            Meetings = { islands.OfType<IslandsMet>() },
            Islands = { islands.OfType<IslandFinished>() },
            Results = { _trials.Select(pair => new TrialsFinished { Key = pair.Key, Trials = { pair.Value.Values } }) },
        };
    }

    /// <summary>The finished trials of a key, in order.</summary>
    public IEnumerable<TrialRecord> Trials(string key, int after = 0) =>
        _trials.TryGetValue(key, out var trials)
            ? Enumerable
                .Range(after + 1, Math.Max(0, Definition.Trials - after))
                .Select(trials.GetValueOrDefault)
                .OfType<TrialRecord>()
            : [];

    public TrialsFinished Page(string key, int after) => new() { Key = key, Trials = { OnePage(Trials(key, after)) } };

    public ProgressNoted UnfinishedPage(int skip) => new() { Trials = { OnePage(Unfinished.Skip(skip)) } };

    private static IEnumerable<T> OnePage<T>(IEnumerable<T> items)
        where T : IMessage
    {
        var bytes = 0;
        return items.TakeWhile((item, index) => (bytes += item.CalculateSize()) < PageBytes || index == 0);
    }

    // Trials in which everything failed for the same cause must run again once the user has mended it.
    private void ForgetEmptyTrials()
    {
        Run++;
        foreach (var (_, trials) in _trials.Where(pair => !pair.Value.ContainsKey(1)))
        {
            foreach (var empty in trials.Values.Where(record => record.Best is null).ToList())
                trials.Remove(empty.Trial);
        }

        Define(Definition);
    }

    // A pairing that an edit has removed may be costly too.
    private void ReopenTrialsWithFailures()
    {
        bool MayBeCostly(string key) => IsCostly(key) || Plan(key) is null;
        _retry++;
        foreach (var (_, trials) in _trials.Where(pair => MayBeCostly(pair.Key)))
        {
            foreach (var affected in trials.Values.Where(record => record.Failures.Count > 0).ToList())
                trials.Remove(affected.Trial);
        }

        foreach (var trial in _archipelagos.Keys.Where(trial => MayBeCostly(trial.Key)).ToList())
            _archipelagos.Remove(trial);
        _unfinished.RemoveWhere(MayBeCostly);
        Define(Definition);
    }

    private void Forget()
    {
        _archipelagos.Clear();
        _trials.Clear();
        _unfinished.RemoveWhere(_ => true);
        Define(new());
        _state = new();
        _liveBytes = 0;
        _needsSnapshot = true;
        Generation++;
    }

    private void Restore(StudySnapshot snapshot)
    {
        Generation = snapshot.Generation;
        Run = snapshot.Run;
        _retry = snapshot.Retry;
        Define(snapshot.Definition);
        _state = snapshot.State;
        IEnumerable<IMessage> parts =
        [
            .. snapshot.Results,
            .. snapshot.Attempts,
            .. snapshot.Meetings,
            .. snapshot.Islands,
            snapshot.Progress ?? new(),
        ];
        foreach (var part in parts)
            Apply(part);
        _wastedBytes = 0;
    }

    private static TrialProgress ProgressOf(IslandFinished island) =>
        new()
        {
            Key = island.Key,
            Island = island.Island,
            SoFar = island.Result,
            Violation = island.Violation,
            Cost = island.Cost,
        };

    private void Define(StudyDefinition definition)
    {
        Definition = definition;
        Edition = StudyDefinitions.Edition(definition.Text);
        Standings = new(definition);
        Done = 0;
        _pairings = definition.Pairings.ToLookup(pairing => pairing.Key);
        foreach (var (key, trials) in _trials)
        {
            foreach (var record in trials.Values)
                Count(key, record);
        }
    }

    private void Add(TrialsFinished finished)
    {
        if (!_trials.TryGetValue(finished.Key, out var trials))
            _trials[finished.Key] = trials = [];
        foreach (var record in finished.Trials)
        {
            if (!trials.TryAdd(record.Trial, record))
                continue;
            _archipelagos.Remove((finished.Key, record.Trial));
            _unfinished.Remove(finished.Key, record.Trial, Islands(finished.Key));
            _liveBytes += record.CalculateSize();
            Count(finished.Key, record);
        }
    }

    private void Count(string key, TrialRecord record)
    {
        if (record.Trial > Definition.Trials)
            return;
        Done += Uses(key);
        Standings.Add(key, record);
    }
}
