using Dunlin.Engine;
using Dunlin.Problems;
using static System.FormattableString;

namespace Dunlin.Studies;

/// <summary>Reads a study file, checks it, and pairs each problem with each algorithm.</summary>
internal static class StudyReader
{
    private const int MostTrials = 1_000_000;
    private const int MostPairings = 10_000;
    private const int MostVariables = 1_000_000;
    private const int CostlyPatience = 100;

    private static readonly string[] Keys = ["name", "seed", "trials", "problem", "problems", "algorithm", "algorithms", "stop", "start", "start-range"];

    /// <summary>Reads a study, and the files that it names, from disk.</summary>
    public static Study Load(string path)
    {
        if (string.IsNullOrWhiteSpace(path))
            throw new InputException("dunlin", 0, "the study's path is empty; name a study file");
        return Read(path, Decode(path, ReadBytes(path)), StudyFiles.OnDisk(Path.GetDirectoryName(Path.GetFullPath(path))!));
    }

    /// <summary>The text of a study file, however it was saved.</summary>
    public static string Decode(string path, byte[] bytes) => UserText.LineInUnknownEncoding(bytes) is > 0 and var line
        ? throw new InputException(path, line, "this text is not in UTF-8, UTF-16 or Windows-1252; save the file as UTF-8")
        : UserText.Decode(bytes);

    /// <summary>Reads a study that has travelled. It never touches the disk.</summary>
    public static Study Read(StudySource source, bool mayLoadPlugins = false) =>
        Read(source.FileName, source.Text, StudyFiles.InMemory(source.Files, mayLoadPlugins));

