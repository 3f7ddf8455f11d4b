using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>A problem that the study's <c>command</c> evaluates.</summary>
internal sealed class ProgramProblem : Problem, ISimulated
{
    // A program may reply with constraints that the study never names. One constraint stands for them all.
    private static readonly Constraint Unnamed = new("constraints") { IsImplied = true };

    private readonly PointText _points;

    private ProgramProblem(
        IReadOnlyList<Variable> variables,
        ProgramFormulas formulas,
        ProgramOutputs outputs,
        ProgramCall call
    )
        : base(
            variables,
            formulas.Objectives,
            [
                .. formulas.Named,
                .. formulas.OfOutputs,
                .. formulas.Stated?.Constraints ?? [],
                .. formulas.Named.Count == 0 ? [Unnamed] : Array.Empty<Constraint>(),
            ]
        )
    {
        _points = new(variables);
        Formulas = formulas;
        Outputs = outputs;
        Call = call;
        NeedsReply =
            !formulas.ComputesObjectives
            || formulas.Named.Count + outputs.InReply.Count > 0
            || call is { Read: not null } or { Mode: ProgramMode.Stream };
    }

    public ProgramCall Call { get; }

    public ProgramFormulas Formulas { get; }

    public ProgramOutputs Outputs { get; }

    /// <summary>False if all that the study needs comes from patterns, so that the last line may be any text.</summary>
    public bool NeedsReply { get; }

    /// <summary>How many of a reply's numbers come before its constraints.</summary>
    public int ValuesInReply => Formulas.ComputesObjectives ? 1 : Objectives.Count;

    public StreamHabits StreamHabits { get; } = new();

    internal override bool IsCostly => true;

    internal override bool UsesCache => SharesOutcomes;

    internal override StatedConstraints? Stated =>
        field ??= Formulas.Stated is { } stated
            ? new(stated, First: Formulas.Named.Count + Formulas.OfOutputs.Count)
            : null;

    internal override bool IsNoisy => TakesSeeds;

    private bool SharesOutcomes { get; init; }

    private bool TakesSeeds { get; init; }

    public static ProgramProblem Read(StudyValue problem, IReadOnlyList<Variable> variables)
    {
        var mode = ProgramCall.ModeOf(problem);
        var isNoisy = Noise.Read(problem, variables);
        var constants = Constants.Read(problem, variables);
        var options = DakotaOptions.Read(problem);
        HashSet<string> taken =
        [
            .. variables.Select(variable => variable.Name),
            .. constants.Select(constant => constant.Name),
        ];
        var outputs = ProgramOutputs.Read(problem, taken, options.CalibrationTerms);
        if (mode == ProgramMode.Stream && outputs.Patterns.Count > 0)
            throw problem
                .Required("outputs")
                .Mistake(
                    "a 'stream' program gives its outputs in its reply; list their names, as in [mass, stress], or use 'mode: once'"
                );
        var formulas = new ProgramFormulas(problem, variables, constants, outputs, options.SumOfSquares);
        var reader = new TemplateReader(variables, constants, takesSeed: isNoisy);
        HashSet<string> resultFiles = [.. outputs.ResultFiles];
        var inputs = new ProgramInputs(problem, mode, reader, resultFiles, options.Components);
        DakotaDriver? dakota = null;
        if (mode == ProgramMode.Dakota)
        {
            options.RefuseNamesTakenIn(inputs, problem);
            var results = new DakotaResults(
                formulas.ComputesObjectives ? [] : formulas.Objectives,
                formulas.Named.ConvertAll(constraint => constraint.Name),
                outputs.InReply
            );
            var driver = problem.Required("command").OneOrMore()[0].Text();
            dakota = new(options, new(variables, constants, results.Functions, driver, options), results);
        }

        var program = new ProgramProblem(variables, formulas, outputs, new(problem, mode, inputs, dakota))
        {
            SharesOutcomes = problem.Optional("cache")?.Flag() ?? true,
            TakesSeeds = isNoisy,
        };
        new ProgramSlips(problem, program).Review();
        return program;
    }

    /// <summary>For an outcome of which only the sum of the unnamed constraints is known, and not each of them.</summary>
    public static Outcome WithoutUnnamed(Outcome outcome) =>
        outcome.UnnamedConstraints.Count == 0
            ? outcome
            : new(outcome.Values, outcome.Constraints) { Outputs = outcome.Outputs };

    public Simulator Open() => Open(trace: null);

    public Simulator Open(ProgramTrace? trace) =>
        Call switch
        {
            { Queue: not null } => new QueueSimulator(this, trace),
            { Mode: ProgramMode.Stream } => new StreamSimulator(this, trace),
            _ => new OnceSimulator(this, trace),
        };

