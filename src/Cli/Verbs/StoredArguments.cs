using System.CommandLine;
using Dunlin.Node;
using Dunlin.Studies;

namespace Dunlin.Cli;

/// <summary>The arguments of a verb that reads an output folder.</summary>
internal sealed class StoredArguments
{
    private readonly Argument<string> _folder = new("dir");

    // A folder may have come from someone else, and reading a study runs its plug-ins.
    private readonly Option<bool> _allowPrograms = new("--allow-programs")
    {
        Description = "Load the study's plug-ins, which it cannot be read without.",
    };

    public StoredArguments(Command command, string orElse = "")
    {
        _folder.Description = $"The output folder of a run, which may still be going on{orElse}.";
        command.Arguments.Add(_folder);
        command.Options.Add(_allowPrograms);
    }

    public string Folder(ParseResult parsed) => parsed.GetRequiredValue(_folder);

    public StoredStudy Open(ParseResult parsed, out Study study)
    {
        var stored = new StoredStudy(Folder(parsed));
        study = stored.ReadStudy(parsed.GetValue(_allowPrograms));
        return stored;
    }
}
