using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>Reads <c>parallel</c>, of the study and of a problem.</summary>
internal static class ParallelReader
{
    public static StudyKey Key { get; } =
        new(
            "parallel",
            new ScalarShape(ScalarKind.WholeNumber, 1, SearchOptions.MostParallel),
            "How many evaluations of one trial may be under way at once",
            "the algorithm's own number"
        );

    /// <summary>The problem's own number, or else the study's; null if neither gives one.</summary>
    public static int? Read(StudyValue root, ProblemEntry entry)
    {
        // The study's number is checked even where every problem replaces it.
        var ofStudy = NumberIn(root.Optional("parallel"));
        return NumberIn(entry.Optional("parallel")) ?? ofStudy;
    }

    private static int? NumberIn(StudyValue? value) => (int?)value?.WholeNumber(1, SearchOptions.MostParallel);
}
