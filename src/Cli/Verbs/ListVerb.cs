using System.CommandLine;
using Dunlin.Engine;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Cli;

internal static class ListVerb
{
    public static Command Create()
    {
        var algorithms = new Command("algorithms", "The algorithms, with their settings and defaults.");
        var problems = new Command(
            "problems",
            "The kinds of problem and the built-in ones, with their options and defaults."
        );
        algorithms.SetAction(_ => PrintAlgorithms());
        problems.SetAction(_ => PrintProblems());
        return new Command("list", "Describe the algorithms or the problems.") { algorithms, problems };
    }

    public static string SettingsInEffect(Algorithm algorithm) =>
        string.Join(
            ", ",
            algorithm
                .Settings.Where(setting => setting.Applies(algorithm))
                .Select(setting => $"{setting.Name}: {setting.Text}")
        );

    private static void PrintAlgorithms()
    {
        foreach (var algorithm in Algorithm.All)
        {
            Terminal.Heading($"{algorithm.Name}: {algorithm.Summary}");
            if (algorithm.Citation.Length > 0)
                Terminal.Line($"  {algorithm.Citation}");
            Terminal.Wrapped(SettingsInEffect(algorithm).Split(", "));
        }

        Terminal.Heading("Settings");
        Terminal.Table(
            ["setting", "meaning", "values", "needs"],
            [
                .. Algorithm
                    .All.SelectMany(algorithm => algorithm.Settings)
                    .DistinctBy(setting => (setting.Name, setting.Meaning, setting.Rule))
                    .Select(setting => new[] { setting.Name, setting.Meaning, setting.Rule, setting.Condition }),
            ]
        );
    }

    private static void PrintProblems()
    {
        Terminal.Table(["kind", "meaning"], [.. ProblemKind.All.Select(kind => new[] { kind.Name, kind.Key.Meaning })]);
        foreach (var builtin in Builtins.All)
        {
            Terminal.Heading($"{builtin.Name}: {builtin.Summary}");
            Terminal.Wrapped([
                .. builtin.Options.Select(option =>
                    $"{option.Name}: {(option.IsRequired ? "(required)" : option.Default)}"
                ),
            ]);
        }

        Terminal.Heading("Options");
        Terminal.Table(
            ["option", "meaning"],
            [
                .. Builtins
                    .All.SelectMany(builtin => builtin.Options)
                    .DistinctBy(option => (option.Name, option.Meaning))
                    .Select(option => new[] { option.Name, option.Meaning }),
            ]
        );
    }
}
