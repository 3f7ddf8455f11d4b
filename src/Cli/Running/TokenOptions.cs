using System.CommandLine;
using Dunlin.Problems;
using Dunlin.Seed;

namespace Dunlin.Cli;

/// <summary>The token of the HTTP API, for the seed and for its clients.</summary>
internal sealed class TokenOptions
{
    private const string Variable = "DUNLIN_TOKEN";
    private readonly Option<string> _token = new("--token")
    {
        Description = $"The API's token. Prefer {Variable} or --token-file: other users can see a command line.",
        HelpName = "TOKEN",
    };
    private readonly Option<string> _file = new("--token-file")
    {
        Description = "A file that holds the API's token.",
        HelpName = "FILE",
    };

    public TokenOptions(Command command)
    {
        command.Options.Add(_token);
        command.Options.Add(_file);
    }

    public AccessToken? Read(ParseResult parsed) =>
        (parsed.GetValue(_token), parsed.GetValue(_file)) switch
        {
            ({ }, { }) => throw new InputException(_token.Name, 0, $"{_file.Name} is given too; give only one"),
            ({ } token, _) => AccessToken.Parse(token, _token.Name),
            (_, { } path) => AccessToken.Parse(ReadFile(path), path),
            _ => Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } token
                ? AccessToken.Parse(token, Variable)
                : null,
        };

    private string ReadFile(string path)
    {
        try
        {
            return UserText.Decode(StudyFiles.ReadAtMost(path, 1 << 16));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // The path is left out, in case it is the token itself.
            throw new InputException(
                _file.Name,
                0,
                "there is no such file, or it cannot be read; name a file that holds the token"
            );
        }
    }
}
