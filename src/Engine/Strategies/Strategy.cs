namespace Dunlin.Engine;

/// <summary>A position that has been evaluated.</summary>
/// <param name="Position">Where it is in the <see cref="SearchBox"/>.</param>
/// <param name="Score">How good it is.</param>
public readonly record struct Candidate(double[] Position, Score Score)
{
    /// <summary>The value of each constraint.</summary>
    internal double[] Constraints
    {
        get => field ?? [];
        init;
    }

    /// <summary>With several objectives, each as a cost; zeros after a failure.</summary>
    internal double[] Costs
    {
        get => field ?? [];
        init;
    }
}

/// <summary>
/// An algorithm that is not a swarm, at work on one trial; see <see cref="Algorithm.From"/>. It proposes positions in a
/// continuous box and minimises their scores. Variables' kinds, budgets, start points and the best point are taken care of.
/// For results that repeat, draw only from the box's stream, and use <see cref="PortableMath"/> in place of <see cref="Math"/>.
/// </summary>
/// <param name="box">Where it searches.</param>
/// <param name="size">How many positions it begins with.</param>
public abstract class Strategy(SearchBox box, int size)
{
    /// <summary>Where it searches.</summary>
    protected internal SearchBox Box { get; } = box;

    /// <summary>How many positions it begins with.</summary>
    protected internal int Size { get; } =
        size > 0 ? size : throw new ArgumentException("a strategy must begin with at least one position");

    /// <summary>The first positions, at least one of which did not fail. Change it at will: it is saved with the search.</summary>
    protected internal List<Candidate> Population { get; } = [];

    /// <summary>About how many positions it asks for at once.</summary>
    internal virtual int Width => Size;

    /// <summary>Whether going on would bring little.</summary>
    internal virtual bool HasConverged => false;

    /// <summary>Called once, when the <see cref="Population"/> is there.</summary>
    protected internal virtual void Begin() { }

    /// <summary>The positions of the next iteration, at least one. Any that leave the box are moved onto it.</summary>
    /// <param name="progress">How much of the run will have passed after this iteration, from 0 to 1.</param>
    protected internal abstract IReadOnlyList<double[]> Ask(double progress);

    /// <summary>Learns from those positions, which come in the same order.</summary>
    protected internal abstract void Tell(IReadOnlyList<Candidate> told);

    /// <summary>Saves or restores whatever else it remembers from one iteration to the next.</summary>
    protected internal virtual void Sync(SavedState state) { }

    /// <summary>A candidate's score, with a violation that is still tolerated counted as none.</summary>
    private protected Score Judged(Candidate candidate) => Box.Context.Slack.Relax(candidate.Score);

    /// <summary>Keeps the best of the population and the newcomers, best first. On a tie a newcomer wins, so that plateaus are crossed.</summary>
    private protected void KeepBest(IReadOnlyList<Candidate> newcomers, int? count = null)
    {
        List<Candidate> best = [.. newcomers.Concat(Population).OrderBy(Judged).Take(count ?? Size)];
        Population.Clear();
        Population.AddRange(best);
    }
}
