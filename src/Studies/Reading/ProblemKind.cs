using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>One way to state a problem. A new way is one entry in <see cref="All"/>.</summary>
/// <param name="Key">The key that marks a problem as this kind.</param>
/// <param name="Options">The other keys that such a problem may have. A built-in one adds its own.</param>
/// <param name="Read">Builds the problem from its mapping, and gives its default name.</param>
internal sealed record ProblemKind(
    StudyKey Key,
    IReadOnlyList<StudyKey> Options,
    Func<StudyValue, (string Name, Problem Problem)> Read
)
{
    private static readonly Shape Texts = Shape.OneOrMore(Shape.Text);

    private static readonly StudyKey Constraints =
            new(
                "constraints",
                Texts,
                "Conditions such as x + y <= 1 or x*y = 2; for a program, also the names of those in its reply"
            ),
        Tolerance = new("tolerance", Shape.Number, "How far the two sides of an equality may differ", "1e-6"),
        Cache = new("cache", Shape.Flag, "Whether a point's outcome is shared by all that ask for it", "true");

    public static ProblemKind Builtin { get; } =
        new(StudyKey.Required("builtin", Shape.Text, "A benchmark or a model that comes with Dunlin"), [], problem =>
            (BuiltinOf(problem).Name, BuiltinOf(problem).Read(problem))
        );

    /// <summary>With <c>objectives</c> it needs no key of its own.</summary>
    public static ProblemKind Formula { get; } =
        new(
            new("formula", Shape.Text, "A formula of your own variables, with constraints if you like"),
            [
                VariableReader.Key,
                FormulaProblem.GoalKey,
                Objectives(FormulaProblem.FormulaObjectiveKeys),
                Constraints,
                Tolerance,
                Constants.Key,
            ],
            problem => ("formula", FormulaProblem.Read(problem, VariableReader.Read(problem)))
        );

    public static IReadOnlyList<ProblemKind> All { get; } =
    [
        Builtin,
        Formula,
        new(
            StudyKey.Required("fit", Shape.Text, "A model to fit to your own table, by least squares"),
            [
                StudyKey.Required("data", Shape.Text, "The table, as CSV or Excel"),
                VariableReader.Key,
                new("missing", Shape.Choice("refuse", "skip"), "What to do with a row that lacks a number", "refuse"),
                Constraints,
                Tolerance,
                Constants.Key,
            ],
            problem => ("fit", FitProblem.Read(problem, VariableReader.Read(problem)))
        ),
        new(
            StudyKey.Required("command", Texts, "An outside program, such as a simulator"),
            [
                VariableReader.Key,
                FormulaProblem.GoalKey,
                ProgramOutputs.Key,
                new(
                    "formula",
                    Shape.Text,
                    "What to optimise, in terms of outputs and variables",
                    "the value of the reply"
                ),
                Objectives(ProgramFormulas.ObjectiveKeys),
                Constraints,
                Tolerance,
                Constants.Key,
                new(
                    "mode",
                    Shape.Choice(ProgramCall.Modes),
                    "Whether it starts for each point, stays alive, or is a Dakota driver",
                    "once"
                ),
                DakotaOptions.Key,
                new(
                    "files",
                    Shape.OneOrMore(FileShipper.Item),
                    "Further files, folders and wildcards to copy into its folder"
                ),
                new("templates", Texts, "Text files that are copied with each {name} or {name:10.3f} filled in"),
                new("read", Shape.Text, "A regular expression that finds the reply in a line of output"),
                new("timeout", Shape.Duration, "How long one attempt may take, such as 30s", "no limit"),
                new("retries", Shape.WholeNumber, "How often a failed evaluation is tried again", "0"),
                KeepRule.Key,
                QueueSettings.Key,
                Cache,
                Noise.Key,
            ],
            problem => ("command", ProgramProblem.Read(problem, VariableReader.Read(problem)))
        ),
        new(
            StudyKey.Required("assembly", Shape.Text, "A .NET class of your own"),
            [
                StudyKey.Required("type", Shape.Text, "The class, which derives from Dunlin.Engine.Problem"),
                new("files", Texts, "Assemblies that it needs, and that do not lie beside it"),
                new("costly", Shape.Flag, "Whether evaluations go to the workers and are stored", "true"),
                Cache,
                Noise.Key,
            ],
            problem => Named(PluginProblem.Read(problem))
        ),
    ];

    public string Name => Key.Name;

    /// <summary>The options of one problem of this kind.</summary>
    public IReadOnlyList<StudyKey> OptionsOf(StudyValue problem) =>
        this == Builtin ? BuiltinOf(problem).Options : Options;

    private static StudyKey Objectives(MappingShape keys) =>
        new("objectives", new ListShape(keys), "Several objectives, whose trade-offs are sought");

    private static (string, Problem) Named(PluginProblem plugin) => (plugin.Name, plugin);

    private static Builtin BuiltinOf(StudyValue problem) =>
        problem.Required("builtin").Pick("built-in problem", Builtins.All, builtin => builtin.Name);
}
