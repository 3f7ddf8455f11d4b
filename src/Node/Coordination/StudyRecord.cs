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
    private ILookup<string, PairingPlan> _pairings = Array.Empty<PairingPlan>().ToLookup(pairing => pairing.Key);
    private StateChanged _state = new();
    private long _liveBytes,
        _wastedBytes;

    public StudyDefinition Definition { get; private set; } = new();

    public string Edition { get; private set; } = "";

    public StudyState State => _state.State != StudyState.Unknown && Done == Total ? StudyState.Finished : _state.State;

    public string Error => State == StudyState.Failed ? _state.Error : "";

    /// <summary>How often the study has been deleted.</summary>
    public int Generation { get; private set; }

    /// <summary>How often the study has failed.</summary>
    public int Run { get; private set; }

    public long Done { get; private set; }

    public long Total => (long)Definition.Trials * Definition.Pairings.Count;

    /// <summary>The best feasible value for the first problem.</summary>
    public double? Best { get; private set; }

    /// <summary>Whether a snapshot would at least halve the store. Each one then pays for itself, however long the study.</summary>
    public bool DeservesSnapshot => _wastedBytes > _liveBytes + (256 * RowCost);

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
        && Plan(job.Key) is not null
        && (job.Attempt == Attempt(job.Key, job.Trial) || IsDone(job.Key, job.Trial));

    /// <summary>How many of the study's pairings a trial of this key serves.</summary>
    public int Uses(string key) => _pairings[key].Count();

    /// <summary>The better of <paramref name="best"/> and a value found under a key, if that belongs to the first problem.</summary>
    public double? Better(double? best, string key, double value) =>
        Plan(key) is { } pairing && pairing.Problem == Definition.Pairings[0].Problem
            ? pairing.Maximizes
                ? Math.Max(value, best ?? value)
                : Math.Min(value, best ?? value)
            : best;

    public void Apply(IMessage happened)
    {
        _wastedBytes += RowCost;
        switch (happened)
        {
            case StudySubmitted submitted:
                _wastedBytes += Definition.CalculateSize();
                Define(submitted.Definition);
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
            case IslandsMet met:
                _wastedBytes += met.CalculateSize();
                Archipelago(met.Key, met.Trial).Apply(met);
                break;
            case IslandFinished island:
                Archipelago(island.Key, island.Result.Trial).Apply(island);
                break;
            case IslandsReset reset:
                _archipelagos[(reset.Key, reset.Trial)] = new(reset.Key, reset.Trial) { Attempt = reset.Attempt };
                break;
            case StudyForgotten:
                _archipelagos.Clear();
                _trials.Clear();
                Define(new());
                (_state, _liveBytes, _wastedBytes) = (new(), 0, long.MaxValue / 2);
                Generation++;
                break;
            case StudySnapshot snapshot:
                (Generation, Run) = (snapshot.Generation, snapshot.Run);
                Define(snapshot.Definition);
                _state = snapshot.State;
                foreach (
                    var part in (IEnumerable<IMessage>)
                        [.. snapshot.Results, .. snapshot.Attempts, .. snapshot.Meetings, .. snapshot.Islands]
                )
                    Apply(part);
                _wastedBytes = 0;
                break;
        }
    }

    public StudySnapshot TakeSnapshot()
    {
        _wastedBytes = 0;
        var islands = _archipelagos.Values.SelectMany(archipelago => archipelago.AsEvents()).ToList();
        return new()
        {
            Definition = Definition,
            State = _state,
            Generation = Generation,
            Run = Run,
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

    public TrialsFinished Page(string key, int after)
    {
        var bytes = 0;
        return new()
        {
            Key = key,
            Trials =
            {
                Trials(key, after)
                    .TakeWhile((record, index) => (bytes += record.CalculateSize()) < PageBytes || index == 0),
            },
        };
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

    private void Define(StudyDefinition definition)
    {
        (Definition, Edition, Done, Best) = (definition, StudyDefinitions.Edition(definition.Text), 0, null);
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
            _liveBytes += record.CalculateSize();
            Count(finished.Key, record);
        }
    }

    private void Count(string key, TrialRecord record)
    {
        if (record.Trial > Definition.Trials)
            return;
        Done += Uses(key);
        if (record.Best is { Feasible: true, Values: [var value] })
            Best = Better(Best, key, value);
    }
}
