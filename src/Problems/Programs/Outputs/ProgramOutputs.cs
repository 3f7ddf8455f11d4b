using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>A named result of a program.</summary>
/// <param name="Name">What formulas and results call it.</param>
/// <param name="Pattern">How it is found; null if the reply has it under its name.</param>
internal sealed record Output(string Name, OutputPattern? Pattern)
{
    public string Source => Pattern?.Source ?? Name;
}

/// <summary>The key <c>outputs</c>.</summary>
internal sealed class ProgramOutputs
{
    public const int Most = 1000;

    // The reply's other numbers are stored too, so that naming one later repeats no simulation.
    private const int MostUnnamed = 100;
    private const int LongestName = 200;
    private const string ValueKey = "value";

    private ProgramOutputs(List<Output> all)
    {
        All = all;
        Names = all.ConvertAll(output => output.Name);
        InReply = [.. all.Where(output => output.Pattern is null).Select(output => output.Name)];
        Patterns = [.. all.Select(output => output.Pattern).OfType<OutputPattern>().DistinctBy(each => each.Source)];
    }

    public static StudyKey Key { get; } =
        new(
            "outputs",
            Shape.Either(
                new NamesShape(OutputPattern.Keys),
                Shape.Text,
                new ListShape(Shape.Either(new NamesShape(OutputPattern.Keys), Shape.Text))
            ),
            "Named results: keys of the reply, or NAME: {read: REGEX, file: PATH}"
        );

    public IReadOnlyList<Output> All { get; }

    public IReadOnlyList<string> Names { get; }

    /// <summary>The names of those that the reply has.</summary>
    public IReadOnlyList<string> InReply { get; }

    public IReadOnlyList<OutputPattern> Patterns { get; }

    public bool ReadsStandardOutput => Patterns.Any(pattern => pattern.File is null);

    /// <summary>The places of the files that outputs are read from.</summary>
    public IEnumerable<string> ResultFiles => Patterns.Select(pattern => pattern.File).OfType<string>().Distinct();

    /// <summary>What a stored evaluation must have looked for, if it is to serve this study.</summary>
    public IEnumerable<string> Sources => All.Select(output => output.Source).Where(source => source != ValueKey);

    /// <param name="problem">The problem's mapping.</param>
    /// <param name="taken">The names of its variables and constants.</param>
    /// <param name="implied">Outputs of the reply that another key names. They come first.</param>
    public static ProgramOutputs Read(StudyValue problem, IReadOnlySet<string> taken, IEnumerable<StudyValue> implied)
    {
        OrderedDictionary<string, Output> outputs = [];
        void Add(StudyValue place, string name, OutputPattern? pattern)
        {
            if (string.IsNullOrWhiteSpace(name) || name.Length > LongestName)
                throw place.Mistake(
                    Invariant($"an output needs a name of at most {LongestName} characters; rename it")
                );
            if (taken.Contains(name))
                throw place.Mistake(
                    $"{UserText.Quote(name)} is both an output and a variable or a constant; rename one"
                );
            if (!outputs.TryAdd(name, new(name, pattern)))
                throw place.Mistake($"two outputs are named {UserText.Quote(name)}; rename one");
            if (outputs.Count > Most)
                throw place.Mistake(Invariant($"the problem passes the limit of {Most:N0} outputs; name fewer"));
        }

        foreach (var item in implied.Concat(problem.Optional("outputs")?.OneOrMore() ?? []))
        {
            if (!item.IsMapping)
                Add(item, item.Text().Trim(), pattern: null);
            foreach (var entry in item.IsMapping ? item.Children : [])
                Add(entry, entry.Key, entry.IsMapping ? OutputPattern.Of(entry) : throw NeedsPattern(entry));
        }

        return new([.. outputs.Values]);
    }

    /// <summary>Looks for the outputs that have patterns.</summary>
    /// <param name="folder">The program's folder.</param>
    /// <param name="standardOutput">The file that holds what it printed.</param>
    public List<Reading> Find(string folder, string standardOutput) =>
        [
            .. Patterns
                .GroupBy(pattern => pattern.File)
                .SelectMany(ofFile =>
                    ResultText.Find(ofFile.Key is null ? standardOutput : Path.Combine(folder, ofFile.Key), [.. ofFile])
                ),
        ];

    /// <summary>What a reply has of the outputs that the study names, and its other numbers.</summary>
    public IEnumerable<Reading> In(Outcome reply)
    {
        if (reply.Outputs.Count + InReply.Count == 0)
            return [];
        var given = reply.Outputs.Reverse().DistinctBy(output => output.Name).ToDictionary();
        Reading Named(string name) =>
            given.TryGetValue(name, out var value) ? new(name, value) : Absent(name, given.Keys);
        var others = given
            .Where(other => double.IsFinite(other.Value) && other.Key.Length <= LongestName)
            .ExceptBy(InReply, other => other.Key)
            .Take(MostUnnamed);

        // The reply's own value is stored with the reply.
        var named = InReply.Where(name => name != ValueKey || given.ContainsKey(name));
        return [.. named.Select(Named), .. others.Select(other => new Reading(other.Key, other.Value))];
    }

    /// <summary>The reading of each output, in the study's order.</summary>
    public List<Reading> Among(Readings readings)
    {
        if (All.Count == 0)
            return [];
        var found = readings.Outputs.DistinctBy(reading => reading.Source).ToDictionary(reading => reading.Source);
        if (readings.Reply.Values is [var value])
            found.TryAdd(ValueKey, new(ValueKey, value));
        return [.. All.Select(output => found.GetValueOrDefault(output.Source) ?? Absent(output.Name, []))];
    }

    private static Reading Absent(string name, IEnumerable<string> keys) =>
        Reading.Absent(
            name,
            "the reply has no key of that name",
            Spelling.Nearest(name, keys) is { } nearest ? $"the nearest key of the reply is '{nearest}'" : null
        );

    private static InputException NeedsPattern(StudyValue entry) =>
        entry.MustBe(
            "a mapping such as {read: 'MASS = (\\S+)', file: report.out}",
            "for the keys of a reply, write a list such as [mass, stress]"
        );
}
