using Dunlin.Problems;
using static System.FormattableString;

namespace Dunlin.Studies;

/// <summary>A problem of any <see cref="ProblemKind"/>.</summary>
internal sealed record ProblemShape : Shape;

/// <summary>Any algorithm of the catalogue, by name or with its settings.</summary>
internal sealed record AlgorithmShape : Shape;

/// <summary>Reads a study file, and checks it.</summary>
internal static class StudyReader
{
    private const int MostTrials = 1_000_000;
    private const int MostPairings = 10_000;

    public static MappingShape Keys { get; } =
        new(
            new("name", Shape.Text, "The name in results, and of the default output folder", "the file's name"),
            new("seed", Shape.WholeNumber, "Decides every random draw", "1"),
            new("trials", Shape.WholeNumber, "Independent searches by each algorithm on each problem", "1"),
            new("problem", Shape.OneOrMore(new ProblemShape()), "What to optimise"),
            new(
                "problems",
                Shape.OneOrMore(new ProblemShape()),
                "A list of problems, on each of which every algorithm runs"
            ),
            new(
                "algorithm",
                Shape.OneOrMore(new AlgorithmShape()),
                "How to search: a name, or a mapping with 'use' and settings",
                "auto"
            ),
            new("algorithms", Shape.OneOrMore(new AlgorithmShape()), "A list of algorithms to compare"),
            StopReader.Key,
            ParallelReader.Key,
            PointReader.StartKey,
            PointReader.StartRangeKey
        );

    /// <summary>Reads a study, and the files that it names, from disk.</summary>
    /// <param name="path">The study file.</param>
    /// <param name="exportEvaluations">
    /// For <c>known: {from: DIR}</c>. Given the folder's full path, it returns that run's evaluations as the export's CSV,
    /// or throws an <see cref="InputException"/> whose reason says why there are none.
    /// </param>
    public static Study Load(string path, Func<string, byte[]>? exportEvaluations = null)
    {
        if (string.IsNullOrWhiteSpace(path))
            throw new InputException("dunlin", 0, "the study's path is empty; name a study file");
        return Read(
            path,
            Decode(path, ReadBytes(path)),
            StudyFiles.OnDisk(Path.GetDirectoryName(Path.GetFullPath(path))!, exportEvaluations, path)
        );
    }

    /// <summary>The text of a study file, however it was saved.</summary>
    public static string Decode(string path, byte[] bytes) =>
        UserText.LineInUnknownEncoding(bytes) is > 0 and var line
            ? throw new InputException(
                path,
                line,
                "this text is not in UTF-8, UTF-16 or Windows-1252; save the file as UTF-8"
            )
            : UserText.Decode(bytes);

    /// <summary>Reads a study that has travelled. It never touches the disk. A reader that only runs trials needs no room for all results.</summary>
    public static Study Read(StudySource source, bool mayLoadPlugins = false, bool holdsResults = true) =>
        Read(source.FileName, source.Text, StudyFiles.InMemory(source.Files, mayLoadPlugins), holdsResults);

    private static byte[] ReadBytes(string path)
    {
        try
        {
            if (Directory.Exists(path))
                throw new InputException(path, 0, "this is a folder; name the study file in it");
            return StudyFiles.ReadAtMost(path, YamlReader.Limit)
                ?? throw new InputException(path, 1, YamlReader.TooLarge);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException(
                path,
                0,
                "there is no such file; check the path, or write a starter study with 'dunlin init'"
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, 0, $"cannot read the study: {error.Message}");
        }
    }

    private static Study Read(string path, string text, StudyFiles files, bool holdsResults = true)
    {
        try
        {
            return Read(path, text, StudyValue.Parse(text, path, files), holdsResults);
        }
        catch (OutOfMemoryException)
        {
            throw new InputException(
                path,
                1,
                $"reading the study and its files passes {StudyTotals.MemoryLimit}; use smaller tables, or split the study"
            );
        }
    }

    private static Study Read(string path, string text, StudyValue root, bool holdsResults)
    {
        var files = root.Files;
        if (root.Kind == ValueKind.Empty)
            throw root.Mistake("the study is empty; it needs at least a 'problem' ('dunlin init' writes a starter)");
        if (
            root.Entries()
                .FirstOrDefault(entry =>
                    !Keys.Names.Contains(entry.Key) && ProblemReader.AllKeys.Contains(entry.Key)
                ) is
            { } misplaced
        )
            throw misplaced.Mistake($"{misplaced.Label} belongs to a problem; indent it under 'problem'");
        root.Allow(Keys);

        var name = root.Optional("name")?.Text() ?? Path.GetFileNameWithoutExtension(path);
        var seed = root.Optional("seed")?.WholeNumber() ?? 1;
        var trials = (int)(root.Optional("trials")?.WholeNumber(1, MostTrials) ?? 1);
        var problemValues = Listed(root, "problem")
            ?? throw root.Mistake("the study needs a 'problem', such as 'problem: {builtin: sphere}'; add one");
        var entries = Listed(root, "algorithm")?.Select(AlgorithmEntry.Read).ToList() ?? [AlgorithmEntry.Default(root)];
        var count = problemValues.Count * entries.Sum(SweepReader.Count);
        if (count > MostPairings)
        {
            throw (
                entries.Where(entry => SweepReader.Count(entry) > 1).MaxBy(SweepReader.Count)?.Value ?? root
            ).Mistake(
                Invariant(
                    $"the study pairs problems and algorithms {count:N0} times, past the limit of {MostPairings:N0}; split it"
                )
            );
        }

        if (count * trials > MostTrials)
            throw root.Required("trials")
                .Mistake(
                    Invariant(
                        $"the study has {count * trials:N0} trials in all, past the limit of {MostTrials:N0}; lower 'trials', or split it"
                    )
                );

        var totals = new StudyTotals();
        var problems = problemValues.Select(ProblemReader.Read).Select(totals.Add).ToList();
        if (holdsResults)
            totals.RequireRoomForResults(count / problems.Count * trials, root.Optional("trials") ?? root);
        var algorithms = entries.SelectMany(SweepReader.Variants).ToList();
        RefuseTwins("problem", problems.Select(problem => (problem.Name, problem.Value)));
        RefuseTwins("algorithm", algorithms.Select(algorithm => (algorithm.Name, algorithm.Value)));
        return new()
        {
            Name = name,
            Seed = seed,
            Trials = trials,
            Pairings = [.. problems.SelectMany(problem => PairingReader.Read(root, problem, algorithms, seed, totals))],
            LoadsPlugins = files.HasLoadedPlugins,
            Warnings = [.. files.Warnings.Distinct()],
            Inputs =
            [
                .. files.UsedPaths,
                .. files.UsedRuns.Select(run => StudyFiles.RealPath(Path.Combine(run, EarlierResult.FileName))),
            ],
            Source = new(Path.GetFileName(path), text, files.Used),
        };
    }

    // The singular and the plural key each take one or several.
    private static IReadOnlyList<StudyValue>? Listed(StudyValue root, string key)
    {
        var (one, several) = (root.Optional(key), root.Optional($"{key}s"));
        if (one is not null && several is not null)
            throw (one.Line > several.Line ? one : several).Mistake(
                $"the study has both '{key}' and '{key}s'; list them all under '{key}s'"
            );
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
                throw value.Mistake(
                    $"two {kind}s are named {UserText.Quote(name)} (the first on line {lines[name]}); give each its own 'name'"
                );
        }
    }
}
