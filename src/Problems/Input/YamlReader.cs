using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Dunlin.Problems;

/// <summary>Builds located values from the YAML parser's events, expanding aliases and merge keys within a budget.</summary>
internal sealed class YamlReader(string text, string file, StudyFiles files)
{
    public const int Limit = 1 << 20;
    public const string TooLarge =
        "the study passes the limit of 1 MB (with its aliases expanded); move data into files beside it";

    private const int DeepestNesting = 64;

    private readonly Parser _parser = new(new PeekingScanner(text));
    private readonly Dictionary<string, StudyValue> _anchors = [];
    private long _size = text.Length;
    private int _line = 1;

    public StudyValue Read()
    {
        if (_size > Limit)
            throw Mistake(TooLarge);
        RefuseDeepBrackets();
        try
        {
            StudyValue? root = null;
            _parser.Consume<StreamStart>();
            while (_parser.TryConsume<DocumentStart>(out var start))
            {
                var document = ReadValue(depth: 0);
                if (document.Kind != ValueKind.Empty)
                    root = root is null
                        ? document
                        : throw new InputException(
                            file,
                            (int)start.Start.Line,
                            "a second YAML document starts here; keep one study in each file"
                        );
                _parser.Consume<DocumentEnd>();
            }

            return root ?? new StudyValue(ValueKind.Empty, file, 1, files);
        }
        catch (YamlException error)
        {
            throw SyntaxMistake((int)error.Start.Line, error.Message);
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or OverflowException)
        {
            // The scanner gives up in these ways on some unclosed brackets and bad escapes.
            throw SyntaxMistake(_line, "it cannot be read from here on");
        }
    }

    // The scanner looks ahead through open brackets in quadratic time, before any event could be counted.
    private void RefuseDeepBrackets()
    {
        var (depth, line) = (0, 1);
        foreach (var letter in text)
        {
            line += letter == '\n' ? 1 : 0;
            depth = Math.Max(
                0,
                depth
                    + (
                        letter is '[' or '{' ? 1
                        : letter is ']' or '}' ? -1
                        : 0
                    )
            );
            if (depth > 16 * DeepestNesting)
                throw TooDeep(line);
        }
    }

    private StudyValue ReadValue(int depth)
    {
        var next = _parser.Consume<ParsingEvent>();
        var line = _line = (int)next.Start.Line;
        if (depth > DeepestNesting)
            throw TooDeep(line);
        var value = next switch
        {
            AnchorAlias alias => Copy(
                _anchors.GetValueOrDefault(alias.Value.Value)
                    ?? throw Mistake(
                        $"no anchor &{alias.Value} is complete above this alias; define it first, or put text that starts with * in quotes"
                    ),
                depth
            ),
            Scalar
            {
                Style: ScalarStyle.Plain,
                Tag.IsEmpty: true,
                Value: "" or "~" or "null" or "Null" or "NULL"
            } empty => new(ValueKind.Empty, file, line, files) { Written = empty.Value },
            Scalar scalar => new(ValueKind.Scalar, file, line, files)
            {
                Written = scalar.Value,
                IsQuoted = scalar.Style != ScalarStyle.Plain || scalar.Tag == "tag:yaml.org,2002:str",
            },
            SequenceStart => new(ValueKind.List, file, line, files) { Children = ReadItems(depth + 1) },
            MappingStart => new(ValueKind.Mapping, file, line, files) { Children = ReadEntries(depth + 1) },
            _ => throw SyntaxMistake(line, "a value is missing"),
        };
        if (next is NodeEvent { Anchor.IsEmpty: false } node)
            _anchors[node.Anchor.Value] = value;
        return value.Adopt();
    }

    private List<StudyValue> ReadItems(int depth)
    {
        List<StudyValue> items = [];
        while (!_parser.TryConsume<SequenceEnd>(out _))
            items.Add(ReadValue(depth));
        return items;
    }

    private List<StudyValue> ReadEntries(int depth)
    {
        var (entries, lines) = (new List<(StudyValue Value, bool IsMerged)>(), new Dictionary<string, int>());
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var key = ReadValue(depth);
            var name = key.Written.Trim();
            if (name.Length == 0)
                throw key.Mistake("a key must be a name; write 'name: value'");
            if (!lines.TryAdd(name, key.Line))
                throw key.Mistake(
                    $"the key {UserText.Quote(name)} appears twice (first on line {lines[name]}); remove one"
                );
            var value = ReadValue(depth).Under(name, key.Line);
            if (key is { Written: "<<", IsQuoted: false })
                entries.AddRange(
                    value
                        .OneOrMore()
                        .SelectMany(merged => merged.Entries())
                        .Select(entry => (Copy(entry, depth).Under(entry.Key, entry.Line), true))
                );
            else
                entries.Add((value, false));
        }

        // A mapping's own keys win over merged ones, and earlier merged ones over later.
        return
        [
            .. entries.Where(entry => !entry.IsMerged || lines.TryAdd(entry.Value.Key, 0)).Select(entry => entry.Value),
        ];
    }

    private StudyValue Copy(StudyValue value, int depth)
    {
        if (depth > DeepestNesting)
            throw TooDeep(_line);
        if ((_size += value.Written.Length + value.Key.Length + 2) > Limit)
            throw Mistake(TooLarge);
        return new StudyValue(value.Kind, file, value.Line, files)
        {
            Written = value.Written,
            IsQuoted = value.IsQuoted,
            Children = [.. value.Children.Select(child => Copy(child, depth + 1).Under(child.Key, child.Line))],
        }.Adopt();
    }

    private InputException SyntaxMistake(int line, string cause)
    {
        var lines = text.Split('\n');
        line = Math.Clamp(line, 1, lines.Length);

        // The parser points near a badly spaced line, or at the start of the mapping that holds it.
        var last = cause.Contains(" tab ", StringComparison.Ordinal)
            ? lines.Length
            : Math.Min(Math.Max(line, _line) + 1, lines.Length);
        for (var suspect = Math.Min(line, _line); suspect <= last; suspect++)
        {
            var rest = lines[suspect - 1].TrimStart(' ');
            if (rest.StartsWith('\t') && !string.IsNullOrWhiteSpace(rest))
                return new(file, suspect, "this line is indented with a tab, which YAML forbids; indent with spaces");
            if (rest.Split('#')[0].Contains('\u00A0'))
                return new(
                    file,
                    suspect,
                    "this line holds a no-break space, which YAML does not take for a space; type its spaces again"
                );
        }

        return new(
            file,
            line,
            $"this is not valid YAML ({cause.TrimEnd('.')}); check the indentation, brackets and quotes, and put text that holds ': ' in quotes"
        );
    }

    private InputException TooDeep(int line) =>
        new(file, line, $"lists and mappings are nested past the limit of {DeepestNesting} deep; flatten them");

    private InputException Mistake(string reason) => new(file, _line, reason);
}
