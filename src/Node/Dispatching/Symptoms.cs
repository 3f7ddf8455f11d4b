using System.Text.RegularExpressions;
using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>
/// What is known of each way of failing. A success after a failure shows only that the machine works now, and a short
/// outage may lie between them. So the first point to fail in a new way is simulated once more, and speaks for the others.
/// </summary>
internal sealed partial class Symptoms
{
    // A program whose last words differ at every point must not have every failure repeated.
    private const int MostReproduced = 20;
    private const int MostTransient = 1000;

    private readonly HashSet<string> _reproduced = [];
    private readonly HashSet<string> _transient = [];

    /// <summary>Whether the simulator has ever given two outcomes for one point.</summary>
    public bool IsFlaky => _transient.Count > 0;

    /// <summary>The reason and the last line printed, without the numbers and paths that differ from point to point.</summary>
    public static string Of(Evaluation failure)
    {
        var lastLine = failure.Errors[(failure.Errors.LastIndexOf('\n') + 1)..];

        // The words of a plug-in's exception follow a colon in its reason. An exit code is part of the symptom.
        var reason = failure.Failure.Split(": ", 2);
        var words = $"{reason.ElementAtOrDefault(1)} {lastLine}";
        return $"{reason[0]}\n{NumberOrPath().Replace(words, "#")}";
    }

    public bool IsNew(string symptom) =>
        !_transient.Contains(symptom) && !_reproduced.Contains(symptom) && _reproduced.Count < MostReproduced;

    /// <summary>How often a point must fail in this way, on machines that work, before it is blamed.</summary>
    public int FailuresNeeded(string symptom) =>
        _transient.Contains(symptom) ? 3
        : IsNew(symptom) ? 2
        : 1;

    /// <summary>A point was blamed for it.</summary>
    public void Reproduce(string symptom)
    {
        if (IsNew(symptom))
            _reproduced.Add(symptom);
    }

    /// <summary>A point that had failed in this way has succeeded, though no outage was seen.</summary>
    public void Disprove(string symptom)
    {
        if (_transient.Count < MostTransient)
            _transient.Add(symptom);
    }

    /// <summary>A point that is known to work has failed in this way.</summary>
    public void Doubt(string symptom) => _reproduced.Remove(symptom);

    [GeneratedRegex(@"\S*[\d/\\]\S*", RegexOptions.NonBacktracking)]
    private static partial Regex NumberOrPath();
}
