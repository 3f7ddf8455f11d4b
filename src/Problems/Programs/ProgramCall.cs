using System.Text.RegularExpressions;
using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Problems;

internal enum ProgramMode
{
    Once,
    Stream,
    Dakota,
}

/// <summary>How a study calls its program.</summary>
internal sealed class ProgramCall
{
    private readonly List<string> _command = [];
    private readonly bool _isShipped;
    private readonly bool _isNoisy;

    public ProgramCall(StudyValue problem, PointText points, bool isNoisy)
    {
        _isNoisy = isNoisy;
        Points = points;
        Mode = Enum.Parse<ProgramMode>(problem.Optional("mode")?.Choice(Modes) ?? "once", ignoreCase: true);
        Timeout = problem.Optional("timeout") is { } timeout
            ? timeout.Duration() is { TotalDays: <= 49 } span
                ? span
                : throw timeout.MustBe("at most 49d", "remove it to wait for ever")
            : System.Threading.Timeout.InfiniteTimeSpan;
        TimedOut = Outcome.Failed(Invariant($"the program timed out after {Timeout.TotalSeconds} s"));
        Retries = (int)(problem.Optional("retries")?.WholeNumber(0, 100) ?? 0);
        if (problem.Optional("read") is { } read)
            Read =
                Mode == ProgramMode.Dakota
                    ? throw read.Mistake("a Dakota driver replies in its results file; remove 'read'")
                    : Pattern(read);

        var command = problem.Required("command");
        if (
            command.IsMapping
            || command.OneOrMore() is not [var program, ..]
            || (command.IsScalar && command.Written.Contains(' ') && !command.NamesFile)
        )
            throw command.MustBe(
                "a list such as [python3, sim.py, \"{x}\"]",
                "no shell splits it, so give each argument as an item"
            );
        if (points.HasPlaceholder(program.Text()))
            throw program.Mistake("a variable cannot choose the program; pass it as an argument to a script");
        if (HasSeed(program.Text()))
            throw program.Mistake("the seed cannot choose the program; pass it as an argument to a script");
        _isShipped =
            !ShippedFiles.IsAbsolute(program.Text())
            && (program.NamesFile || program.Written.AsSpan().ContainsAny('/', '\\'));
        _command.Add(_isShipped ? Files.Add(program, isProgram: true) : Argument(program));
        _command.AddRange(command.OneOrMore().Skip(1).Select(Argument));
        foreach (var file in problem.Optional("files")?.OneOrMore() ?? [])
            Files.Add(file);
        foreach (var template in problem.Optional("templates")?.OneOrMore() ?? [])
            AddTemplate(template);
        Outside = new(_isShipped ? null : _command[0], _command[1..], TimeProvider.System);
    }

    public static IReadOnlyList<string> Modes { get; } = ["once", "stream", "dakota"];

    public ProgramMode Mode { get; }

    public TimeSpan Timeout { get; }

    /// <summary>The failure of an attempt that passes the timeout.</summary>
    public Outcome TimedOut { get; }

    public int Retries { get; }

    public Regex? Read { get; }

    public PointText Points { get; }

    public ShippedFiles Files { get; } = new();

    public OutsidePrograms Outside { get; }

    /// <summary>The program and its arguments, before any point is filled in.</summary>
    public IReadOnlyList<string> Arguments => _command;

    /// <summary>The program and its arguments, for a folder that holds the files.</summary>
    public List<string> Command(string folder, Func<string, string> fill)
    {
        List<string> command = [_isShipped ? Path.Combine(folder, _command[0]) : _command[0]];
        if (Mode != ProgramMode.Dakota)
            return [.. command, .. _command.Skip(1).Select(fill)];
        return
        [
            .. command,
            .. _command
                .Skip(1)
                .Select(argument =>
                    fill(
                        argument
                            .Replace("{PARAMETERS}", DakotaFiles.Parameters)
                            .Replace("{RESULTS}", DakotaFiles.Results)
                    )
                ),
            DakotaFiles.Parameters,
            DakotaFiles.Results,
        ];
    }

    private static Regex Pattern(StudyValue read)
    {
        try
        {
            return new(read.Text(), RegexOptions.CultureInvariant, TimeSpan.FromSeconds(10));
        }
        catch (RegexParseException error)
        {
            throw read.Mistake(
                $"'read' is not a regular expression ({error.Message.TrimEnd('.')}); write it in single quotes, as in 'gain = (\\S+)'"
            );
        }
    }

    private bool HasSeed(string text) => _isNoisy && text.Contains(PointText.SeedPlaceholder, StringComparison.Ordinal);

    private string Argument(StudyValue item)
    {
        // To YAML, {x} without quotes is a mapping.
        var text =
            item is { IsMapping: true, Children: [{ Kind: ValueKind.Empty } name] } ? $"{{{name.Key}}}"
            : item.IsList || item.IsMapping || item.Written.Contains('\0')
                ? throw item.MustBe("text", "put it in quotes")
            : item.Written;
        if (
            Mode == ProgramMode.Stream
            && text is ['{', .., '}']
            && text.LastIndexOf('{') == 0
            && Points.HasPlaceholder(text)
        )
            throw item.Mistake(
                $"a 'stream' program starts before there is a point, and reads each from its standard input; remove {UserText.Quote(text)}"
            );

        // Braces within other text may be the program's own code.
        if (Mode == ProgramMode.Stream && HasSeed(text) && text is PointText.SeedPlaceholder or ['-', ..])
            throw item.Mistake(
                $"a 'stream' program starts only once, and finds each seed under \"seed\" in the line that it reads; remove {UserText.Quote(text)}"
            );
        if (string.IsNullOrWhiteSpace(text) || ShippedFiles.IsAbsolute(text) || !item.NamesFile)
            return text;
        var place = Files.Add(item);
        return text == place ? text : $"./{place}";
    }

    private void AddTemplate(StudyValue template)
    {
        if (Mode == ProgramMode.Stream)
            throw template.Mistake(
                "a 'stream' program reads each point from its standard input; remove 'templates', or use 'mode: once'"
            );
        Files.Add(template, isTemplate: true);
        var text = template.Attachment!.Text();
        if (!Points.HasPlaceholder(text) && !HasSeed(text))
            throw template.Mistake(
                $"the template {UserText.Quote(template.Written)} names no variable; write {{name}} where a value belongs, or list it under 'files'"
            );
    }
}
