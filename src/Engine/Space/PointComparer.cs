namespace Dunlin.Engine;

/// <summary>Compares points by their values, one after the other. To it, 0 and -0 are the same value.</summary>
internal sealed class PointComparer : IEqualityComparer<double[]>, IComparer<double[]>
{
    public static PointComparer Instance { get; } = new();

    public int Compare(double[]? x, double[]? y) => x.AsSpan().SequenceCompareTo(y);

    public bool Equals(double[]? x, double[]? y) => Compare(x, y) == 0;

    public int GetHashCode(double[] obj)
    {
        var hash = new HashCode();
        foreach (var value in obj)
            hash.Add(value);
        return hash.ToHashCode();
    }
}
