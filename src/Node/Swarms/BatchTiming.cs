namespace Dunlin.Node;

/// <summary>How long a job's batches and evaluations take, which decides where they run and never what they give.</summary>
internal sealed class BatchTiming
{
    // After each of the quickest batches, a look at the clock would cost 2% of the time.
    private const int QuickSteps = 16;
    private const int PointsInBlock = 8;
    private const int LeastRiseTicks = 1000;
    private static readonly TimeSpan QuickBatch = TimeSpan.FromMicroseconds(15);

    public TimeSpan Batch { get; private set; }

    public TimeSpan Evaluation { get; set; }

    /// <summary>How many batches to run between two looks at the clock.</summary>
    public int StepsAtOnce => Batch > TimeSpan.Zero && Batch < QuickBatch ? QuickSteps : 1;

    public void MeasureSteps(TimeSpan time, int steps, long evaluations)
    {
        Batch = Smooth(Batch, time / steps);
        Evaluation = new(steps * Batch.Ticks / Math.Max(1, evaluations));
    }

    public void MeasureBlock(TimeSpan time, int blocksInBatch)
    {
        Evaluation = Smooth(Evaluation, time / PointsInBlock);
        Batch = Smooth(Batch, time * blocksInBatch);
    }

    // The first batches pay for compilation, and any may be interrupted, so an estimate rises only by degrees.
    private static TimeSpan Smooth(TimeSpan estimate, TimeSpan measured) =>
        TimeSpan.FromTicks(Math.Min(measured.Ticks, (2 * estimate.Ticks) + LeastRiseTicks));
}