    private static byte[] ReadBytes(string path)
    {
        try
        {
            if (Directory.Exists(path))
                throw new InputException(path, 0, "this is a folder; name the study file in it");
            return StudyFiles.ReadAtMost(path, YamlReader.Limit) ?? throw new InputException(path, 1, YamlReader.TooLarge);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException(path, 0, "there is no such file; check the path, or write a starter study with 'dunlin init'");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, 0, $"cannot read the study: {error.Message}");
        }
    }

    private static Study Read(string path, string text, StudyFiles files)
    {
        var root = StudyValue.Parse(text, path, files);
        if (root.Kind == ValueKind.Empty)
            throw root.Mistake("the study is empty; it needs at least a 'problem' ('dunlin init' writes a starter)");
        if (root.Entries().FirstOrDefault(entry => !Keys.Contains(entry.Key) && ProblemReader.AllKeys.Contains(entry.Key)) is { } misplaced)
            throw misplaced.Mistake($"{misplaced.Label} belongs to a problem; indent it under 'problem'");
        root.Allow(Keys);

        var name = root.Optional("name")?.Text() ?? Path.GetFileNameWithoutExtension(path);
        var seed = root.Optional("seed")?.WholeNumber() ?? 1;
        var trials = (int)(root.Optional("trials")?.WholeNumber(1, MostTrials) ?? 1);
        var problemValues = Listed(root, "problem") ?? throw root.Mistake("the study needs a 'problem', such as 'problem: {builtin: sphere}'; add one");
        var entries = Listed(root, "algorithm")?.Select(AlgorithmEntry.Read).ToList() ?? [AlgorithmEntry.Default(root)];
        var count = problemValues.Count * entries.Sum(SweepReader.Count);
        if (count > MostPairings)
        {
            throw (entries.Where(entry => SweepReader.Count(entry) > 1).MaxBy(SweepReader.Count)?.Value ?? root).Mistake(
                Invariant($"the study pairs problems and algorithms {count:N0} times, past the limit of {MostPairings:N0}; split it"));
        }

        if (count * trials > MostTrials)
            throw root.Required("trials").Mistake(Invariant($"the study has {count * trials:N0} trials in all, past the limit of {MostTrials:N0}; lower 'trials', or split it"));

        var problems = ReadProblems(problemValues);
        var algorithms = entries.SelectMany(SweepReader.Variants).ToList();
        RefuseTwins("problem", problems.Select(problem => (problem.Name, problem.Value)));
        RefuseTwins("algorithm", algorithms.Select(algorithm => (algorithm.Name, algorithm.Value)));
        return new()
        {
            Name = name,
            Seed = seed,
            Trials = trials,
            Pairings = [.. problems.SelectMany(problem => Pair(root, problem, algorithms, seed))],
            LoadsPlugins = files.HasLoadedPlugins,
            Inputs = [.. files.UsedPaths],
            Source = new(Path.GetFileName(path), text, files.Used),
        };
    }

    private static List<ProblemEntry> ReadProblems(IEnumerable<StudyValue> values)
    {
        var (problems, variables) = (new List<ProblemEntry>(), 0);
        foreach (var value in values)
        {
            problems.Add(ProblemReader.Read(value));
            if ((variables += problems[^1].Problem.Variables.Count) > MostVariables)
                throw value.Mistake(Invariant($"with this problem the study passes the limit of {MostVariables:N0} variables in all; split it"));
        }

        return problems;
    }

    // The singular and the plural key each take one or several.
    private static IReadOnlyList<StudyValue>? Listed(StudyValue root, string key)
    {
        var (one, several) = (root.Optional(key), root.Optional($"{key}s"));
        if (one is not null && several is not null)
            throw (one.Line > several.Line ? one : several).Mistake($"the study has both '{key}' and '{key}s'; list them all under '{key}s'");
        var given = one ?? several;
        return given is { Kind: ValueKind.Empty } or { IsList: true, Children.Count: 0 }
            ? throw given.Mistake($"{given.Label} is empty; give at least one {key}, indented below it")
            : given?.OneOrMore();
    }

    private static void RefuseTwins(string kind, IEnumerable<(string Name, StudyValue Value)> entries)
    {
        var lines = new Dictionary<string, int>();
        foreach (var (name, value) in entries)
        {
            if (!lines.TryAdd(name, value.Line))
                throw value.Mistake($"two {kind}s are named {UserText.Quote(name)} (the first on line {lines[name]}); give each its own 'name'");
        }
    }

    private static IEnumerable<Pairing> Pair(StudyValue root, ProblemEntry entry, List<AlgorithmEntry> algorithms, long seed)
    {
        var variables = entry.Problem.Variables;
        var (stop, time) = StopReader.Read(root.Optional("stop"), entry.Optional("stop"), entry.Problem);
        var start = entry.Optional("start") ?? root.Optional("start");
        var options = new SearchOptions
        {
            Stop = stop,
            Time = time,
            Seed = seed,
            Start = start is null ? [] : PointReader.ReadStart(start, entry),
            StartRange = (entry.Optional("start-range") ?? root.Optional("start-range")) is { } range ? PointReader.ReadStartRange(range, variables) : null,
        }.WithBackstop(entry.Problem);
        if (entry.Problem.IsCostly)
            options = options with { Patience = CostlyPatience };
        var reference = ProblemReader.ReadReference(entry);
        var hash = ContentHash.OfProblem(entry.Definition, entry.Problem, options);
        var coordinates = variables.Sum(variable => Math.Max(1, variable.Choices.Count));
        foreach (var (listed, algorithm) in algorithms.Zip(AlgorithmEntry.Configure(algorithms, entry.Optional("settings"))))
        {
            if (options.Stop.Evaluations < algorithm.Islands.Count)
                throw listed.Value.Required("islands").Mistake(Invariant($"{algorithm.Islands.Count} islands cannot share {options.Stop.Evaluations} evaluations; allow more"));
            if (algorithm.ObjectionTo(entry.Problem) is { } objection)
                throw (listed.Value == root ? entry.Value : listed.Value).Mistake($"{UserText.Quote(listed.Name)} cannot run on {UserText.Quote(entry.Name)}: {objection}");
            var (needed, available) = (algorithm.Footprint(algorithm, coordinates), GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
            if (needed > available)
            {
                throw (listed.Value == root ? entry.Value : listed.Value).Mistake(
                    Invariant($"a swarm of {UserText.Quote(listed.Name)} on {UserText.Quote(entry.Name)} needs {needed / 1e9:N1} GB, ") +
                    Invariant($"past this machine's memory limit of {available / 1e9:N1} GB; use fewer particles or variables"));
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
            };
        }
    }
}
