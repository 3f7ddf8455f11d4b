using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dunlin.Engine;

/// <summary>The state of a swarm: where its particles are, how they move, and the best that each has seen.</summary>
internal sealed class Swarm
{
    private readonly LaneMatrix _leader;
    private Score _leaderScore = Score.Failure;
    private bool _hasGained;
    private double _progress;

    public Swarm(SearchContext context, int count, double speedLimit)
    {
        (Context, Count, Dimension, Low, High) = (context, count, context.Dimension, context.Low, context.High);
        SpeedLimits = [.. Low.Zip(High, (low, high) => speedLimit * (high - low))];
        Particles = new(context, count);
        (Velocities, LaggingBests, BestScores) = (new(count, Dimension), new(count, Dimension), new(count));
        Improved = new Lanes[Velocities.Blocks];
        _leader = new(1, Dimension);
        Streams = LaneRandom.For(context.Key, count);
        Random = context.NewStream();
        Active = [.. Enumerable.Repeat(true, count)];
    }

    public SearchContext Context { get; }

    public int Count { get; }

    public int Blocks => Streams.Length;

    public int Dimension { get; }

    public double[] Low { get; }

    public double[] High { get; }

    public double[] SpeedLimits { get; }

    /// <summary>The particles' positions and their latest outcomes.</summary>
    public Batch Particles { get; }

    public LaneMatrix Positions => Particles.Positions;

    public LaneMatrix Velocities { get; }

    public LaneMatrix Bests
    {
        get
        {
            if (BestsWait)
                CopyImproved();
            return LaggingBests;
        }
    }

    /// <summary><see cref="Bests"/> but for the particles of <see cref="Improved"/>.</summary>
    public LaneMatrix LaggingBests { get; }

    /// <summary>Whether improved positions are copied to <see cref="Bests"/> only by the next move, which has both in registers anyway.</summary>
    public bool BestsWait { get; set; }

    /// <summary>For each block, a mask of the particles whose position has yet to be copied to <see cref="Bests"/>.</summary>
    public Lanes[] Improved { get; }

    public ScoreColumn BestScores { get; }

    /// <summary>A second position for each particle, for the part that <see cref="SwarmPart.Probes"/>.</summary>
    public Batch Probes => field ??= new(Context, Count);

    /// <summary>Whom each particle follows, where a topology says so; otherwise all follow the leader.</summary>
    public LaneMatrix? Guides { get; set; }

    /// <summary>The swarm's best position, in every lane.</summary>
    public ReadOnlySpan<Lanes> Leader => _leader[0];

    public Score LeaderScore => _leaderScore;

    /// <summary>Whether the last iteration found a new leader.</summary>
    public bool HasGained => _hasGained;

    /// <summary>The particles' own streams, for each block.</summary>
    public LaneRandom[] Streams { get; }

    /// <summary>The stream for decisions about the whole swarm.</summary>
    public RandomStream Random { get; }

    /// <summary>The particles to be evaluated. One that is inactive before the move also stays where it is.</summary>
    public bool[] Active { get; }

