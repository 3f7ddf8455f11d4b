using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>Sums up a pairing's finished trials as they arrive, in constant memory, by Welford's method.</summary>
internal sealed class RunningStatistics(bool maximizes)
{
    private double _mean;
    private double _squaredDeviations;
    private double? _worst;
    private SolutionRecord? _best;
    private int _trials;
    private int _feasible;
    private long _evaluations;

    public void Add(TrialRecord trial)
    {
        _trials++;
        _evaluations += trial.Evaluations;
        if (trial.Best is { Feasible: true })
            _feasible++;
        if (trial.Best is not { Feasible: true, Values: [var value] })
            return;
        var deviation = value - _mean;
        _mean += deviation / _feasible;
        _squaredDeviations += deviation * (value - _mean);
        if (_worst is not { } worst || Beats(worst, value))
            _worst = value;
        _best = Better(_best, trial.Best);
    }

    /// <summary>The best feasible point, of these trials and of those under way; null with several objectives.</summary>
    public SolutionRecord? Best(IEnumerable<TrialProgress> unfinished) =>
        unfinished.Select(progress => progress.SoFar.Best).Aggregate(_best, Better);

    public PairingStanding Standing(PairingPlan pairing, ProblemOutline? outline, IEnumerable<TrialProgress> unfinished)
    {
        var standing = new PairingStanding
        {
            Problem = pairing.Problem,
            Algorithm = pairing.Algorithm,
            Trials = _trials,
            Feasible = _feasible,
            Evaluations = _evaluations + unfinished.Sum(progress => progress.SoFar.Evaluations),
        };
        if (Best(unfinished) is { } best)
        {
            standing.Best = best.Values[0];
            standing.X.Add(outline?.Variables.Zip(best.Point, CoordinateOf) ?? []);
        }

        if (_worst is { } worst)
        {
            standing.Mean = _mean;
            standing.Worst = worst;
            if (_feasible > 1)
                standing.Std = Math.Sqrt(_squaredDeviations / (_feasible - 1));
        }

        return standing;
    }

    private static Coordinate CoordinateOf(VariableOutline variable, double value) =>
        variable.Labels.Count > 0
            ? new() { Variable = variable.Name, Label = variable.Labels[(int)value] }
            : new() { Variable = variable.Name, Number = value };

    private bool Beats(double value, double other) => maximizes ? value > other : value < other;

    private SolutionRecord? Better(SolutionRecord? best, SolutionRecord? candidate) =>
        candidate is { Feasible: true, Values: [var value] } && (best is null || Beats(value, best.Values[0]))
            ? candidate
            : best;
}
