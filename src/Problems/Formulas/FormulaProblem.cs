using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>A problem whose objectives and constraints are formulas. They are compiled together, on first use.</summary>
internal sealed class FormulaProblem : LaneProblem
{
    private const double DefaultTolerance = 1e-6;
    private readonly Lazy<CompiledFormulas> _compiled;

    private FormulaProblem(
        IEnumerable<Variable> variables,
        IEnumerable<Objective> objectives,
        IEnumerable<Constraint> constraints,
        FormulaGraph graph,
        int[] results
    )
        : base(variables, objectives, constraints) => _compiled = new(() => new(graph, results));

    public static StudyKey GoalKey { get; } =
        new(
            "goal",
            Shape.Choice("minimize", "maximize", "minimise", "maximise", "min", "max"),
            "Which way is better. Results keep your sign",
            "minimize"
        );

    /// <summary>What every item of <c>objectives</c> may have.</summary>
    public static MappingShape ObjectiveKeys { get; } =
        new(new("name", Shape.Text, "Its name in results", "f1, f2, ..."), GoalKey);

    public static MappingShape FormulaObjectiveKeys { get; } =
        new([.. ObjectiveKeys.Keys, StudyKey.Required("formula", Shape.Text, "What to optimise")]);

    /// <summary>Reads <c>formula</c> and <c>goal</c>, or <c>objectives</c>; and <c>constraints</c> with their <c>tolerance</c>.</summary>
    public static FormulaProblem Read(StudyValue problem, IReadOnlyList<Variable> variables)
    {
        var names = new FormulaNames(variables, constants: Constants.Read(problem, variables));
        var formulas = Compile(
            problem,
            variables,
            names,
            [
                .. ReadObjectives(problem, FormulaObjectiveKeys)
                    .Select(entry => (entry.Objective, entry.Owner.Required("formula", "what to optimise"))),
            ],
            problem.Optional("constraints")?.OneOrMore() ?? []
        );
        UnusedVariables.Warn(problem, variables, names.Used, "use it in a formula, or remove it");
        return formulas;
    }

    /// <summary>Constraints alone, for a problem whose value comes from elsewhere.</summary>
    public static FormulaProblem OfConstraints(
        StudyValue problem,
        IReadOnlyList<Variable> variables,
        FormulaNames names,
        IEnumerable<StudyValue> constraints
    ) => Compile(problem, variables, names, [(new(), problem.Implying("0"))], constraints);

    /// <summary>Where the names have further inputs, a point has a value for each of them too.</summary>
    public static FormulaProblem Compile(
        StudyValue problem,
        IReadOnlyList<Variable> variables,
        FormulaNames names,
        List<(Objective Objective, StudyValue Formula)> objectives,
        IEnumerable<StudyValue> constraints
    )
    {
        var graph = new FormulaGraph();
        T Parse<T>(StudyValue formula, Func<FormulaParser, T> read) =>
            formula.Checked(() => read(new(formula.Text(), names, graph)));

        int[] values = [.. objectives.Select(objective => Parse(objective.Formula, parser => parser.Value()))];
        var comparisons = constraints.SelectMany(item => Parse(item, parser => parser.Comparisons())).ToList();
        var tolerance = problem.Optional("tolerance")?.Number(min: 0) ?? DefaultTolerance;
        return problem.Checked(() =>
            new FormulaProblem(
                variables,
                objectives.Select(objective => objective.Objective),
                comparisons.Select(comparison =>
                    comparison.IsEquality ? Constraint.Equality(comparison.Text, tolerance) : new(comparison.Text)
                ),
                graph,
                [.. values, .. comparisons.Select(comparison => comparison.Term)]
            )
        );
    }

    internal override void Evaluate(in PointBlock block) =>
        _compiled.Value.Evaluate(block.Points, block.Values, block.Constraints);

    /// <summary>Each objective with the mapping that states it, which under <c>objectives</c> may have these keys.</summary>
    public static List<(Objective Objective, StudyValue Owner)> ReadObjectives(StudyValue problem, MappingShape keys)
    {
        if (problem.Optional("objectives") is not { } list)
            return [(new(Goal: ReadGoal(problem)), problem)];
        if ((problem.Optional("formula") ?? problem.Optional("goal")) is { } extra)
            throw extra.Mistake($"{extra.Label} cannot stand beside 'objectives'; move it into one of them");

        var objectives = new List<(Objective, StudyValue)>();
        var names = new HashSet<string>();
        foreach (var item in list.Items())
        {
            var name = item.Allow(keys).Optional("name")?.Text() ?? Invariant($"f{objectives.Count + 1}");
            if (!names.Add(name))
                throw item.Mistake($"two objectives are named {UserText.Quote(name)}; rename one");
            objectives.Add((new(name, ReadGoal(item)), item));
        }

        return objectives.Count > 0
            ? objectives
            : throw list.MustBe($"a list of at least one {{{string.Join(", ", keys.Names)}}}");
    }

    private static Goal ReadGoal(StudyValue owner) =>
        owner.Optional("goal") switch
        {
            null or { Written: "minimise" or "min" } => Goal.Minimize,
            { Written: "maximise" or "max" } => Goal.Maximize,
            var goal => goal.Choice("minimize", "maximize") == "maximize" ? Goal.Maximize : Goal.Minimize,
        };
}
