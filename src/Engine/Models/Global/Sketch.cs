namespace Dunlin.Engine;

/// <summary>A sample of a <see cref="Sketch"/>. Under noise it is the mean of several evaluations.</summary>
internal sealed record Landmark(Sample Sample, double Evaluations);

/// <summary>
/// A bounded set of samples that outlines the whole landscape: fine near the best points, and coarse far from them.
/// When it is full, the two that crowd each other most become one.
/// </summary>
internal sealed class Sketch(Archive archive, bool isNoisy)
{
    private const int Capacity = 160;

    // Finer detail is the trust region's business, and a cluster of it would decide the length scales.
    private const double Resolution = 0.01;

    private readonly List<Landmark> _landmarks = [];

    public IReadOnlyList<Landmark> Landmarks => _landmarks;

    // Repeats under noise, and neighbours on a grid, all teach something. A front has no trust region to fill it in.
    private double LeastSpacing =>
        isNoisy || archive.Space.Continuous.Length == 0 ? 0
        : archive.TradeOffs.Count > 0 ? Resolution / 10
        : Resolution;

    /// <param name="sample">One that has not failed.</param>
    /// <param name="focus">The places about which detail is kept.</param>
    public void Add(Sample sample, IReadOnlyList<double[]> focus)
    {
        _landmarks.Add(new(sample, 1));
        if (_landmarks.Count == 1)
            return;
        var newest = _landmarks.Count - 1;
        var (nearest, distance) = NearestTo(newest, before: newest);
        if (distance <= LeastSpacing)
            Merge(nearest, newest);
        else if (_landmarks.Count > Capacity)
            MergeMostCrowded(focus);
    }

    public void Sync(SavedState state) => state.Sync(_landmarks, landmark =>
        {
            var evaluations = landmark?.Evaluations ?? 0;
            state.Sync(ref evaluations);
            return new(archive.SyncSample(state, landmark?.Sample), evaluations);
        });

    private static double[] Blend(double[] first, double[] second, double share) =>
        first.Length == second.Length ? [.. first.Zip(second, (a, b) => a + (share * (b - a)))] : second;

    private (int Index, double Distance) NearestTo(int index, int before)
    {
        var nearest = (Index: 0, Square: double.PositiveInfinity);
        var unit = _landmarks[index].Sample.Unit;
        for (var other = 0; other < before; other++)
        {
            var square = UnitSpace.SquaredDistance(unit, _landmarks[other].Sample.Unit);
            if (square < nearest.Square)
                nearest = (other, square);
        }

        return (nearest.Index, Math.Sqrt(nearest.Square));
    }

    private void MergeMostCrowded(IReadOnlyList<double[]> focus)
    {
        var most = (First: 0, Second: 1, Spacing: double.PositiveInfinity);
        for (var index = 1; index < _landmarks.Count; index++)
        {
            var (nearest, distance) = NearestTo(index, before: index);
            var remoteness = focus.Min(unit => UnitSpace.Distance(unit, _landmarks[index].Sample.Unit));
            var spacing = distance / (remoteness + (10 * Resolution));
            if (spacing < most.Spacing)
                most = (nearest, index, spacing);
        }

        Merge(most.First, most.Second);
    }

    private void Merge(int first, int second)
    {
        var (older, newer) = (_landmarks[first], _landmarks[second]);
        _landmarks[first] =
            isNoisy ? Mean(older, newer)
            : IsBetter(newer.Sample, older.Sample) ? newer
            : older;
        _landmarks.RemoveAt(second);
    }

    private bool IsBetter(Sample sample, Sample other)
    {
        if (sample.Costs.Length == 1 || sample.Score.Violation != other.Score.Violation)
            return sample.Score.Beats(other.Score);
        int Dominators(Sample of) => archive.TradeOffs.Count(member => Dominance.Covers(member.Costs, of.Costs));
        return Dominators(sample) <= Dominators(other);
    }

    private Landmark Mean(Landmark older, Landmark newer)
    {
        var (first, second) = (older.Sample, newer.Sample);

        // There is no place between two values of a choice.
        if (!archive.Space.HaveSameChoices(first.Unit, second.Unit))
            return IsBetter(second, first) ? newer : older;
        var evaluations = older.Evaluations + newer.Evaluations;
        var share = newer.Evaluations / evaluations;
        var costs = Blend(first.Costs, second.Costs, share);
        var violation = first.Score.Violation + (share * (second.Score.Violation - first.Score.Violation));
        var mean = new Observation(
            Blend(first.Observation.Point, second.Observation.Point, share),
            new(violation, costs[0]),
            costs,
            Blend(first.Observation.Constraints, second.Observation.Constraints, share),
            Blend(first.Observation.Unnamed, second.Observation.Unnamed, share)
        );
        return new(archive.SampleOf(mean), evaluations);
    }
}
