namespace Dunlin.Engine;

/// <summary>The continuous box in which a <see cref="Strategy"/> moves, and its trial's random numbers.</summary>
public sealed class SearchBox
{
    internal SearchBox(SearchContext context) => (Context, Random) = (context, context.NewStream());

    /// <summary>How many coordinates a position has. A choice takes one for each of its values.</summary>
    public int Dimension => Context.Dimension;

    /// <summary>The least value of each coordinate.</summary>
    public ReadOnlySpan<double> Low => Context.Low;

    /// <summary>The greatest value of each coordinate.</summary>
    public ReadOnlySpan<double> High => Context.High;

    /// <summary>The trial's stream, which is saved with the search.</summary>
    public RandomStream Random { get; }

    internal SearchContext Context { get; }

    /// <summary>A uniform position in the box.</summary>
    public double[] Draw() => Draw(Context.Low, Context.High);

    internal double Range(int coordinate) => High[coordinate] - Low[coordinate];

    internal double[] Draw(double[] low, double[] high) => Position(j => Random.Uniform(low[j], high[j]));

    /// <summary>A position whose coordinates are computed in order.</summary>
    internal double[] Position(Func<int, double> coordinate)
    {
        var position = new double[Dimension];
        for (var j = 0; j < position.Length; j++)
            position[j] = coordinate(j);
        return position;
    }
}
