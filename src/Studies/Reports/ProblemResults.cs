using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>An algorithm's finished trials on one problem.</summary>
internal sealed record Entrant(Pairing Pairing, IReadOnlyList<FinishedTrial> Trials)
{
    public string Name => Pairing.AlgorithmName;

    public Summary Summary => field ??= Summary.Of(Pairing.Problem, Trials);

    public double[] Figures => field ??= Figure.Sorted(Trials);

    public FinishedTrial? Best =>
        field ??= Trials
            .Where(trial => trial.Result.Best is not null)
            .MinBy(trial => Figure.Order(Pairing.Problem, trial));
}

/// <summary>What all the algorithms have found on one problem.</summary>
internal sealed class ProblemResults
{
    public ProblemResults(IReadOnlyList<(Pairing Pairing, IReadOnlyList<FinishedTrial> Trials)> entries)
    {
        (Name, Problem) = (entries[0].Pairing.ProblemName, entries[0].Pairing.Problem);
        Entrants =
        [
            .. entries.Where(entry => entry.Trials.Count > 0).Select(entry => new Entrant(entry.Pairing, entry.Trials)),
        ];
        Winner = Entrants
            .Where(entrant => entrant.Best is not null)
            .MinBy(entrant => Figure.Order(Problem, entrant.Best!));
    }

    public string Name { get; }

    public Problem Problem { get; }

    /// <summary>Those that have finished a trial, in the order written.</summary>
    public IReadOnlyList<Entrant> Entrants { get; }

    public IReadOnlyList<UnfinishedTrial> Unfinished { get; init; } = [];

    /// <summary>The unfinished trial with the best point so far, if that beats every finished trial's.</summary>
    public UnfinishedTrial? UnfinishedLeader
    {
        get
        {
            var leader = Unfinished
                .Where(trial => trial.SoFar.Answer is not null)
                .MinBy(trial => Figure.Order(Problem, trial.SoFar));
            var isAhead =
                leader is not null
                && (
                    Winner is null
                    || Figure.Order(Problem, leader.SoFar).CompareTo(Figure.Order(Problem, Winner.Best!)) < 0
                );
            return isAhead ? leader : null;
        }
    }

    /// <summary>The one that found the best point, if any evaluation succeeded.</summary>
    public Entrant? Winner { get; }

    public IReadOnlyList<Entrant> Ranked =>
        field ??= [.. Entrants.OrderBy(entrant => entrant.Summary.RankKey(Problem))];

    /// <summary>The best few, in the order written, so that an algorithm keeps its colour from problem to problem.</summary>
    public IReadOnlyList<Entrant> Plotted =>
        field ??= [.. Entrants.Intersect(Ranked.Take(ConvergencePicture.MostAlgorithms))];

    public string FigureName => Problem.HasSeveralObjectives ? "hypervolume" : Problem.Objectives[0].Name;
}
