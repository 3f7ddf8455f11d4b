using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>One evaluation of a program or a plug-in, in its study's terms. Trials, islands and evaluations count from 1.</summary>
internal sealed record StoredEvaluation(
    int Trial,
    int Island,
    long Number,
    IReadOnlyList<double> Point,
    Outcome Outcome,
    string Errors,
    double Seconds,
    string Node
)
{
    /// <summary>Set where an earlier form of the study paid for it and no present trial has used it: the algorithm that asked.</summary>
    public string? EarlierAlgorithm { get; init; }

    /// <summary>The texts that were chosen, by variable. One that is no longer a choice is NaN in the point.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];

    /// <summary>Null unless the problem is noisy.</summary>
    public int? Seed { get; init; }

    public string AlgorithmIn(Pairing pairing) =>
        EarlierAlgorithm is null ? pairing.AlgorithmName : $"{EarlierAlgorithm} (earlier)";

    /// <summary>A variable's text, or null if it is a number.</summary>
    public string? LabelAt(int place, Problem problem)
    {
        if (Labels.Count > 0)
            return Labels[place].Length > 0 ? Labels[place] : null;
        var choices = problem.Variables[place].Labels;
        return choices.Count > 0 && !double.IsNaN(Point[place]) ? choices[(int)Point[place]] : null;
    }
}
