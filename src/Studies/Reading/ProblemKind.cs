using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>One way to state a problem. A new way is one entry in <see cref="All"/>.</summary>
/// <param name="Key">The key that marks a problem as this kind.</param>
/// <param name="Summary">What it is, in a line.</param>
/// <param name="Options">The other keys that such a problem may have.</param>
/// <param name="Read">Builds the problem from its mapping, and gives its default name.</param>
internal sealed record ProblemKind(string Key, string Summary, Func<StudyValue?, IEnumerable<string>> Options, Func<StudyValue, (string Name, Problem Problem)> Read)
{
    public static IReadOnlyList<ProblemKind> All { get; } =
    [
        new("builtin", "A benchmark or a model that comes with Dunlin",
            problem => (problem is null ? Builtins.All : [BuiltinOf(problem)]).SelectMany(builtin => builtin.Options).Select(option => option.Name),
            problem => (BuiltinOf(problem).Name, BuiltinOf(problem).Read(problem))),
        new("formula", "A formula of your own variables, with constraints if you like",
            _ => ["variables", "goal", "objectives", "constraints", "tolerance"],
            problem => ("formula", FormulaProblem.Read(problem, VariableReader.Read(problem)))),
        new("fit", "A model to fit to your own table, by least squares",
            _ => ["data", "variables", "missing", "constraints", "tolerance"],
            problem => ("fit", FitProblem.Read(problem, VariableReader.Read(problem)))),
        new("command", "An outside program, such as a simulator",
            _ => ["variables", "goal", "objectives", "constraints", "tolerance", "mode", "files", "templates", "read", "timeout", "retries", "cache"],
            problem => ("command", ProgramProblem.Read(problem, VariableReader.Read(problem)))),
        new("assembly", "A .NET class of your own", _ => ["type", "files", "costly", "cache"], problem => Named(PluginProblem.Read(problem))),
    ];

    private static (string, Problem) Named(PluginProblem plugin) => (plugin.Name, plugin);

    private static Builtin BuiltinOf(StudyValue problem) => problem.Required("builtin").Pick("built-in problem", Builtins.All, builtin => builtin.Name);
}
