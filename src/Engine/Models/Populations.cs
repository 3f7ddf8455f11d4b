namespace Dunlin.Engine;

/// <summary>
/// The population methods of a long costly trial, begun from its best points. A population waits for its whole
/// generation, so where the slots must be kept full, others run beside it.
/// </summary>
internal sealed class Populations(Archive archive, SearchContext context, Design design, RandomStream random)
{
    // A population that asks for nothing but old points has converged, and its next point is moved.
    private const int MostRecalls = 200;

    private readonly List<Lane> _lanes = [];

    /// <summary>
    /// The next point and the lane that waits for it; null if all lanes must wait, or no point is left.
    /// </summary>
    public (double[] Point, int Lane)? Propose()
    {
        for (var recalls = 0; ReadyLane() is { } index; recalls++)
        {
            var lane = _lanes[index];
            var point = Allowed(lane.Proposer.Propose(progress: 1)!);
            lane.Answers.Add(null);
            if (archive.IsNew(point) || context.IsNoisy)
                return (point, index);

            // An old point is answered from the archive. One that is pending or forgotten gives way to a neighbour.
            var recalled = archive.SampleAt(point);
            var mustMove = recalled is null || recalls >= MostRecalls;
            if (mustMove && design.Near(point) is { } neighbour)
                return (neighbour, index);
            Answer(lane, lane.Answers.Count - 1, (recalled ?? archive.Samples[^1]).Observation);
            if (mustMove)
                return null;
        }

        return null;
    }

    /// <summary>Answers a lane's oldest point.</summary>
    public void Observe(int lane, Observation observation) => Answer(_lanes[lane], 0, observation);

    public void Sync(SavedState state)
    {
        var index = 0;
        state.Sync(_lanes, lane =>
        {
            List<Candidate> seeds = [.. lane?.Seeds ?? []];
            state.Sync(seeds);
            lane ??= Begin(index, seeds);
            index++;
            state.Sync(lane.Answers, answer =>
            {
                var isAnswered = answer is not null;
                state.Sync(ref isAnswered);
                return isAnswered ? Observation.Sync(state, answer) : null;
            });
            lane.Proposer.Sync(state);
            return lane;
        });
    }

    // A proposer takes its outcomes in order, so one from the archive waits for those before it.
    private static void Answer(Lane lane, int place, Observation observation)
    {
        lane.Answers[place] = observation;
        while (lane.Answers is [{ } oldest, ..])
        {
            lane.Answers.RemoveAt(0);
            lane.Proposer.Observe(oldest);
        }
    }

    private int? ReadyLane()
    {
        if (_lanes.FindIndex(lane => lane.Proposer.IsReady) is >= 0 and var ready)
            return ready;

        // Without a given number of parallel evaluations there are no slots to fill, and one lane does more than
        // several.
        if (_lanes.Count > 0 && context.Parallel is null)
            return null;
        _lanes.Add(Begin(_lanes.Count, seeds: _lanes.Count == 0 ? BestCandidates() : []));
        return _lanes.Count - 1;
    }

    private double[] Allowed(double[] point)
    {
        if (context.Problem.Stated?.Refusal(context.Problem, point) is null)
            return point;
        return archive.Allowed(archive.Space.UnitOf(point), random) is { } unit ? archive.Space.PointAt(unit) : point;
    }

    private List<Candidate> BestCandidates()
    {
        if (archive.Best is not { } best)
            return [];
        if (archive.TradeOffs.Count == 0)
            return [new(context.Space.Encode(best.Observation.Point), best.Score)];
        return
        [
            .. archive.TradeOffs.Select(member =>
                member with
                {
                    Position = context.Space.Encode(archive.Space.PointAt(member.Position)),
                }
            ),
        ];
    }

    private Lane Begin(int lane, List<Candidate> seeds)
    {
        var own = context with
        {
            Key = RandomStream.Derive(RandomStream.Derive(context.Key, -5), lane),
            Stop = new(),
            Slack = new(context.Problem),
            LeastPopulation = context.Parallel ?? 0,
            Known = null,
            Starts = [],
        };
        var optimiser = context.Problem.HasSeveralObjectives
            ? FrontPresets.Auto(own, seeds)
            : new AutoSearch(own, seeds, isTakingOver: true);
        return new(new(optimiser, own), seeds);
    }

    private sealed record Lane(BatchProposer Proposer, List<Candidate> Seeds)
    {
        /// <summary>For each of its pending points, oldest first, the outcome if it is there already.</summary>
        public List<Observation?> Answers { get; } = [];
    }
}
