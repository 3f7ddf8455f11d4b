using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>A problem that the study's <c>command</c> evaluates.</summary>
internal sealed class ProgramProblem : Problem, ISimulated
{
    // A program may reply with constraints that the study never names. One constraint stands for them all.
    private static readonly Constraint Unnamed = new("constraints") { IsImplied = true };

    private readonly FormulaProblem? _formulas;
    private readonly int _named;

    private ProgramProblem(
        StudyValue problem,
        IReadOnlyList<Variable> variables,
        List<Constraint> named,
        FormulaProblem? formulas
    )
        : base(
            variables,
            FormulaProblem.ReadObjectives(problem, FormulaProblem.ObjectiveKeys).Select(entry => entry.Objective),
            [.. named, .. formulas?.Constraints ?? [], .. named.Count == 0 ? [Unnamed] : Array.Empty<Constraint>()]
        )
    {
        _formulas = formulas;
        _named = named.Count;
        UsesCache = problem.Optional("cache")?.Flag() ?? true;
        IsNoisy = Noise.Read(problem, variables);
        Call = new(problem, new(variables), IsNoisy);
        Functions = [.. Objectives.Select(objective => objective.Name), .. named.Select(constraint => constraint.Name)];
    }

    public ProgramCall Call { get; }

    /// <summary>The names of what the program computes.</summary>
    public IReadOnlyList<string> Functions { get; }

    public StreamHabits StreamHabits { get; } = new();

    internal override bool IsCostly => true;

    internal override bool UsesCache { get; }

    internal override StatedConstraints? Stated => field ??= _formulas is null ? null : new(_formulas, First: _named);

    internal override bool IsNoisy { get; }

    public static ProgramProblem Read(StudyValue problem, IReadOnlyList<Variable> variables)
    {
        var named = new List<Constraint>();
        var comparisons = new List<StudyValue>();
        foreach (var item in problem.Optional("constraints")?.OneOrMore() ?? [])
        {
            var text = item.Text().Trim();
            if (!text.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '-' or '.' or ' '))
                comparisons.Add(item);
            else
                named.Add(
                    named.Contains(new(text))
                        ? throw item.Mistake($"two constraints are named {UserText.Quote(text)}; rename one")
                        : new(text)
                );
        }

        return new(
            problem,
            variables,
            named,
            comparisons.Count > 0 ? FormulaProblem.OfConstraints(problem, variables, comparisons) : null
        );
    }

    /// <summary>For an outcome of which only the sum of the unnamed constraints is known, and not each of them.</summary>
    public static Outcome WithoutUnnamed(Outcome outcome) =>
        outcome.UnnamedConstraints.Count == 0 ? outcome : new(outcome.Values, outcome.Constraints);

    public Simulator Open() => Open(trace: null);

    public Simulator Open(ProgramTrace? trace) =>
        Call.Mode == ProgramMode.Stream ? new StreamSimulator(this, trace) : new OnceSimulator(this, trace);

    public override Outcome Evaluate(ReadOnlySpan<double> point) => Evaluate(point, Noise.FixedSeed);

    public override Outcome Evaluate(ReadOnlySpan<double> point, int seed) =>
        Simulate(point.ToArray(), seed, trace: null).Outcome;

    /// <summary>Runs the program for one point, and confirms its reply. Only a noisy program gets the seed.</summary>
    public Simulation Simulate(double[] point, int seed, ProgramTrace? trace)
    {
        using var simulator = Open(trace);
        return Task.Run(RunAndConfirmAsync).GetAwaiter().GetResult();

        async Task<Simulation> RunAndConfirmAsync()
        {
            var simulation = await simulator.RunAsync(point, 1, IsNoisy ? seed : null, CancellationToken.None);
            await simulator.ConfirmAsync(CancellationToken.None);
            return simulation;
        }
    }

    /// <summary>The reply in a line of output, or null if <c>read</c> passes over it. A null line is one that is too long.</summary>
    public Outcome? ReplyIn(string? line)
    {
        if (Call.Read is { } read)
            return line is null ? null : Reply.Capture(read, line, Objectives.Count);
        return line is null ? Reply.TooLong : Reply.Parse(line);
    }

    /// <summary>Checks a reply against the study, and adds the constraints that are formulas.</summary>
    public Outcome Complete(Outcome reply, double[] point)
    {
        if (reply.Fault is { } failure)
            return Outcome.Failed(failure);
        if (reply.Values.Count != Objectives.Count)
            return Outcome.Failed(
                Invariant(
                    $"the number of values in the reply is {reply.Values.Count}, but the study expects {Objectives.Count}"
                )
            );
        if (_named > 0 && reply.Constraints.Count != _named)
            return Outcome.Failed(
                Invariant(
                    $"the number of constraints in the reply is {reply.Constraints.Count}, but the study names {_named}"
                )
            );
        var formulas = _formulas?.Evaluate(point).Constraints ?? [];
        return new(
            reply.Values,
            _named > 0 ? [.. reply.Constraints, .. formulas] : [.. formulas, Constraint.Fold(reply.Constraints)]
        )
        {
            UnnamedConstraints = _named > 0 ? [] : reply.Constraints,
        };
    }
}
