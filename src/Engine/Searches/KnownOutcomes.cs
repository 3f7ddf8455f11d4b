using System.Security.Cryptography;

namespace Dunlin.Engine;

/// <summary>A point whose outcome was found before the search began.</summary>
internal sealed record KnownPoint(double[] Point, Outcome Outcome);

/// <summary>
/// The points of a problem whose outcomes are known, so that no search evaluates them. The order in which they were given
/// decides nothing. It never changes, and all trials share it.
/// </summary>
internal sealed class KnownOutcomes
{
    private readonly Dictionary<double[], Outcome> _outcomes = new(PointComparer.Instance);
    private readonly Dictionary<double[], double[]> _bestByDecoded = new(PointComparer.Instance);
    private readonly Lazy<Observation[]> _observations;

    /// <exception cref="ArgumentException">A point is listed twice, or the variables cannot take it.</exception>
    public KnownOutcomes(Problem problem, IEnumerable<KnownPoint> points)
    {
        List<KnownPoint> sorted = [.. points.Select(AsJudged).OrderBy(known => known.Point, PointComparer.Instance)];
        foreach (var (point, outcome) in sorted)
        {
            if (!IsAllowed(problem, point) || !_outcomes.TryAdd(point, outcome))
                throw new ArgumentException(
                    "each known point must be listed once, with values that its variables can take"
                );
        }

        Digest = DigestOf(sorted);
        var context = new SearchContext(problem, new());
        Best = Judge(context, BestOf(context, sorted));
        _observations = new(() => ObservationsOf(context, sorted));
        var decoded = new LaneMatrix(Best.Count, problem.Variables.Count);
        for (var block = 0; block < decoded.Blocks; block++)
            problem.Space.Decode(Best.Positions[block], decoded[block]);
        for (var row = 0; row < Best.Count; row++)
            _bestByDecoded.TryAdd(decoded.Row(row), Best.Points.Row(row));
    }

    public IReadOnlyCollection<double[]> Points => _outcomes.Keys;

    /// <summary>A hash of the points and their outcomes.</summary>
    public string Digest { get; }

    /// <summary>The best point or, with several objectives, the front, as an evaluated batch. It is empty if all have failed.</summary>
    public Batch Best { get; }

    /// <summary><see cref="Best"/> as an algorithm holds it.</summary>
    public IEnumerable<Candidate> BestCandidates => Enumerable.Range(0, Best.Count).Select(Best.Candidate);

    /// <summary>All of them, in the order of their values.</summary>
    public IReadOnlyList<Observation> Observations => _observations.Value;

    public Outcome? OutcomeAt(double[] point) => _outcomes.GetValueOrDefault(point);

    /// <summary>The point of <see cref="Best"/> that becomes this one when it is encoded and decoded, if there is one.</summary>
    public double[]? BestDecodedAs(double[] point) => _bestByDecoded.GetValueOrDefault(point);

    // The bits of a NaN depend on the processor, so none may reach the digest.
    private static KnownPoint AsJudged(KnownPoint known) =>
        Outcome.NotFinite(known.Outcome.Values, known.Outcome.Constraints) is { } reason
            ? known with
            {
                Outcome = Outcome.Failed(reason),
            }
            : known;

    private static bool IsAllowed(Problem problem, double[] point) =>
        point.Length == problem.Variables.Count
        && problem.Variables.Zip(point, (variable, value) => variable.RuleBrokenBy(value)).All(rule => rule is null);

    // A ledger picks them, so that known points are compared exactly as evaluated ones are.
    private static List<KnownPoint> BestOf(SearchContext context, List<KnownPoint> points)
    {
        var ledger = new Ledger(context.Problem);
        ledger.Enter(Judge(context, points), points.Count);
        IEnumerable<Solution> best = ledger.Best is { } only && ledger.Front.Count == 0 ? [only] : ledger.Front;
        return [.. best.Select(found => new KnownPoint([.. found.Point], new(found.Values, found.Constraints)))];
    }

    private static Observation[] ObservationsOf(SearchContext context, List<KnownPoint> points) =>
        [.. Enumerable.Range(0, points.Count).Select(Judge(context, points).Observation)];

    private static Batch Judge(SearchContext context, List<KnownPoint> points)
    {
        var batch = new Batch(context, points.Count);
        foreach (var (row, known) in points.Index())
        {
            batch.Positions.Write(row, context.Space.Encode(known.Point));
            batch.Points.Write(row, known.Point);
        }

        batch.Accept([.. points.Select(known => known.Outcome)], points.Count);
        return batch;
    }

    private static string DigestOf(List<KnownPoint> points)
    {
        using var content = new MemoryStream();
        using var writer = new BinaryWriter(content);
        foreach (var (point, outcome) in points)
        {
            // The failure comes first, as it says whether values follow the point.
            writer.Write(outcome.Failure is not null);
            writer.Write(outcome.Failure ?? "");
            foreach (var number in point.Concat(outcome.Values).Concat(outcome.Constraints))
                writer.Write(number);
        }

        return Convert.ToHexStringLower(SHA256.HashData(content.GetBuffer().AsSpan(0, (int)content.Length)));
    }
}
