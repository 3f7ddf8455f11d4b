using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>Works out whether a trial could have more evaluations under way if its study raised <c>parallel</c>.</summary>
internal sealed class ParallelLimits
{
    private readonly SearchOptions _options;
    private readonly bool _isModelBased;

    // What the algorithm could have under way; 0 where `parallel` does not hold it back.
    private readonly int _most;

    public ParallelLimits(Pairing pairing)
    {
        _options = pairing.Options;
        if (!pairing.Problem.IsCostly)
            return;
        _isModelBased = pairing.IsModelBased;
        if (_isModelBased)
            _most = SearchOptions.MostParallel;
        else if (_options.Parallel is not null)
            _most = new Search(pairing.Problem, pairing.Algorithm, _options with { Parallel = null }).Width;
    }

    /// <summary>Null if a larger <c>parallel</c> would change nothing.</summary>
    /// <param name="evaluations">How many outcomes the search has had.</param>
    /// <param name="proposed">How many points it has proposed. The default of <c>parallel</c> grows, and this shows how far.</param>
    public ParallelLimit? After(long evaluations, long proposed)
    {
        var parallel = _options.Parallel ?? (int)(proposed - evaluations);
        var most = (int)Math.Min(_most, (_options.Stop.Evaluations - evaluations) ?? long.MaxValue);
        if (parallel < 1 || parallel >= most)
            return null;
        return new()
        {
            Parallel = parallel,
            Most = most,
            CostsEvaluations = _isModelBased,
        };
    }
}
