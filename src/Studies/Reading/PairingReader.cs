using Dunlin.Engine;
using Dunlin.Problems;
using static System.FormattableString;

namespace Dunlin.Studies;

/// <summary>Pairs a problem with each algorithm, under the stop rules, start and settings that hold for it.</summary>
internal static class PairingReader
{
    private const int CostlyPatience = 100;

    public static IEnumerable<Pairing> Read(
        StudyValue root,
        ProblemEntry entry,
        List<AlgorithmEntry> algorithms,
        long seed,
        StudyTotals totals
    )
    {
        var variables = entry.Problem.Variables;
        var (stop, time) = StopReader.Read(root.Optional("stop"), entry.Optional("stop"), entry.Problem);
        var start = entry.Optional("start") ?? root.Optional("start");
        var options = new SearchOptions
        {
            Stop = stop,
            Time = time,
            Seed = seed,
            Parallel = ParallelReader.Read(root, entry),
            Known = KnownReader.Read(entry, totals),
            Start = start is null
                ? []
                : [.. PointReader.ReadStart(start, entry).Select(point => totals.AddStart(point, entry))],
            StartRange = (entry.Optional("start-range") ?? root.Optional("start-range")) is { } range
                ? PointReader.ReadStartRange(range, variables)
                : null,
        }.WithBackstop(entry.Problem);
        entry.Value.Checked(() =>
        {
            SearchOptions.CheckPoints(entry.Problem.KnownPoints, entry.Problem);
            return true;
        });
        if (entry.Problem.IsCostly)
            options = options with { Patience = CostlyPatience };
        var reference = ProblemReader.ReadReference(entry);
        var hash = ContentHash.OfProblem(entry.Definition, entry.Problem, options);
        var simulator = entry.Problem.IsCostly ? SimulatorIdentity.Of(entry) : null;
        var coordinates = variables.Sum(variable => Math.Max(1, variable.Choices.Count));
        var configured = AlgorithmEntry.Configure(algorithms, entry.Optional("settings"));
        foreach (var (listed, algorithm) in algorithms.Zip(configured.Select(each => each.RevisedFor(entry.Problem))))
        {
            if (entry.Problem.IsNoisy && algorithm.Islands.Count > 1)
                throw listed
                    .Value.Required("islands")
                    .Mistake(
                        $"islands compare single values, which mislead on the noisy problem {UserText.Quote(entry.Name)}; remove 'islands'"
                    );
            if (options.Stop.Evaluations < algorithm.Islands.Count)
                throw listed
                    .Value.Required("islands")
                    .Mistake(
                        Invariant(
                            $"{algorithm.Islands.Count} islands cannot share {options.Stop.Evaluations} evaluations; allow more"
                        )
                    );
            if (algorithm.ObjectionTo(entry.Problem) is { } objection)
                throw (listed.Value == root ? entry.Value : listed.Value).Mistake(
                    $"{UserText.Quote(listed.Name)} cannot run on {UserText.Quote(entry.Name)}: {objection}"
                );
            var needed = algorithm.Footprint(algorithm, coordinates);
            if (needed > StudyTotals.Memory)
            {
                throw (listed.Value == root ? entry.Value : listed.Value).Mistake(
                    Invariant(
                        $"a swarm of {UserText.Quote(listed.Name)} on {UserText.Quote(entry.Name)} needs {needed / 1e9:N1} GB, "
                    ) + $"past {StudyTotals.MemoryLimit}; use fewer particles or variables"
                );
            }

            yield return new()
            {
                ProblemName = entry.Name,
                AlgorithmName = listed.Name,
                Family = listed.Family,
                Swept = listed.Swept,
                Problem = entry.Problem,
                Algorithm = algorithm,
                Options = options,
                Reference = reference,
                Key = ContentHash.OfPairing(hash, algorithm),
                EarlierKeys = simulator is null ? [] : EarlierKeys(hash, algorithm),
                Simulator = simulator,
            };
        }
    }

    private static List<string> EarlierKeys(string problemHash, Algorithm algorithm) =>
        [
            .. Enumerable
                .Range(1, algorithm.Revision - 1)
                .Reverse()
                .Select(revision => ContentHash.OfPairing(problemHash, algorithm with { Revision = revision })),
        ];
}
