using System.Text;
using System.Text.RegularExpressions;

namespace Dunlin.Problems;

/// <summary>A result file, or a copy of standard output, in which outputs are looked for.</summary>
internal sealed class ResultText
{
    // A larger file is read line by line, so that its size does not matter.
    private const int LargestWhole = 64 << 20;

    private readonly string _path;
    private readonly string? _whole;

    private ResultText(string path)
    {
        _path = path;

        // A named pipe has no length, and opening one could wait for ever.
        var isEmpty = new FileInfo(StudyFiles.RealPath(path)).Length == 0;
        var bytes = isEmpty ? [] : StudyFiles.ReadAtMost(path, LargestWhole);
        _whole = bytes is null ? null : UserText.Decode(bytes);
    }

    /// <summary>Looks for several outputs of one file, in one pass.</summary>
    public static List<Reading> Find(string path, IReadOnlyList<OutputPattern> patterns)
    {
        List<Reading> AllAbsent(string why, string? hint = null) =>
            [.. patterns.Select(pattern => Reading.Absent(pattern.Source, $"{why} to find '{pattern.Read}' in", hint))];

        if (!File.Exists(StudyFiles.RealPath(path)))
            return AllAbsent($"the program wrote no file {patterns[0].Place}", NeighboursOf(path));
        try
        {
            return new ResultText(path).Find(patterns);
        }
        catch (RegexMatchTimeoutException slow)
        {
            var reason = $"'{slow.Pattern}' takes too long to match in {patterns[0].Place}";
            return [.. patterns.Select(pattern => Reading.Absent(pattern.Source, reason))];
        }
    }

    private static string? NeighboursOf(string path)
    {
        const int MostListed = 10;
        var folder = new DirectoryInfo(Path.GetDirectoryName(path)!);
        if (!folder.Exists)
            return null;
        var names = folder.EnumerateFiles().Select(file => file.Name).Order(StringComparer.Ordinal).ToList();
        if (Spelling.Nearest(Path.GetFileName(path), names) is { } nearest)
            return $"the nearest file is '{nearest}'";
        return names.Count == 0 ? null : $"the files there are {string.Join(", ", names.Take(MostListed))}";
    }

    private List<Reading> Find(IReadOnlyList<OutputPattern> patterns)
    {
        var searches = patterns.Select(pattern => new OutputSearch(pattern)).ToList();
        var byLine = searches.FindAll(search => !search.Pattern.SpansLines);
        foreach (var line in byLine.Count > 0 ? Lines() : [])
            byLine.ForEach(search => search.Search(line));
        foreach (var search in searches.Except(byLine))
            search.Search(_whole ?? "");
        return searches.ConvertAll(search => search.Found ?? NotFound(search.Pattern));
    }

    private Reading NotFound(OutputPattern pattern)
    {
        if (pattern.SpansLines && _whole is null)
            return Reading.Absent(
                pattern.Source,
                $"{pattern.Place} passes 64 MB, the limit for '{pattern.Read}', which spans lines"
            );
        var hint = NearestLine.Among(Lines(), pattern.Read) is { } line
            ? $"the nearest line of {pattern.Place} is: {line}"
            : $"{pattern.Place} is empty";
        if (_whole is not null && pattern.Read.IsMatch(_whole))
            hint += " (the pattern matches only across lines; write \\n in it to allow that)";
        return Reading.Absent(pattern.Source, $"nothing in {pattern.Place} matches '{pattern.Read}'", hint);
    }

    private IEnumerable<string> Lines() => _whole is null ? LinesOfLargeFile() : LinesOfWhole();

    private IEnumerable<string> LinesOfWhole()
    {
        using var text = new StringReader(_whole!);
        while (text.ReadLine() is { } line)
            yield return line;
    }

    private IEnumerable<string> LinesOfLargeFile()
    {
        using var text = new StreamReader(_path);
        var line = new StringBuilder();
        for (var letter = text.Read(); letter >= 0; letter = text.Read())
        {
            if (letter is not ('\n' or '\r'))
            {
                if (line.Length <= Printout.LongestLine)
                    line.Append((char)letter);
                continue;
            }

            // A line that is cut off could end in a part of a number.
            if (line.Length <= Printout.LongestLine)
                yield return line.ToString();
            line.Clear();
        }

        if (line.Length is > 0 and <= Printout.LongestLine)
            yield return line.ToString();
    }
}
