namespace Dunlin.Engine;

public sealed partial class Search
{
    private const long MostPatienceWithCrashes = 300;
    private const long MostPatienceWithRefusals = 2000;

    /// <summary>
    /// Whether so many evaluations have failed, with none succeeding, that the simulator is taken to be broken.
    /// </summary>
    internal bool HasLostPatience => _ledger.Failures.Sum(failure => failure.Count) >= Patience;

    // The model-based method can find a small region in which a simulator works, so it looks for longer. A program that
    // replies NaN is in good order and merely refuses those points, while one that crashes may well be broken.
    private long Patience
    {
        get
        {
            if (_core is not LaggedOptimiser)
                return _options.Patience;
            var isRefusing = _ledger.Failures.Any(failure => Outcome.IsNotFiniteReason(failure.Reason));
            var longer = isRefusing
                ? MostPatienceWithRefusals
                : Math.Min(MostPatienceWithCrashes, (_mostEvaluations ?? long.MaxValue) / 4);
            return Math.Max(_options.Patience, longer);
        }
    }
}
