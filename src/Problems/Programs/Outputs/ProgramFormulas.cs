using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>What a study says of a program's objectives and constraints: which the reply gives, and the formulas of the rest.</summary>
internal sealed class ProgramFormulas
{
    private readonly FormulaProblem? _ofOutputs;

    /// <param name="problem">The problem's mapping.</param>
    /// <param name="variables">Its variables.</param>
    /// <param name="constants">Its constants.</param>
    /// <param name="outputs">Its outputs.</param>
    /// <param name="impliedFormula">The objective, unless the study gives one.</param>
    public ProgramFormulas(
        StudyValue problem,
        IReadOnlyList<Variable> variables,
        IReadOnlyList<Constant> constants,
        ProgramOutputs outputs,
        StudyValue? impliedFormula
    )
    {
        var names = new FormulaNames(variables, outputs.Names, constants) { Keys = "'variables' or 'outputs'" };
        var objectives = FormulaProblem.ReadObjectives(problem, ObjectiveKeys);
        var formulas = FormulasOf(objectives, outputs, impliedFormula);
        var (ofOutputs, ofVariables) = ReadConstraints(problem, outputs);
        Objectives = objectives.ConvertAll(entry => entry.Objective);
        ComputesObjectives = formulas.Count > 0;
        if (ComputesObjectives)
            _ofOutputs = FormulaProblem.Compile(problem, variables, names, formulas, ofOutputs);
        else if (ofOutputs.Count > 0)
            _ofOutputs = FormulaProblem.OfConstraints(problem, variables, names, ofOutputs);
        if (ofVariables.Count > 0)
            Stated = FormulaProblem.OfConstraints(problem, variables, names, ofVariables);
        UsedNames = names.Used;
    }

    public static MappingShape ObjectiveKeys { get; } =
        new([
            .. FormulaProblem.ObjectiveKeys.Keys,
            new("formula", Shape.Text, "What to optimise", "the output of its name, or else a value of the reply"),
        ]);

    public IReadOnlyList<Objective> Objectives { get; }

    /// <summary>Whether the objectives are formulas, and not the values of the reply.</summary>
    public bool ComputesObjectives { get; }

    /// <summary>The constraints of the reply that the study names.</summary>
    public List<Constraint> Named { get; } = [];

    /// <summary>The constraints that are formulas with outputs in them.</summary>
    public IReadOnlyList<Constraint> OfOutputs => _ofOutputs?.Constraints ?? [];

    /// <summary>The constraints that need no simulation.</summary>
    public FormulaProblem? Stated { get; }

    public IReadOnlySet<string> UsedNames { get; }

    /// <summary>The values of the objectives if it <see cref="ComputesObjectives"/>, and those of <see cref="OfOutputs"/>.</summary>
    public Outcome? Evaluate(double[] point, IEnumerable<double> outputs) =>
        _ofOutputs?.Evaluate([.. point, .. outputs]);

    private static List<(Objective, StudyValue)> FormulasOf(
        List<(Objective Objective, StudyValue Owner)> objectives,
        ProgramOutputs outputs,
        StudyValue? impliedFormula
    )
    {
        List<(Objective, StudyValue)> formulas = [];
        StudyValue? withoutFormula = null;
        foreach (var (objective, owner) in objectives)
        {
            var isListed = owner.Optional("command") is null;
            var ofName =
                isListed && outputs.Names.Contains(objective.Name) ? owner.Implying($"[{objective.Name}]") : null;
            if ((owner.Optional("formula") ?? (isListed ? ofName : impliedFormula)) is { } formula)
                formulas.Add((objective, formula));
            else
                withoutFormula ??= owner;
        }

        return formulas.Count > 0 && withoutFormula is not null
            ? throw withoutFormula.Mistake(
                "the other objectives are formulas or outputs; give this one a 'formula' too"
            )
            : formulas;
    }

    private (List<StudyValue> OfOutputs, List<StudyValue> OfVariables) ReadConstraints(
        StudyValue problem,
        ProgramOutputs outputs
    )
    {
        List<StudyValue> ofOutputs = [];
        List<StudyValue> ofVariables = [];
        foreach (var item in problem.Optional("constraints")?.OneOrMore() ?? [])
        {
            var text = item.Text().Trim();
            var isName = text.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '-' or '.' or ' ');
            if (outputs.Names.Contains(text))
                throw item.Mistake($"the output {UserText.Quote(text)} needs a limit; write it as '{text} <= 0'");
            if (isName && Named.Contains(new(text)))
                throw item.Mistake($"two constraints are named {UserText.Quote(text)}; rename one");
            if (isName)
                Named.Add(new(text));
            else if (FormulaNames.In(item).Intersect(outputs.Names).Any())
                ofOutputs.Add(item);
            else
                ofVariables.Add(item);
        }

        return (ofOutputs, ofVariables);
    }
}
