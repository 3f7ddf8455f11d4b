namespace Dunlin.Engine;

/// <summary>
/// A method that proposes one point at a time, while others are pending, and observes their outcomes in the same order.
/// A <see cref="LaggedOptimiser"/> calls it in one fixed sequence, so the order in which outcomes arrive decides
/// nothing.
/// </summary>
internal interface IProposer
{
    /// <summary>
    /// The next point, or null if it must first observe a pending one. With none pending, null means that no point is
    /// left.
    /// </summary>
    /// <param name="progress">How much of the run has passed, from 0 to 1.</param>
    double[]? Propose(double progress);

    /// <summary>Learns the outcome of the oldest pending point, and says whether that ended an iteration.</summary>
    bool Observe(Observation observation);

    /// <summary>Under noise, the point that it believes best; null if it has no belief.</summary>
    double[]? Recommend();

    /// <summary>Learns the outcome of a point that it did not propose.</summary>
    void Learn(Observation observation);

    /// <summary>Saves or restores everything that changes, at any time between its other calls.</summary>
    void Sync(SavedState state);
}
