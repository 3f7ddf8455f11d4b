using System.Text.Json;
using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>Reads Dakota's results file, in its standard format or as JSON.</summary>
internal sealed class DakotaResults
{
    private static readonly Outcome SaysFail = Outcome.Failed("the results file says 'fail'");
    private static readonly Outcome Unreadable = Outcome.Failed("the results file holds text where a number belongs");
    private static readonly Outcome ValueAfterBracket = Outcome.Failed(
        "the results file has a value after a '[', which begins the gradients; write all values first"
    );

    private readonly IReadOnlyList<string> _outputs;
    private readonly int _objectives;
    private readonly int _constraints;

    /// <param name="objectives">Those that the driver computes. If there are none, the outputs stand in their place.</param>
    /// <param name="constraints">The names of its constraints.</param>
    /// <param name="outputs">The names of its further results.</param>
    public DakotaResults(
        IReadOnlyList<Objective> objectives,
        IReadOnlyList<string> constraints,
        IReadOnlyList<string> outputs
    )
    {
        _objectives = objectives.Count;
        _constraints = constraints.Count;
        _outputs = outputs;
        var labels = objectives.Select((objective, index) => LabelOf(objective, index, objectives.Count));
        Functions = objectives.Count > 0 ? [.. labels, .. constraints, .. outputs] : [.. outputs, .. constraints];
    }

    /// <summary>The labels of what the driver must compute, in the order of its file.</summary>
    public IReadOnlyList<string> Functions { get; }

    public Outcome Read(string text)
    {
        text = text.TrimStart();
        if (text.StartsWith("fail", StringComparison.OrdinalIgnoreCase))
            return SaysFail;
        return text is ['{', ..] ? ReadJson(text) : ReadStandard(text);
    }

    // An objective that the study does not name has Dakota's own label.
    private static string LabelOf(Objective objective, int index, int count)
    {
        if (objective.Name != new Objective().Name && objective.Name != Invariant($"f{index + 1}"))
            return objective.Name;
        return count == 1 ? "obj_fn" : Invariant($"obj_fn_{index + 1}");
    }

    private static bool HasNumberOutsideBrackets(IEnumerable<string> words)
    {
        var depth = 0;
        foreach (var word in words)
        {
            if (depth <= 0 && PrintedNumber.Parse(word) is not null)
                return true;
            depth += word.AsSpan().Count('[') - word.AsSpan().Count(']');
        }

        return false;
    }

    private Outcome ReadStandard(string text)
    {
        List<(double Value, string? Label)> results = [];
        var words = text.Split('\n')
            .SelectMany(line => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Index())
            .ToList();

        // Gradients follow the values, in brackets. A label such as f[0] begins none.
        var valueWords = words.TakeWhile(word => word.Item[0] != '[').ToList();
        foreach (var (column, word) in valueWords)
        {
            var mayBeLabel = results is [.., (_, null)];

            // At the start of a line, NA is how R prints a missing value.
            var isLabel = mayBeLabel && column > 0 && word.Equals("NA", StringComparison.OrdinalIgnoreCase);
            if (!isLabel && PrintedNumber.Parse(word) is { } value)
                results.Add((value, null));
            else if (mayBeLabel)
                results[^1] = (results[^1].Value, word);
            else
                return Unreadable;
        }

        // Such a number may be a constraint, and without it the point could pass for feasible.
        if (HasNumberOutsideBrackets(words.Skip(valueWords.Count).Select(word => word.Item)))
            return ValueAfterBracket;
        if (results.Count == 0)
            return Outcome.Failed("the results file is empty");

        // Dakota goes by the order alone. Outputs have names, so a file that has just those labels is taken at its word.
        var labelled = _outputs.Count > 0 && results.Count == Functions.Count ? ByLabel(results) : null;
        return Split(labelled ?? results.ConvertAll(result => result.Value));
    }

    private Outcome ReadJson(string text)
    {
        try
        {
            using var document = Reply.ParseJson(text);
            var root = document.RootElement;
            if (root.TryGetProperty("fail", out var fail) && fail.ToString().ToUpperInvariant() is "TRUE" or "1")
                return SaysFail;
            if (!root.TryGetProperty("functions", out var functions))
                return Outcome.Failed("the results file has no key 'functions'");
            List<(double Value, string? Label)> results =
            [
                .. functions.EnumerateObject().Select(each => (Reply.Number(each.Value), (string?)each.Name)),
            ];
            if (results.Count == Functions.Count && ByLabel(results) is { } values)
                return Split(values);
            return Outcome.Failed(
                $"the functions in the results file must be those of the parameters file: {UserText.QuoteSome(Functions)}"
            );
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            return Unreadable;
        }
    }

    /// <summary>The values in the order of <see cref="Functions"/>, or null if one has no value under its label.</summary>
    private List<double>? ByLabel(List<(double Value, string? Label)> results)
    {
        var byLabel = results.ToLookup(result => result.Label, result => result.Value);
        var labels = Functions.Select(DakotaParameters.LabelOf).ToList();
        return labels.TrueForAll(label => byLabel[label].Count() == 1)
            ? labels.ConvertAll(label => byLabel[label].First())
            : null;
    }

    private Outcome Split(List<double> numbers)
    {
        if (_outputs.Count == 0)
            return Reply.Split(numbers, _objectives);
        if (numbers.Count != Functions.Count)
            return Outcome.Failed(
                Invariant(
                    $"the number of values in the results file is {numbers.Count}, but the study expects {Functions.Count}: {UserText.QuoteSome(Functions)}"
                )
            );
        var firstOutput = _objectives > 0 ? _objectives + _constraints : 0;
        var firstConstraint = _objectives > 0 ? _objectives : _outputs.Count;
        return new(numbers[.._objectives], numbers.Slice(firstConstraint, _constraints))
        {
            Outputs = [.. _outputs.Zip(numbers.Skip(firstOutput))],
        };
    }
}
