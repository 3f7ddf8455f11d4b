using System.CommandLine;
using System.Globalization;
using System.Text;
using Dunlin.Node;
using Dunlin.Problems;

namespace Dunlin.Cli;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;
}

internal static class Program
{
    private static Command[] Verbs() =>
        [
            RunVerb.Create(),
            EvalVerb.Create(),
            CheckVerb.Create(),
            InitVerb.Create(),
            ListVerb.Create(),
            SchemaVerb.Create(),
            ReproduceVerb.Create(),
            ReportVerb.Create(),
            ExportVerb.Create(),
            SeedVerb.Create(),
            NodeVerb.Create(),
            CertificatesVerb.Create(),
            StatusVerb.Create(),
            WatchVerb.Create(),
            .. SteerVerbs.Create(),
        ];

    private static async Task<int> Main(string[] args)
    {
        // Under de-DE the parser would read 0.7 as 7.
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

        var root = new RootCommand("Particle swarm optimisation, on one machine or many.");
        foreach (var verb in Verbs())
            root.Subcommands.Add(verb);
        var parsed = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        if (parsed.Errors.Count > 0)
            return Complain(WrongArguments(parsed), ExitCode.BadInput);
        try
        {
            // A verb that has something to save handles Ctrl-C itself.
            return await parsed.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
            );
        }
        catch (InputException mistake)
        {
            return Complain(mistake.Message, ExitCode.BadInput);
        }
        catch (Exception trouble)
            when (trouble
                    is CannotRunException
                        or StoreException
                        or MembershipException
                        or IOException
                        or UnauthorizedAccessException
            )
        {
            return Complain($"dunlin: {trouble.Message}", ExitCode.Failed);
        }
    }

    private static int Complain(string message, int exitCode)
    {
        Console.Error.WriteLine(UserText.Printable(message));
        return exitCode;
    }

    private static string WrongArguments(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var help = $"see 'dunlin {(command is RootCommand ? "" : $"{command.Name} ")}--help'";

        // A misspelt option is taken for an argument, which pushes the real argument out.
        var known = command.Options.Select(option => option.Name).Concat(command.Subcommands.Select(verb => verb.Name));
        var unknown = parsed
            .Tokens.FirstOrDefault(token =>
                token.Type == System.CommandLine.Parsing.TokenType.Argument
                && token.Value.StartsWith("--", StringComparison.Ordinal)
            )
            ?.Value
            ?? (parsed.UnmatchedTokens is [var first, ..] ? first : null);
        if (unknown is null && command.Subcommands.Count > 0)
            return $"dunlin: '{command.Name}' needs one of {string.Join(", ", command.Subcommands.Select(verb => verb.Name))}; {help}";
        return unknown is null
            ? $"dunlin: {OnOneLine(parsed.Errors[0].Message)}; {help}"
            : $"dunlin: {UserText.Quote(unknown)} is not known here; {(Spelling.Nearest(unknown, known) is { } nearest ? $"did you mean '{nearest}'?" : help)}";
    }

    // The parser lists an option's choices on lines of their own.
    private static string OnOneLine(string message) =>
        message
            .ReplaceLineEndings("\n")
            .Replace(":\n\t", ": ", StringComparison.Ordinal)
            .Replace("\n\t", ", ", StringComparison.Ordinal)
            .TrimEnd('.');
}
