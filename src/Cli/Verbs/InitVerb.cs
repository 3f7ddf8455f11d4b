using System.CommandLine;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Cli;

internal static class InitVerb
{
    private const string FileName = "study.yaml",
        SchemaName = "dunlin.schema.json";

    public const string Starter = $$"""
        # yaml-language-server: $schema={{SchemaName}}
        # Check this study with `dunlin check study.yaml`, and run it with `dunlin run study.yaml`.

        problem:
          # Or one that `dunlin list problems` shows, such as `builtin: rastrigin`.
          formula: (1 - x)^2 + 100*(y - x^2)^2
          goal: minimize            # or maximize
          variables:
            x: [-2, 2]              # any number from -2 to 2
            y: [-2, 2]
            # n: {min: 1, max: 20, type: integer}
            # rate: {min: 1e-6, max: 1, scale: log}
            # size: {choices: [8, 12, 20]}
          # constraints:
          #   - x + y <= 1

        # To compare several, list them: `algorithms: [spso, hpsowm]`. See `dunlin list algorithms`.
        algorithm: auto

        trials: 5                   # independent searches
        seed: 1                     # the same seed gives the same result

        # A trial ends at the first rule that it meets: iterations, evaluations, target, stall or time.
        stop:
          evaluations: 50_000

        """;

    public static Command Create()
    {
        var command = new Command(
            "init",
            $"Write a commented starter {FileName} in this folder, and its schema for editors."
        );
        command.SetAction(_ => Write());
        return command;
    }

    private static void Write()
    {
        try
        {
            using var writer = new StreamWriter(new FileStream(FileName, FileMode.CreateNew));
            writer.Write(Starter);
        }
        catch (IOException error) when (IsAlreadyThere(error))
        {
            throw new InputException(
                FileName,
                0,
                "it already exists, and was left as it is; rename it, or run 'dunlin init' in another folder"
            );
        }

        File.WriteAllText(SchemaName, StudySchema.Text());
        Terminal.Line($"Wrote {FileName}, and {SchemaName} for your editor. Run it with: dunlin run {FileName}");
    }

    // EEXIST, or Windows' ERROR_FILE_EXISTS.
    private static bool IsAlreadyThere(IOException error) =>
        (error.HResult & 0xFFFF) == (OperatingSystem.IsWindows() ? 80 : 17);
}
