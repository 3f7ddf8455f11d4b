using Dunlin.Engine;
using Dunlin.Problems;
using static System.FormattableString;

namespace Dunlin.Studies;

/// <summary>Reads a problem's <c>known</c>: points with their outcomes, from tables and from earlier runs.</summary>
internal static class KnownReader
{
    private static readonly MappingShape EarlierKeys = new(
        StudyKey.Required("from", Shape.Text, "The output folder of an earlier run, or a table of its evaluations"),
        new("problem", Shape.Text, "The problem of that run", "the one of the same name, or the only one")
    );

    public static StudyKey Key { get; } =
        new(
            "known",
            Shape.OneOrMore(Shape.Either(EarlierKeys, Shape.Text)),
            "A table or an earlier run, whose points are never evaluated again and may be the answer"
        );

    /// <summary>Null if the problem has no known points.</summary>
    public static KnownOutcomes? Read(ProblemEntry entry, StudyTotals totals)
    {
        List<KnownRow> rows = [];
        foreach (var source in entry.Optional("known")?.OneOrMore() ?? [])
        {
            var table = Open(source, entry);
            foreach (var row in table.Rows())
            {
                totals.AddKnown(row.Point, row.Outcome, source);
                rows.Add(row);
            }
        }

        if (rows.Count == 0)
            return null;
        var points = rows.GroupBy(row => row.Point, PointComparer.Instance)
            .Select(repeats => new KnownPoint(
                repeats.Key,
                entry.Problem.IsNoisy ? MeanOf(repeats) : repeats.Aggregate(Reconcile).Outcome
            ));
        return new(entry.Problem, points);
    }

    /// <summary>Every trial that used a simulation has a row for it, so rows with the same seed and outcome count once.</summary>
    private static Outcome MeanOf(IEnumerable<KnownRow> repeats)
    {
        List<Outcome> outcomes = [];
        foreach (var ofSeed in repeats.GroupBy(row => row.Seed, row => row.Outcome))
        {
            // Failures have no numbers to tell them apart, and leave the mean as it is.
            var successes = ofSeed.Where(outcome => outcome.Failure is null);
            outcomes.AddRange(
                ofSeed.Key.Length == 0 ? successes : successes.DistinctBy(NumbersOf, PointComparer.Instance)
            );
            outcomes.AddRange(ofSeed.Where(outcome => outcome.Failure is not null));
        }

        return Repeats.Mean(outcomes);
    }

    private static double[] NumbersOf(Outcome outcome) => [.. outcome.Values, .. outcome.Constraints];

    private static KnownTable Open(StudyValue source, ProblemEntry entry)
    {
        var place = source.IsMapping ? source.Allow(EarlierKeys).Required("from") : source;
        var name = place.Text();
        if (Path.GetFileName(name) == EarlierResult.FileName)
            throw place.Mistake(
                $"a {EarlierResult.FileName} holds no evaluations; name the output folder that it lies in"
            );
        var isRun = !place.NamesFile && place.Files.HasRun(name);
        if (source.IsMapping && !isRun && !place.NamesFile)
            throw place.Mistake(
                $"there is no earlier run at {UserText.Quote(name)}; name a run's output folder, or a table of its evaluations, relative to the study file"
            );
        var file = isRun ? place.Files.ReadRun(name, place.Mistake) : place.ReadFile();
        return new(file, entry, source, isEarlier: isRun || source.IsMapping);
    }

    /// <summary>The row that stands for a point which is listed twice.</summary>
    private static KnownRow Reconcile(KnownRow first, KnownRow second)
    {
        // The order of the rows must not decide which reason is kept.
        if (first.HasFailed && second.HasFailed)
            return string.CompareOrdinal(first.Outcome.Failure, second.Outcome.Failure) <= 0 ? first : second;

        // A run may have tried a point again after it failed, as with a longer timeout.
        if (first is { HasFailed: true, IsEarlier: true })
            return second;
        if (second is { HasFailed: true, IsEarlier: true })
            return first;
        if (NumbersOf(first.Outcome).SequenceEqual(NumbersOf(second.Outcome)))
        {
            // One table may have each unnamed constraint where another has only their sum.
            if (first.Outcome.UnnamedConstraints.Count == 0)
                return second;
            if (
                second.Outcome.UnnamedConstraints.Count == 0
                || first.Outcome.UnnamedConstraints.SequenceEqual(second.Outcome.UnnamedConstraints)
            )
                return first;
        }

        var where = first.File == second.File ? "" : $" of {UserText.Quote(first.File)}";
        var hasOtherSeed = first.Seed.Length > 0 && second.Seed.Length > 0 && first.Seed != second.Seed;
        var cure =
            hasOtherSeed ? "keep one row for it or, if the simulator is noisy, add 'noisy: true' to use their mean"
            : second.IsEarlier
                ? "use a table that has one row for this point ('dunlin export --format evaluations' writes a run's rows)"
            : "keep one row for it";
        throw new InputException(
            second.File,
            second.Line,
            Invariant($"this point is also on line {first.Line}{where}, with a different outcome; {cure}")
        );
    }
}
