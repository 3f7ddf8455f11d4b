using Dunlin.Engine;
using Dunlin.Problems;
using static System.FormattableString;

namespace Dunlin.Studies;

/// <summary>The limits on a whole study, which problems that each keep to their own could pass together.</summary>
internal sealed class StudyTotals
{
    private const int MostVariables = 1_000_000,
        MostChoices = 1_000_000,
        MostRotated = 10_000_000,
        MostStartNumbers = 2_000_000,
        MostKnownNumbers = 5_000_000;

    private long _variables,
        _choices,
        _rotated,
        _startNumbers,
        _knownNumbers;

    public static long Memory => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Follows "past" or "passes".</summary>
    public static string MemoryLimit => Invariant($"this machine's memory limit of {Memory / 1e9:N1} GB");

    public ProblemEntry Add(ProblemEntry entry)
    {
        var variables = entry.Problem.Variables;
        Require(_variables += variables.Count, MostVariables, "variables", entry.Value);
        Require(_choices += variables.Sum(variable => variable.Choices.Count), MostChoices, "choices", entry.Value);
        Require(
            _rotated += entry.Optional("rotate") is null ? 0 : (long)variables.Count * variables.Count,
            MostRotated,
            "numbers of rotations",
            entry.Value
        );
        return entry;
    }

    public IReadOnlyList<double> AddStart(IReadOnlyList<double> point, ProblemEntry entry)
    {
        Require(_startNumbers += point.Count, MostStartNumbers, "numbers of start points", entry.Value);
        return point;
    }

    public void AddKnown(double[] point, Outcome outcome, StudyValue source)
    {
        _knownNumbers +=
            point.Length + outcome.Values.Count + outcome.Constraints.Count + outcome.UnnamedConstraints.Count;
        Require(_knownNumbers, MostKnownNumbers, "numbers of known points", source);
    }

    /// <summary>Each trial keeps at least its best point.</summary>
    public void RequireRoomForResults(double trialsOfEachProblem, StudyValue place)
    {
        var bytes = trialsOfEachProblem * _variables * sizeof(double);
        if (bytes > Memory)
            throw place.Mistake(
                Invariant(
                    $"the best points of all trials need {bytes / 1e9:N1} GB, past {MemoryLimit}; lower 'trials', or split the study"
                )
            );
    }

    private static void Require(long count, int most, string what, StudyValue problem)
    {
        if (count > most)
            throw problem.Mistake(
                Invariant($"with this problem the study passes the limit of {most:N0} {what} in all; split it")
            );
    }
}
