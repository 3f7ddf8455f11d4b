using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>What a program is given: its command, its files and its templates.</summary>
internal sealed class ProgramInputs
{
    private readonly List<Template> _arguments = [];
    private readonly List<(StudyValue Item, string? Place, Template Text)> _texts = [];
    private readonly IReadOnlySet<string> _resultFiles;
    private readonly FileShipper _shipper;
    private readonly bool _isStream;

    /// <param name="problem">The problem's mapping.</param>
    /// <param name="mode">How the program is called.</param>
    /// <param name="reader">Finds the placeholders.</param>
    /// <param name="resultFiles">The places of the files that outputs are read from.</param>
    /// <param name="components">Further texts that may name files, as arguments may.</param>
    public ProgramInputs(
        StudyValue problem,
        ProgramMode mode,
        TemplateReader reader,
        IReadOnlySet<string> resultFiles,
        IEnumerable<StudyValue> components
    )
    {
        _isStream = mode == ProgramMode.Stream;
        _resultFiles = resultFiles;
        _shipper = new(resultFiles);
        Reader = reader;
        var command = CommandOf(problem);
        var files = problem.Optional("files")?.OneOrMore() ?? [];
        foreach (var file in files)
            _shipper.Add(file);
        _shipper.FollowNamedLinks(files);
        (Program, IsShipped) = ProgramOf(command[0]);
        foreach (var (before, argument) in command.Zip(command.Skip(1)))
            _arguments.Add(Argument(argument, isPython: before.Written == "-c" && command.Any(StartsPython)));
        foreach (var component in components.Where(Travels))
            _shipper.AddOne(component);
        foreach (var template in problem.Optional("templates")?.OneOrMore() ?? [])
            AddTemplates(template);
        _shipper.RefuseOutsideLinks();
        Placeholders = [.. _texts.SelectMany(text => text.Text.Placeholders).Distinct()];
    }

    /// <summary>Its place if it <see cref="IsShipped"/>, and otherwise its name.</summary>
    public string Program { get; }

    public bool IsShipped { get; }

    /// <summary>Whether any placeholder has a format. Version 1.0 filled in no such one.</summary>
    public bool HasFormats => Placeholders.Any(placeholder => placeholder.Format is not null);

    public ShippedFiles Files => _shipper.Shipped;

    public TemplateReader Reader { get; }

    /// <summary>The program and its arguments, before any point is filled in.</summary>
    public IReadOnlyList<string> Words => [Program, .. _arguments.Select(argument => argument.Text)];

    /// <summary>Each argument, and each template with its place, and the item of the study that names it.</summary>
    public IReadOnlyList<(StudyValue Item, string? Place, Template Text)> Texts => _texts;

    /// <summary>The different ones in all those texts.</summary>
    public IReadOnlyList<Placeholder> Placeholders { get; }

    /// <summary>Fills a fresh folder.</summary>
    public void CopyTo(string folder, SimulationOrder order, ReusedCopies? copies)
    {
        Files.CopyTo(folder, order.Point, order.Seed, copies);

        // A result file from a run by hand may have come under another name, behind a link.
        foreach (var place in _resultFiles.Where(place => Files.Links.Count > 0 && !Files.Files.ContainsKey(place)))
        {
            var target = StudyFiles.RealPath(Path.Combine(folder, place));
            if (FolderWalk.IsWithin(target, StudyFiles.RealPath(folder)))
                Scratch.RemoveFile(target);
        }
    }

    /// <summary>The program and its arguments, for a folder that holds the files.</summary>
    public List<string> Command(string folder, double[] point, int? seed) =>
        [
            IsShipped ? Path.Combine(folder, Program) : Program,
            .. _arguments.Select(argument => argument.Fill(point, seed)),
        ];

    /// <summary>The failure of a point that cannot be written as the study asks, or null.</summary>
    public Outcome? Misfit(double[] point, int? seed)
    {
        foreach (var placeholder in Placeholders.Where(placeholder => placeholder.Format is not null))
        {
            if (placeholder.Objection(placeholder.ValueAt(point, seed)) is { } objection)
                return Outcome.Failed(
                    $"the value for {placeholder.Written} {objection}; change the format or the variable"
                );
        }

        return null;
    }

