using System.CommandLine;

namespace Dunlin.Cli;

/// <summary>The first argument of every verb that takes a study.</summary>
internal static class StudyArgument
{
    public static Argument<string> Create() => new("study") { Description = "The study file, in YAML or JSON." };
}