    /// <summary>How much of the run will have passed after this iteration, from 0 to 1.</summary>
    public double Progress
    {
        get => _progress;
        set => _progress = value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Lanes> Guide(int block) => Guides is null ? Leader : Guides[block];

    /// <summary>How many lanes of a block hold a particle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CountIn(int block) => Math.Min(8, Count - (block * 8));

    public double Range(int coordinate) => High[coordinate] - Low[coordinate];

    /// <summary>A mask of the particles of a block whose guide is exactly at their point among <paramref name="points"/>.</summary>
    public Lanes AtGuide(int block, ReadOnlySpan<Lanes> points)
    {
        var guides = Guide(block);
        var isSame = Lanes.AllBitsSet;
        for (var j = 0; j < points.Length; j++)
            isSame &= Vector512.Equals(points[j], guides[j]);
        return isSame;
    }

    /// <summary>A mask of a block's active particles.</summary>
    public Lanes ActiveLanes(int block)
    {
        Span<long> mask = stackalloc long[8];
        for (var particle = block * 8; particle < Math.Min(Count, (block + 1) * 8); particle++)
            mask[particle & 7] = Active[particle] ? -1 : 0;
        return Vector512.Create<long>(mask).AsDouble();
    }

    /// <summary>Gives a block uniform positions and velocities.</summary>
    public void Scatter(int block, double[] low, double[] high)
    {
        CopyImproved(block);
        Span<Lanes> positions = Positions[block],
            velocities = Velocities[block];
        ref var random = ref Streams[block];
        for (var j = 0; j < Dimension; j++)
        {
            positions[j] = LaneMath.Min(
                LaneMath.Fma(random.Uniform(), LaneMath.All(high[j] - low[j]), LaneMath.All(low[j])),
                LaneMath.All(high[j])
            );
            velocities[j] = random.Signed() * SpeedLimits[j];
        }
    }

    /// <summary>Compares within the present slack. Scores are kept as they are, so one that was tolerated loses as the slack shrinks.</summary>
    public bool Beats(Score score, Score rival) => Context.Slack.Relax(score).Beats(Context.Slack.Relax(rival));

    /// <summary>Updates each particle's best and then the leader. Both change only for a strictly better score.</summary>
    public void Remember()
    {
        Compare();
        if (!BestsWait)
            CopyImproved();
        var best = Context.Slack.Size > 0 ? BestTolerated() : BestScores.BestBeating(_leaderScore, Count);
        _hasGained = best >= 0;
        if (_hasGained)
            Lead(best);
        if (Context.Slack.IsGone(_progress) && !_leaderScore.IsFeasible && !_leaderScore.IsFailure)
            Rally();
    }

    /// <summary>Puts a particle from another island in place of the one with the worst best, if it is better.</summary>
    public void Welcome(ReadOnlySpan<double> position, Score score)
    {
        CopyImproved();
        var worst = Enumerable.Range(0, Count).MaxBy(particle => Context.Slack.Relax(BestScores[particle]));
        if (!Beats(score, BestScores[worst]))
            return;
        Positions.Write(worst, position);
        Bests.Write(worst, position);
        BestScores[worst] = Particles.Scores[worst] = score;
        if (Beats(score, _leaderScore))
            Lead(worst);
    }

    public void Realign()
    {
        Positions.Realign();
        Velocities.Realign();
        LaggingBests.Realign();
        _leader.Realign();
    }

    public void Sync(SavedState state)
    {
        CopyImproved();
        Particles.Sync(state);
        state.Sync(Velocities);
        state.Sync(Bests);
        BestScores.Sync(state);
        state.Sync(_leader);
        state.Sync(ref _leaderScore);
        state.Sync(ref _hasGained);
        state.Sync(ref _progress);
        state.Sync(Streams);
        Random.Sync(state);
        state.Sync(Active);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compare()
    {
        var (slack, latest, bests, improved) = (Context.Slack, Particles.Scores, BestScores, Improved);
        for (var block = 0; block < improved.Length; block++)
        {
            var (violation, cost, bestViolation, bestCost) = (
                latest.Violations[block],
                latest.Costs[block],
                bests.Violations[block],
                bests.Costs[block]
            );
            var better = Score.Beats(slack.Relax(violation), cost, slack.Relax(bestViolation), bestCost);

            // A particle that has only ever failed has nothing to return to, so its best follows it. Empty lanes do not.
            better |= bests.Failed(block) & LaneSet.First(Count - (block * 8));
            bests.Violations[block] = LaneMath.Select(better, violation, bestViolation);
            bests.Costs[block] = LaneMath.Select(better, cost, bestCost);
            improved[block] = better;
        }
    }

    private void CopyImproved()
    {
        // Backwards, since the blocks that moved last are still in cache.
        for (var block = Blocks - 1; block >= 0; block--)
            CopyImproved(block);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyImproved(int block)
    {
        if (!new LaneSet(Improved[block]).IsEmpty)
            LaggingBests.Take(block, Positions, Improved[block]);
        Improved[block] = default;
    }

    private int BestTolerated()
    {
        var (best, rival) = (-1, _leaderScore);
        for (var particle = 0; particle < Count; particle++)
        {
            if (Beats(BestScores[particle], rival))
                (best, rival) = (particle, BestScores[particle]);
        }

        return best;
    }

    /// <summary>Bests that lie spread along an equality keep the swarm too wide to meet it, so all take the leader's.</summary>
    private void Rally()
    {
        var bests = Bests;
        for (var particle = 0; particle < Count; particle++)
        {
            bests.CopyRow(particle, _leader, 0);
            BestScores[particle] = _leaderScore;
        }
    }

    private void Lead(int particle)
    {
        _leaderScore = BestScores[particle];
        var isWaiting = double.IsNegative(LaneMatrix.At(Improved, particle >> 3, particle));
        Span<Lanes> leader = _leader[0],
            bests = (isWaiting ? Positions : LaggingBests)[particle >> 3];
        for (var j = 0; j < leader.Length; j++)
            leader[j] = LaneMath.All(LaneMatrix.At(bests, j, particle));
    }
}