    private static IReadOnlyList<StudyValue> CommandOf(StudyValue problem)
    {
        var command = problem.Required("command");
        var isShellLine = command.IsScalar && command.Written.Contains(' ') && !command.NamesFile;
        return command.IsMapping || command.OneOrMore().Count == 0 || isShellLine
            ? throw command.MustBe(
                "a list such as [python3, sim.py, \"{x}\"]",
                "no shell splits it, so give each argument as an item"
            )
            : command.OneOrMore();
    }

    private static bool StartsPython(StudyValue word) =>
        !word.Written.Contains(' ') && Path.GetFileName(word.Written).StartsWith("python", StringComparison.Ordinal);

    // To YAML, {x} without quotes is a mapping.
    private static string TextOf(StudyValue item)
    {
        if (item is { IsMapping: true, Children: [{ Kind: ValueKind.Empty } name] })
            return $"{{{name.Key}}}";
        return item.IsList || item.IsMapping || item.Written.Contains('\0')
            ? throw item.MustBe("text", "put it in quotes")
            : item.Written;
    }

    private (string Program, bool IsShipped) ProgramOf(StudyValue program)
    {
        var name = program.Text();
        var text = Reader.Read(name);
        if (text.UsesVariables)
            throw program.Mistake("a variable cannot choose the program; pass it as an argument to a script");
        if (text.UsesSeed)
            throw program.Mistake("the seed cannot choose the program; pass it as an argument to a script");
        if (ShippedFiles.IsAbsolute(name))
            return (TextOf(program), false);

        // It may have come with a folder, and so lie elsewhere in the study's.
        var place = ShippedFiles.PlaceOf(name);
        if (program.NamesFile || !Files.Files.ContainsKey(place))
        {
            if (!program.NamesFile && !name.AsSpan().ContainsAny('/', '\\'))
                return (TextOf(program), false);
            place = _shipper.AddOne(program);
        }

        Files.Files[place].IsExecutable = true;
        return (place, true);
    }

    private Template Argument(StudyValue item, bool isPython)
    {
        var text = Reader.Read(TextOf(item), isPython ? TemplateLanguage.Python : TemplateLanguage.Script);
        if (_isStream)
            text = ForStream(item, text);
        if (Travels(item) && _shipper.AddOne(item) is var place && place != text.Text)
            text = Reader.Read($"./{place}");
        _texts.Add((item, null, text));
        return text;
    }

    private bool Travels(StudyValue item) =>
        !string.IsNullOrWhiteSpace(item.Written)
        && !ShippedFiles.IsAbsolute(item.Written)
        && !_resultFiles.Contains(ShippedFiles.PlaceOf(item.Written))
        && item.NamesFile;

    // Braces within other text may be the program's own code, so only constants are filled in there.
    private static Template ForStream(StudyValue item, Template text)
    {
        var isWhole = text.Found is [(0, var only)] && only.Written == text.Text;
        if (text.UsesVariables && isWhole)
            throw item.Mistake(
                $"a 'stream' program starts before there is a point, and reads each from its standard input; remove {UserText.Quote(text.Text)}"
            );
        if (text.UsesSeed && (isWhole || text.Text is ['-', ..]))
            throw item.Mistake(
                $"a 'stream' program starts only once, and finds each seed under \"seed\" in the line that it reads; remove {UserText.Quote(text.Text)}"
            );
        return text with { Found = [.. text.Found.Where(found => found.Placeholder.Constant is not null)] };
    }

    private void AddTemplates(StudyValue item)
    {
        if (_isStream)
            throw item.Mistake(
                "a 'stream' program reads each point from its standard input; remove 'templates', or use 'mode: once'"
            );
        var files = _shipper.AddTemplates(item).ToHashSet();
        List<Template> texts = [];
        foreach (var (place, file) in Files.Files.Where(shipped => files.Contains(shipped.Value)))
        {
            file.MakeTemplate(Reader);
            if (file.Template!.UnwritableLabel() is { } label)
                throw item.Mistake(
                    $"the encoding of the template '{place}' has no letters for {UserText.Quote(label)}; save it as UTF-8"
                );
            texts.Add(file.Template.Template);
            _texts.Add((item, place, file.Template.Template));
        }

        if (texts.TrueForAll(text => text.Found.Count == 0))
            throw item.Mistake(
                $"the template {UserText.Quote(item.Written)} names no variable; "
                    + (
                        texts.SelectMany(text => TemplateSlips.NearMisses(text, Reader)).FirstOrDefault()
                        ?? "write {name} where a value belongs, or list it under 'files'"
                    )
            );
    }
}
