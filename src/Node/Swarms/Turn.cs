using Dunlin.Engine;
using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>What a swarm asks of its job for one turn.</summary>
/// <param name="Groups">How many particle groups may share an iteration.</param>
/// <param name="Save">Whether a checkpoint is due.</param>
/// <param name="Halt">Whether to end after saving.</param>
internal sealed record Orders(int Groups, bool Save, bool Halt)
{
    /// <summary>Whether other members have slots to spare for a slow model.</summary>
    public bool MayUseWorkers { get; init; }

    /// <summary>The next outcomes from the workers, in order.</summary>
    public IReadOnlyList<Outcome> Outcomes { get; init; } = [];

    /// <summary>How long an evaluation takes a worker.</summary>
    public double SecondsEach { get; init; }

    /// <summary>What a failed program last printed.</summary>
    public string LastWords { get; init; } = "";

    /// <inheritdoc cref="TrialRequests.IsProvisional"/>
    public bool IsProvisional { get; init; }
}

/// <summary>How a turn ended.</summary>
/// <param name="Report">The state of the job.</param>
internal sealed record Turn(SwarmReport Report)
{
    /// <summary>What to store, if anything.</summary>
    public Checkpoint? Checkpoint { get; init; }

    /// <summary>The blocks of a batch that is open for the groups to advance; 0 if there is none.</summary>
    public int OpenBlocks { get; init; }

    /// <summary>The evaluations made since the last turn.</summary>
    public long Evaluations { get; init; }

    /// <summary>Set where an island has come to a meeting, and cannot go on without an answer.</summary>
    public IslandOffer? Offer { get; init; }

    /// <summary>Points for the workers.</summary>
    public IReadOnlyList<Proposal> Proposals { get; init; } = [];

    /// <summary>How many more outcomes the job needs before it can go on.</summary>
    public int AwaitedOutcomes { get; init; }
}
