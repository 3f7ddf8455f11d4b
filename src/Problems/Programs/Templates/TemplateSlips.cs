using System.Text.RegularExpressions;

namespace Dunlin.Problems;

/// <summary>Finds the placeholders that will not give the program what the user meant.</summary>
internal static partial class TemplateSlips
{
    private const int MostInText = 5;
    private const int MostLookedAt = 1000;

    /// <summary>Warns of each slip in an argument or a template, and refuses a format that no value can meet.</summary>
    /// <param name="item">The item of the study that names the text.</param>
    /// <param name="place">The template's place, or null for an argument.</param>
    /// <param name="text">The text.</param>
    /// <param name="inputs">All that the program is given.</param>
    public static void Review(StudyValue item, string? place, Template text, ProgramInputs inputs)
    {
        // Code is full of braces, so there only a near miss counts.
        var isCode = place is null ? !IsOneName(text) : inputs.Files.Files[place].IsScript;
        string Where(int start) =>
            place is null
                ? ""
                : FormattableString.Invariant($"in '{place}', line {text.Text.AsSpan(0, start).Count('\n') + 1}: ");
        foreach (var (start, slip) in Unknown(text, inputs.Reader, onlyNearMisses: isCode).Take(MostInText))
            item.Warn(Where(start) + slip);
        foreach (var range in text.InPythonStrings.Take(MostInText))
            item.Warn(
                Where(range.Start.Value)
                    + $"{text.Text[range]} stays as it is inside a Python string; put the placeholder outside the string, and let Python format its value"
            );
        foreach (var (start, placeholder) in text.Found.DistinctBy(found => found.Placeholder))
        {
            if (
                placeholder.Format is not null
                && SlipOfFormat(placeholder, cause => item.Mistake(Where(start) + cause)) is { } slip
            )
                item.Warn(Where(start) + slip);
        }
    }

    public static IEnumerable<string> NearMisses(Template text, TemplateReader reader) =>
        Unknown(text, reader, onlyNearMisses: true).Select(found => found.Slip);

    private static bool IsOneName(Template text) =>
        text.Unknown is [var only]
        && text.Text[only] == text.Text
        && text.Text is not ("{PARAMETERS}" or "{RESULTS}" or "{print}");

    private static IEnumerable<(int Start, string Slip)> Unknown(
        Template text,
        TemplateReader reader,
        bool onlyNearMisses
    )
    {
        foreach (var range in text.Unknown.DistinctBy(range => text.Text[range]).Take(MostLookedAt))
        {
            var start = range.Start.Value;
            if (CureOf(text.Text, range, reader, onlyNearMisses) is { } cure)
                yield return (start, $"{text.Text[range]} stays as it is; {cure}");
        }
    }

    /// <summary>Null if the braces are probably the program's own.</summary>
    private static string? CureOf(string text, Range braces, TemplateReader reader, bool onlyNearMisses)
    {
        var start = braces.Start.Value;
        if (
            Name().Match(text[braces]) is not { Success: true, Groups: var parts }
            || IsOwnSyntax(text.AsSpan(0, start))
        )
            return null;
        var name = parts["name"].Value;
        if (parts["format"] is { Success: true, Value: var format })
        {
            var isDictionary = onlyNearMisses && format is [' ', ..];
            if (isDictionary)
                return null;
            if (reader.Names.Contains(name))
                return "give it a format that printf has for this value, such as 10.3f, .6e, 5d or 8s";
            if (PrintfFormat.Parse(format) is null)
                return null;
        }

        if (Spelling.Nearest(name, reader.Names) is { } nearest)
            return $"did you mean {{{nearest}}}?";
        if (name == Noise.SeedName)
            return "add 'noisy: true' to have it filled in";
        return onlyNearMisses
            ? null
            : "add it to 'variables' or 'constants', unless the program reads the braces itself";
    }

    // As in the shell's ${HOME} and TeX's \begin{table}.
    private static bool IsOwnSyntax(ReadOnlySpan<char> before) =>
        before is [.., '$']
        || (before is [.., >= 'a' and <= 'z'] && before.TrimEnd("abcdefghijklmnopqrstuvwxyz") is [.., '\\']);

    private static string? SlipOfFormat(Placeholder placeholder, Func<string, InputException> mistake)
    {
        var written = placeholder.Written;
        var values = ValuesToTry(placeholder);
        var misfits = values.FindAll(value => placeholder.Objection(value) is not null);
        string Objection(double value) =>
            $"{(placeholder.Variable is { } variable ? PointText.Of(variable, value) : PointText.Of(value))} {placeholder.Objection(value)}";
        if (misfits.Count == values.Count)
            throw mistake($"{written} cannot be filled in, as {Objection(misfits[0])}; change the format");
        if (misfits.Count > 0)
            return $"an evaluation fails where {written} cannot be filled in, and {Objection(misfits[^1])}; change the format or the variable";
        var asRead = values.Select(value => PrintedNumber.Parse(placeholder.TextOf(value)) + 0.0).Distinct().ToList();
        return asRead is [not null] && values.Distinct().Count() > 1
            ? $"{written} writes every value as {placeholder.TextOf(values[^1]).Trim()}; give it more digits"
            : null;
    }

    /// <summary>The shortest and the longest texts come from among these.</summary>
    private static List<double> ValuesToTry(Placeholder placeholder)
    {
        const double Irregular = 0.3819660112501051;
        if (placeholder.Constant is { } constant)
            return [constant.Value];
        if (placeholder.Variable is not { } variable)
            return [1, int.MaxValue - 1];
        if (variable.Choices.Count > 0)
            return [.. variable.Choices.Take(MostLookedAt)];
        double Within(double value) => variable.Nearest(Math.Clamp(value, variable.Min, variable.Max));
        var inside = ((1 - Irregular) * variable.Min) + (Irregular * variable.Max);
        return [variable.Min, Within(0), Within(Math.Ceiling(variable.Min)), Within(inside), Within(variable.Max)];
    }

    [GeneratedRegex(@"^\{\s*(?<name>[\p{L}_][\w.-]*)\s*(?::(?<format>[^:]*))?\}$")]
    private static partial Regex Name();
}
