namespace Dunlin.Engine;

/// <summary>
/// One rule of a swarm: a topology, a velocity rule, a bound rule, a mutation, a selection. In each iteration the swarm
/// calls the methods below in the order in which they stand, each on all of its parts.
/// </summary>
internal abstract class SwarmPart(Swarm swarm)
{
    /// <summary>Whether the part clears entries of <see cref="Swarm.Active"/>.</summary>
    public virtual bool IsSelective => false;

    /// <summary>Whether the part has a second position of each particle evaluated before the move.</summary>
    public virtual bool Probes => false;

    /// <summary>Whether the part works with <see cref="Swarm.BestsWait"/>: it reads no best and changes no position before the fused move of its block.</summary>
    public virtual bool LetsBestsWait => false;

    protected Swarm Swarm { get; } = swarm;

    /// <summary>Adjusts a block that has just been scattered, before the first iteration or for want of a leader. The rules of <see cref="Move"/> hold.</summary>
    public virtual void Start(int block) { }

    /// <summary>Looks at the whole swarm before it moves.</summary>
    public virtual void Begin() { }

    /// <summary>Writes one block of <see cref="Swarm.Probes"/>. It may try out <paramref name="move"/>, the move of all parts, if it puts the block back.</summary>
    public virtual void Probe(int block, Action<int> move) { }

    /// <summary>
    /// Changes the velocities or positions of eight particles. Blocks move at once on several threads, so it may write
    /// only to this block, read others' bests but not their positions, and draw only from this block's streams.
    /// </summary>
    public virtual void Move(int block) { }

    /// <summary>Looks at the moved swarm. A selective part may give particles a score and make them inactive, to spare their evaluation.</summary>
    public virtual void Excuse() { }

    /// <summary>Looks at the evaluated swarm. Returns true to have the particles that it leaves active evaluated again.</summary>
    public virtual bool Review() => false;

    /// <summary>Looks at the active particles' new outcomes, after the bests have been updated. In a pipelined swarm there is one at a time.</summary>
    public virtual void Learn() { }

    /// <summary>Looks at the swarm at the end of an iteration.</summary>
    public virtual void End() { }

    /// <summary>Saves or restores whatever the part remembers, even from <see cref="Begin"/>: a pipelined swarm is saved in mid-iteration.</summary>
    public virtual void Sync(SavedState state) { }
}
