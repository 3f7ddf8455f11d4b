using System.Runtime.CompilerServices;
using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>Converts between one problem's points and outcomes, and the form in which every study shares them.</summary>
internal sealed class EvaluationCodec
{
    private static readonly ConditionalWeakTable<Problem, EvaluationCodec> Codecs = [];

    private readonly Problem _problem;

    // For each place in a stored point, the variable's place in the problem.
    private readonly int[] _places;
    private readonly bool _hasLabels;

    private EvaluationCodec(Problem problem)
    {
        _problem = problem;
        var variables = problem.Variables;
        _places = [.. Enumerable.Range(0, variables.Count).OrderBy(at => variables[at].Name, StringComparer.Ordinal)];
        _hasLabels = variables.Any(variable => variable.Labels.Count > 0);
    }

    /// <summary>How many of the program's own constraints the study names.</summary>
    public int NamedConstraints => _problem is ProgramProblem program ? program.Formulas.Named.Count : 0;

    /// <summary>The outputs that a stored evaluation must have looked for.</summary>
    public IReadOnlyList<string> Sources => field ??= [.. (_problem as ProgramProblem)?.Outputs.Sources ?? []];

    /// <summary>How many jobs may be in the problem's queue at once, or 0 if it has none.</summary>
    public int MostJobs => (_problem as ProgramProblem)?.Call.Queue?.Most ?? 0;

    /// <summary>The study's timeout in seconds, or 0 if it has none.</summary>
    public double Timeout => _problem is ProgramProblem program ? Math.Max(0, program.Call.Timeout.TotalSeconds) : 0;

    public static EvaluationCodec For(Problem problem) => Codecs.GetValue(problem, _ => new(problem));

    public static int? SeedOf(Point stored) => stored.HasSeed ? stored.Seed : null;

    /// <param name="point">A value for each variable.</param>
    /// <param name="seed">The evaluation's seed, if the problem is noisy.</param>
    public Point Encode(IReadOnlyList<double> point, int? seed = null)
    {
        var stored = new Point();
        if (seed is { } given)
            stored.Seed = given;
        foreach (var place in _places)
        {
            var choices = _problem.Variables[place].Labels;
            stored.Numbers.Add(choices.Count > 0 ? 0 : point[place]);
            if (_hasLabels)
                stored.Labels.Add(choices.Count > 0 ? choices[(int)point[place]] : "");
        }

        return stored;
    }

    /// <summary>The point in the problem's order. A value that its variable cannot stand for is NaN.</summary>
    public double[] Decode(Point stored)
    {
        var point = new double[_places.Length];
        for (var index = 0; index < point.Length; index++)
        {
            var choices = _problem.Variables[_places[index]].Labels;
            var label = stored.Labels.Count > 0 ? stored.Labels[index] : "";
            point[_places[index]] =
                choices.Count == 0 && label.Length == 0 ? stored.Numbers[index] : PlaceOf(label, choices);
        }

        return point;
    }

    /// <summary>What is stored of a simulation, but for its number, point, time and place.</summary>
    public Evaluation Encode(Simulation simulation)
    {
        var outcome = simulation.Outcome;
        var evaluation = new Evaluation
        {
            Errors = simulation.Errors,
            Timeout = simulation.TimedOutAfter?.TotalSeconds ?? 0,
        };

        // A program's results have been checked already, and a formula of the study's that gives NaN is no fault of the program.
        var isProgram = _problem is ProgramProblem;
        if ((isProgram ? outcome.Failure : outcome.Fault) is { } failure)
            evaluation.Failure = failure;
        if ((isProgram ? simulation.Readings?.Reply : outcome) is { Fault: null } reply)
        {
            evaluation.Values.Add(reply.Values);
            evaluation.Constraints.Add(reply.Constraints);
        }

        if (simulation.Readings is { } readings && (readings.Outputs.Count > 0 || evaluation.Values.Count == 0))
            evaluation.Readings = Encode(readings);
        return evaluation;
    }

    /// <summary>The outcome that this study would have had from the same simulation.</summary>
    public Outcome OutcomeOf(Evaluation evaluation, double[] point)
    {
        var program = _problem as ProgramProblem;
        if (evaluation.HasRunToEnd)
        {
            var readings = ReadingsOf(evaluation);
            var outcome = program?.Complete(readings, point) ?? readings.Reply;

            // The one number that format 1 kept must not pass for the first of the program's own constraints.
            return evaluation.HasFoldedConstraints ? ProgramProblem.WithoutUnnamed(outcome) : outcome;
        }

        // A timeout that stands was at this limit or a longer one.
        var isWithinLimit = Timeout > 0 && Timeout <= evaluation.Timeout;
        return isWithinLimit ? program!.Call.TimedOut : Outcome.Failed(evaluation.Failure);
    }

    /// <summary>A row as the export, the report and the API show it.</summary>
    public StoredEvaluation Describe(EvaluationRow row)
    {
        var evaluation = row.Evaluation;
        var point = Decode(evaluation.Point);
        var outcome = OutcomeOf(evaluation, point);
        if (Outcome.NotFinite(outcome.Values, outcome.Constraints) is { } failure)
            outcome = Outcome.Failed(failure, outcome.Outputs);
        var labels = new string[evaluation.Point.Labels.Count];
        for (var index = 0; index < labels.Length; index++)
            labels[_places[index]] = evaluation.Point.Labels[index];
        return new(
            row.Trial.Trial,
            row.Trial.Island + 1,
            evaluation.Number,
            point,
            outcome,
            evaluation.Errors,
            evaluation.Seconds,
            evaluation.Node
        )
        {
            Labels = labels,
            Seed = SeedOf(evaluation.Point),
        };
    }

    private static StoredReadings Encode(Readings readings)
    {
        var stored = new StoredReadings();
        if (readings.Reply.Fault is { } fault)
            stored.ReplyFailure = fault;
        foreach (var (source, value, absence) in readings.Outputs)
            stored.Outputs.Add(
                absence is null
                    ? new StoredOutput { Source = source, Value = value }
                    : new() { Source = source, Absence = absence }
            );
        return stored;
    }

    private static Readings ReadingsOf(Evaluation evaluation)
    {
        static Reading ReadingOf(StoredOutput output) =>
            output.HasAbsence ? Reading.Absent(output.Source, output.Absence) : new(output.Source, output.Value);
        var reply = evaluation.Readings is { HasReplyFailure: true } stored
            ? Outcome.Failed(stored.ReplyFailure)
            : new Outcome(evaluation.Values, evaluation.Constraints);
        return new(reply, evaluation.Readings is null ? [] : [.. evaluation.Readings.Outputs.Select(ReadingOf)]);
    }

    private static double PlaceOf(string label, IReadOnlyList<string> choices)
    {
        for (var place = 0; place < choices.Count; place++)
        {
            if (choices[place] == label)
                return place;
        }

        return double.NaN;
    }
}
