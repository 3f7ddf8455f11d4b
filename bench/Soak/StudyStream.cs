using System.Collections.Concurrent;

namespace Dunlin.Soak;

/// <summary>Keeps a few cheap studies on the cluster, of each kind in turn. Each has a new name, so that it runs afresh.</summary>
internal sealed class StudyStream(ProcessCluster cluster)
{
    private const int AtOnce = 2;

    private static readonly (string Kind, string Text)[] Kinds =
    [
        (
            "trials",
            "trials: 200, problem: {builtin: rastrigin}, algorithms: [hpsowm, pso-cfa], stop: {evaluations: 50000}"
        ),
        (
            "islands",
            "trials: 3, problem: {builtin: rastrigin, dimension: 100}, algorithm: {use: hpsowm, islands: {count: 3, every: 400}}, stop: {iterations: 12000}"
        ),
        (
            "large-swarm",
            "problem: {builtin: ackley, dimension: 100}, algorithm: {use: pso-cfa, particles: 5000}, stop: {iterations: 1500}"
        ),
        (
            "formula",
            "trials: 8, problem: {formula: 'sin(9*x)*y + exp(z/3)*x^2', constraints: ['x + y + z >= 1'], variables: {x: [-2, 2], y: [-2, 2], z: [-2, 2]}}, "
                + "algorithms: [hgapso, auto], stop: {evaluations: 400000}"
        ),
        ("objectives", "trials: 8, problem: {builtin: zdt1}, stop: {evaluations: 60000}"),
    ];

    private readonly Dictionary<string, string> _alone = [];
    private readonly ConcurrentQueue<(string Kind, long Trials)> _equal = [];
    private int _submitted;
    private long _seenInFlight;

    /// <summary>Whether a seed has told of a running swarm in the last two seconds.</summary>
    public bool IsInFlight => Environment.TickCount64 - Volatile.Read(ref _seenInFlight) < 2000;

    public string Tally =>
        $"{_equal.Count} of {_submitted} cheap studies, with {_equal.Sum(study => study.Trials)} trials, equal one machine's: "
        + string.Join(", ", _equal.CountBy(study => study.Kind).Select(kind => $"{kind.Key} {kind.Value}"));

    public async Task RunAlone()
    {
        foreach (var (kind, text) in Kinds)
            _alone[kind] = await SubmittedStudy.ResultsAlone(cluster, kind, $"{{{text}}}");
    }

    /// <summary>Submits studies until a task ends, and follows each to its end.</summary>
    public IEnumerable<Task> Run(Task until, CancellationToken cancel) =>
        Enumerable
            .Range(0, AtOnce)
            .Select(async _ =>
            {
                while (!until.IsCompleted || _submitted < Kinds.Length)
                    await RunOne(Interlocked.Increment(ref _submitted), cancel);
            });

    private async Task RunOne(int number, CancellationToken cancel)
    {
        var (kind, text) = Kinds[(number - 1) % Kinds.Length];
        var name = $"{kind}-{number}";
        var study = await SubmittedStudy.Submit(cluster, name, $"{{name: {name}, {text}}}");
        for (; study.State == "running"; await Task.Delay(2 * Wait.Interval, cancel))
        {
            if (await study.Look() is not { } status)
                continue;
            Assert.True(study.State is "running" or "finished", $"{name} has stopped: {status.ToJsonString()}");
            if ((int)status["swarms"]! > 0)
                Volatile.Write(ref _seenInFlight, Environment.TickCount64);
        }

        await study.AssertResultsAre(_alone[kind]);
        _equal.Enqueue((kind, study.TrialsDone));
    }
}
