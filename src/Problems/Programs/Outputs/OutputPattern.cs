using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace Dunlin.Problems;

/// <summary>How an output is found in a result file, or in standard output.</summary>
/// <param name="Read">Its first group is the number.</param>
/// <param name="File">A path in the program's folder; null for standard output.</param>
/// <param name="Take">One of <see cref="Takes"/>, which says what becomes of several matches.</param>
internal sealed partial record OutputPattern(Regex Read, string? File, string Take)
{
    public static IReadOnlyList<string> Takes { get; } = ["last", "first", "min", "max", "max-abs", "sum", "mean"];

    public static MappingShape Keys { get; } =
        new(
            StudyKey.Required("read", Shape.Text, "A regular expression whose group is the number"),
            new("file", Shape.Text, "The result file, in the program's folder", "standard output"),
            new("take", Shape.Choice(Takes), "What to make of several matches", Takes[0])
        );

    /// <summary>Outputs are stored under it, so the way in which it is made never changes.</summary>
    public string Source =>
        field ??=
            "#" + Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes($"{File}\0{Take}\0{Read}")), 0, 9);

    /// <summary>Whether the pattern asks for a line end. Any other is tried line by line, so that <c>\s</c> cannot stray.</summary>
    public bool SpansLines { get; } = LineEnd().IsMatch(Read.ToString());

    public string Place => File is null ? "standard output" : $"'{File}'";

    public static OutputPattern Of(StudyValue output)
    {
        output.Allow(Keys);
        var read = output.Required("read", "a regular expression such as 'MASS = (\\S+)'");
        var pattern = Expression(read, RegexOptions.Multiline);
        if (OuterGroups(pattern.ToString()) > 1)
            read.Warn($"only the first group of the pattern gives {output.Label}; write the others as (?:...)");
        return new(pattern, FileOf(output.Optional("file")), output.Optional("take")?.Choice(Takes) ?? Takes[0]);
    }

    /// <summary>The regular expression of a <c>read</c>.</summary>
    public static Regex Expression(StudyValue read, RegexOptions options = RegexOptions.None)
    {
        try
        {
            return new(read.Text(), options | RegexOptions.CultureInvariant, TimeSpan.FromSeconds(10));
        }
        catch (RegexParseException error)
        {
            throw read.Mistake(
                $"'read' is not a regular expression ({error.Message.TrimEnd('.')}); write it in single quotes, as in 'gain = (\\S+)'"
            );
        }
    }

    private static string? FileOf(StudyValue? file)
    {
        if (file is null)
            return null;
        var parts = Wildcard.NormalPartsOf(file.Text());
        if (ShippedFiles.IsAbsolute(file.Text()) || parts.Contains("..") || parts.Length == 0)
            throw file.MustBe(
                "a path inside the program's folder",
                "evaluations that run at once would share any other file"
            );
        if (file.Text().AsSpan().ContainsAny('*', '\0'))
            throw file.MustBe("the name of one file", "write it out, with no wildcard");
        return string.Join('/', parts);
    }

    private static int OuterGroups(string pattern)
    {
        var open = new Stack<bool>();
        var count = 0;
        foreach (var token in Bracket().Matches(pattern).Select(match => match.Value))
        {
            var captures = token is "(" or "(?<";
            if (captures && !open.Contains(true))
                count++;
            if (token[0] == '(')
                open.Push(captures);
            else if (token == ")")
                open.TryPop(out _);
        }

        return count;
    }

    [GeneratedRegex(@"\\.|\[(?:\\.|[^\]\\])*\]|\(\?<(?![=!])|\(\??|\)")]
    private static partial Regex Bracket();

    [GeneratedRegex(@"\n|\\n|\(\?[a-z]*s[a-z]*[):]|\[\\s\\S\]|\[\\S\\s\]")]
    private static partial Regex LineEnd();
}
