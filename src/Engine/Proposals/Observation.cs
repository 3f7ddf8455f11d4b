namespace Dunlin.Engine;

/// <summary>
/// A point with all that its evaluation gave. After a failure only the point and the score mean anything.
/// </summary>
/// <param name="Point">A value for each variable.</param>
/// <param name="Score">How good it is.</param>
/// <param name="Costs">Each objective, with its sign turned where it is maximised.</param>
/// <param name="Constraints">The value of each of the problem's constraints.</param>
/// <param name="Unnamed">The <see cref="Outcome.UnnamedConstraints"/>.</param>
internal sealed record Observation(double[] Point, Score Score, double[] Costs, double[] Constraints, double[] Unnamed)
{
    /// <summary>Saves an observation, or returns the saved one.</summary>
    public static Observation Sync(SavedState state, Observation? saved)
    {
        var score = saved?.Score ?? default;
        state.Sync(ref score);
        return new(
            state.SyncRow(saved?.Point),
            score,
            state.SyncRow(saved?.Costs),
            state.SyncRow(saved?.Constraints),
            state.SyncRow(saved?.Unnamed)
        );
    }
}
