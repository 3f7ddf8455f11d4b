namespace Dunlin.Engine;

/// <summary>
/// An algorithm at work on one trial. It only proposes positions and learns from their scores: budgets, stop rules and
/// the best point are the business of the <see cref="Search"/> that drives it.
/// </summary>
internal abstract class Optimiser
{
    /// <summary>The size of the first batch, which begins with as many of <see cref="SearchContext.Starts"/> as fit.</summary>
    public abstract int Width { get; }

    /// <summary>About how large its later batches are.</summary>
    public virtual int UsualWidth => Width;

    /// <summary>For an optimiser whose batches have no one size, how many evaluations count as an iteration; otherwise 0.</summary>
    public virtual int Pace => 0;

    /// <summary>Whether going on would bring little.</summary>
    public virtual bool HasConverged => false;

    /// <summary>How many positions beyond the open batch are settled already, whatever its outcome.</summary>
    public virtual int Ahead => 0;

    /// <summary>For an optimiser that looks <see cref="Ahead"/>, the evaluations of this iteration that it has been told.</summary>
    public virtual int ToldInIteration => 0;

    /// <summary>Where the position is that comes <paramref name="distance"/> evaluations after the open one.</summary>
    public virtual (Batch Batch, int Row) Peek(int distance) =>
        throw new NotSupportedException("this optimiser does not look ahead");

    /// <summary>The next batch. Its positions may be left to <see cref="Fill"/>.</summary>
    /// <param name="progress">How much of the run will have passed after this iteration, from 0 to 1.</param>
    public abstract Batch Ask(double progress);

    /// <summary>Writes one block of the batch's positions. Blocks are filled in any order, and on several threads at once.</summary>
    public virtual void Fill(int block) { }

    /// <summary>Learns from the batch's scores, and says whether that ended an iteration.</summary>
    public abstract bool Tell();

    /// <summary>Saves or restores everything that changes, between <see cref="Tell"/> and <see cref="Ask"/>.</summary>
    public abstract void Sync(SavedState state);
}
