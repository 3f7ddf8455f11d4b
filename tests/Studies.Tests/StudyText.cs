using System.Text;

namespace Dunlin.Studies.Tests;

internal static class StudyText
{
    public const string Sphere = "problem: {builtin: sphere, dimension: 2}\n";

    public static Study Read(string text, params (string Name, string Text)[] files) =>
        StudyReader.Read(
            new("study.yaml", text, files.ToDictionary(file => file.Name, file => Encoding.UTF8.GetBytes(file.Text)))
        );

    /// <summary>A study whose third line holds these variables, beside an x.</summary>
    public static string WithVariables(string variables) =>
        $"problem:\n  formula: x\n  variables: {{x: [0, 1], {variables}}}\n";
}
