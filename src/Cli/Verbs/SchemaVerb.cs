using System.CommandLine;
using Dunlin.Studies;

namespace Dunlin.Cli;

internal static class SchemaVerb
{
    public static Command Create()
    {
        var command = new Command("schema", "Print the JSON Schema of a study file, for an editor.");
        command.SetAction(_ => Console.Write(StudySchema.Text()));
        return command;
    }
}
