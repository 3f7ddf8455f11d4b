using System.Text.RegularExpressions;

namespace Dunlin.Problems;

/// <summary>Names the likely slips in a program's problem before any time is spent. A study could mean each, so none is refused.</summary>
internal sealed partial class ProgramSlips(StudyValue value, ProgramProblem problem)
{
    private const int LargestScanned = 1 << 20;
    private const int MostMentions = 1000;

    private ProgramInputs Inputs => problem.Call.Inputs;

    private StudyValue Command => value.Required("command");

    public void Review()
    {
        foreach (var (item, place, text) in Inputs.Texts)
            TemplateSlips.Review(item, place, text, Inputs);

        // Nobody is shown the warnings of a study that has travelled.
        if (!value.Files.IsOnDisk)
            return;
        ReviewVariables();
        ReviewLineEnds();
        ReviewOutputs();
        ReviewArguments();
        ReviewReplyKeys();
        ReviewProgram();
        ReviewHelpers();
    }

    [GeneratedRegex("""\\?["'](\w+)\\?["']\s*:""")]
    private static partial Regex QuotedKey();

    [GeneratedRegex(@"(?<![\w./$}-])(?:\./)?(\w[\w./-]*\.\w+)")]
    private static partial Regex FileName();

    [GeneratedRegex("""(?:^|[;&]|\bthen)[ \t]*(?:\.|source)[ \t]+["']?([^\s"';]+)""", RegexOptions.Multiline)]
    private static partial Regex SourcedFile();

    // A name with a space or a sign in it is more likely code, or an option.
    [GeneratedRegex(@"^[\w./\\][\w./\\:-]*$")]
    private static partial Regex PlainPath();

    private IEnumerable<(string Place, string Text)> TextsOf(Func<ShippedFile, bool> isWanted) =>
        Inputs
            .Files.Files.Where(file => file.Value.Source.Bytes.Length <= LargestScanned && isWanted(file.Value))
            .Select(file => (file.Key, file.Value.Source.Text()));

    // A program with no placeholder has its point from its standard input, where every variable is.
    private void ReviewVariables()
    {
        if (problem.Call.Mode != ProgramMode.Once)
            return;
        var filled = Inputs.Placeholders.Where(each => each.Variable is not null).Select(each => each.Name).ToList();
        var unfilled = UnusedVariables.Among(problem.Variables, filled).ToHashSet();
        if (unfilled.Count == 0)
            return;
        foreach (var (place, text) in TextsOf(file => file.Template is null && !file.IsScript))
        {
            if (
                Inputs.Reader.Read(text).Placeholders.FirstOrDefault(each => unfilled.Contains(each.Name))
                is not { } found
            )
                continue;
            (value.Optional("files") ?? Command).Warn(
                $"{found.Written} in '{place}' stays as it is; list that file under 'templates' to have it filled in"
            );
            return;
        }

        if (filled.Count > 0)
            UnusedVariables.Warn(
                value,
                problem.Variables,
                filled.Concat(problem.Formulas.UsedNames),
                "put its name in braces in an argument or a template, unless the program reads it from its standard input"
            );
    }

    // A template keeps its line ends, which most solvers take as they come.
    private void ReviewLineEnds()
    {
        var scripts = TextsOf(file => file.IsScript).Select(script => script.Text).Concat(Inputs.Words);
        var sourced = scripts
            .SelectMany(script => SourcedFile().Matches(script))
            .Select(match => Path.GetFileName(match.Groups[1].Value))
            .ToHashSet();
        foreach (
            var (item, place, text) in Inputs.Texts.Where(each =>
                each.Place is not null && each.Text.Text.Contains('\r')
            )
        )
        {
            if (!text.Text.Contains('\n'))
                item.Warn(
                    $"the lines of '{place}' end in a carriage return alone, which few programs read; save it with Unix line ends"
                );
            else if (sourced.Contains(Path.GetFileName(place!)))
                item.Warn(
                    $"'{place}' has Windows line ends, which the shell that reads it takes for part of its values; save it with Unix line ends"
                );
        }
    }