    public override Outcome Evaluate(ReadOnlySpan<double> point) => Evaluate(point, Noise.FixedSeed);

    public override Outcome Evaluate(ReadOnlySpan<double> point, int seed)
    {
        var order = new SimulationOrder(point.ToArray(), Id: 1, IsNoisy ? seed : null);
        return Task.Run(() => SimulateAsync(order, trace: null, CancellationToken.None))
            .GetAwaiter()
            .GetResult()
            .Outcome;
    }

    /// <summary>Runs the program for one point, and confirms its reply.</summary>
    public async Task<Simulation> SimulateAsync(SimulationOrder order, ProgramTrace? trace, CancellationToken cancel)
    {
        using var simulator = Open(trace);
        var simulation = await simulator.RunAsync(order, cancel);
        await simulator.ConfirmAsync(cancel);
        simulation.Release?.Invoke();
        return simulation;
    }

    /// <summary>The line that a program finds on its standard input.</summary>
    public string InputLine(SimulationOrder order) => _points.JsonLine(order.Point, order.Seed);

    /// <summary>The reply in a line of output, or null if <c>read</c> passes over it. A null line is one that is too long.</summary>
    public Outcome? ReplyIn(string? line)
    {
        var needsValue = !Formulas.ComputesObjectives;
        if (Call.Read is { } read)
            return line is null ? null : Reply.Capture(read, line, ValuesInReply, needsValue);
        return line is null ? Reply.TooLong : Reply.Parse(line, needsValue);
    }

    /// <summary>Checks what was read of a program against the study, and works out the study's formulas.</summary>
    public Outcome Complete(Readings readings, double[] point)
    {
        // A program that owes no reply may still give one, and its constraints must count.
        var isUnreadable = readings.Reply.Fault is { } fault && !Outcome.IsNotFiniteReason(fault);
        var reply = isUnreadable && !NeedsReply ? Reply.Empty : readings.Reply;
        if (ObjectionTo(reply) is { } objection)
            return Outcome.Failed(objection);
        var found = Outputs.Among(readings);
        List<(string Name, double Value)> outputs =
        [
            .. Outputs.Names.Zip(found, (name, reading) => (name, reading.Value)),
        ];
        if (ObjectionTo(found) is { } lack)
            return Outcome.Failed(lack, outputs);
        var computed = Formulas.Evaluate(point, found.Select(reading => reading.Value));
        var values = Formulas.ComputesObjectives ? computed!.Values : reply.Values;
        return Complete(values, reply.Constraints, computed?.Constraints ?? [], point, outputs);
    }

    /// <summary>Puts the constraints in their order, and adds those that are formulas of the variables.</summary>
    public Outcome Complete(
        IReadOnlyList<double> values,
        IReadOnlyList<double> ofReply,
        IReadOnlyList<double> ofOutputs,
        double[] point,
        IReadOnlyList<(string Name, double Value)> outputs
    )
    {
        var stated = Formulas.Stated?.Evaluate(point).Constraints ?? [];
        var areNamed = Formulas.Named.Count > 0;
        return new(
            values,
            areNamed ? [.. ofReply, .. ofOutputs, .. stated] : [.. ofOutputs, .. stated, Constraint.Fold(ofReply)]
        )
        {
            UnnamedConstraints = areNamed ? [] : ofReply,
            Outputs = outputs,
        };
    }

    private string? ObjectionTo(Outcome reply)
    {
        if (reply.Fault is { } fault)
            return fault;
        if (!Formulas.ComputesObjectives && reply.Values.Count == 0)
            return Reply.Unreadable.Failure;
        if (!Formulas.ComputesObjectives && reply.Values.Count != Objectives.Count)
            return Invariant(
                $"the number of values in the reply is {reply.Values.Count}, but the study expects {Objectives.Count}"
            );
        var named = Formulas.Named.Count;
        return named > 0 && reply.Constraints.Count != named
            ? Invariant(
                $"the number of constraints in the reply is {reply.Constraints.Count}, but the study names {named}"
            )
            : null;
    }

    // An output that is only reported may be infinite, as a margin of safety is without a load.
    private string? ObjectionTo(List<Reading> found)
    {
        foreach (var (name, reading) in Outputs.Names.Zip(found))
        {
            if (reading.Absence is { } absence)
                return $"the output '{name}' is missing: {absence}";
            if (!double.IsFinite(reading.Value) && Formulas.UsedNames.Contains(name))
                return Outcome.NotFinite([reading.Value], $"the output '{name}'");
        }

        return null;
    }
}