    private void ReviewOutputs()
    {
        var formulas = problem.Formulas;
        var usesOutputs = problem.Outputs.Names.Any(formulas.UsedNames.Contains);
        if (formulas.ComputesObjectives && !usesOutputs && formulas.Named.Count == 0)
            (value.Optional("formula") ?? Command).Warn(
                "no formula uses a result of the program; name its results under 'outputs', and use them"
            );
        if (!formulas.ComputesObjectives && !usesOutputs && problem.Outputs.Patterns.Count > 0)
            value
                .Required("outputs")
                .Warn(
                    $"no formula uses the outputs, so the value is the program's own reply; to optimise an output, add 'formula: {problem.Outputs.Names[0]}'"
                );
    }

    private void ReviewArguments()
    {
        string? before = null;
        foreach (var (item, _, text) in Inputs.Texts.Where(each => each.Place is null))
        {
            var name = text.Text;
            var isOutput = before is "-o" or "--output" or "--out" || problem.Outputs.ResultFiles.Contains(name);
            before = name;
            if (isOutput || !PlainPath().IsMatch(name) || ShippedFiles.PlaceOf(name).Length == 0)
                continue;
            if (ShippedFiles.IsAbsolute(name))
            {
                if (OutsidePrograms.HasProgramExtension(name) && !File.Exists(name))
                    item.Warn(
                        $"there is no script '{name}' on this machine; correct the path, unless it exists where the program runs"
                    );
            }
            else if (!Inputs.Files.Has(ShippedFiles.PlaceOf(name)))
            {
                ReviewAbsent(item, name);
            }
        }
    }

    private void ReviewAbsent(StudyValue item, string name)
    {
        var place = ShippedFiles.PlaceOf(name);
        var holdsFiles = Inputs.Files.Files.Keys.Any(other => other.StartsWith($"{place}/", StringComparison.Ordinal));
        if (value.Files.HasFolderOnDisk(name) && !holdsFiles)
            item.Warn(
                $"the folder '{name}' does not travel with the study; list it under 'files' if the program reads it"
            );
        else if (OutsidePrograms.HasProgramExtension(name))
            item.Warn($"there is no script '{name}'; {value.Files.CureOfMissing(name)}");
    }

    private void ReviewReplyKeys()
    {
        if (problem.Call.Mode == ProgramMode.Dakota)
            return;
        var arguments = Inputs.Words.Select(word => (Place: "command", Text: word));
        foreach (var (place, text) in TextsOf(file => file.IsScript).Concat(arguments))
        {
            var keys = QuotedKey()
                .Matches(text)
                .Select(match => match.Groups[1].Value)
                .Except(problem.Outputs.Names)
                .ToList();
            var mayBeReply = keys.Contains("value") || keys.Contains("values") || problem.Outputs.InReply.Count > 0;
            if (mayBeReply && !keys.Contains("constraints") && keys.Find(Reply.IsNearlyConstraints) is { } key)
                Command.Warn(
                    $"'{place}' writes the key '{key}', which a reply does not have; did you mean 'constraints'?"
                );
        }
    }

    private void ReviewProgram()
    {
        var program = Inputs.Program;
        var isAbsolute = ShippedFiles.IsAbsolute(program);
        if (Inputs.IsShipped || (isAbsolute ? File.Exists(program) : OutsidePrograms.FindOnPath(program) is not null))
            return;
        var cure =
            !isAbsolute && OutsidePrograms.HasProgramExtension(program)
                ? value.Files.CureOfMissing(program)
                : "install it, unless it is there on the machines that will run it";
        Command.OneOrMore()[0].Warn($"there is no program '{program}' on this machine; {cure}");
    }

    private void ReviewHelpers()
    {
        var shipped = Inputs.Files.Files.Keys.Select(Path.GetFileName).ToHashSet();
        foreach (var (place, text) in TextsOf(file => file.IsScript))
        {
            var code = string.Join('\n', text.Split('\n').Where(line => line.TrimStart() is not ['#', ..]));
            List<string> left =
            [
                .. FileName()
                    .Matches(code)
                    .Select(match => match.Groups[1].Value)
                    .Distinct()
                    .Take(MostMentions)
                    .Where(name =>
                        OutsidePrograms.HasProgramExtension(name) && !shipped.Contains(Path.GetFileName(name))
                    )
                    .Where(value.Files.Has),
            ];
            if (left.Count > 0)
                Command.Warn(
                    $"'{place}' names {UserText.QuoteSome(left)}, which it will not find in its folder; add what it needs to 'files'"
                );
        }
    }
}
