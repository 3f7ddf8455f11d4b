namespace Dunlin.Node;

/// <summary>How a member spends its time. None of it can change a result.</summary>
internal sealed record NodeSettings
{
    public int Slots { get; init; } = Environment.ProcessorCount;

    /// <summary>Whether this member runs the programs and plug-ins that studies name.</summary>
    public bool AllowPrograms { get; init; } = true;

    /// <summary>Where the jobs of a queue have their folders, unless a study says. Null for a place in the user's home.</summary>
    public string? JobsFolder { get; init; }

    /// <summary>How often swarms report and coordinators look round.</summary>
    public TimeSpan Pulse { get; init; } = TimeSpan.FromSeconds(0.5);

    /// <summary>How long a swarm keeps a slot before others get their turn.</summary>
    public TimeSpan TurnTime { get; init; } = TimeSpan.FromMilliseconds(100);

    /// <summary>The least time between a swarm's checkpoints.</summary>
    public TimeSpan CheckpointTime { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>How long a batch must take before sharing it among particle groups is worth the messages.</summary>
    public TimeSpan SharedBatchTime { get; init; } = TimeSpan.FromMilliseconds(1);

    /// <summary>How long a model's evaluation must take before it is worth sending to another member's workers.</summary>
    public TimeSpan FarmedEvaluationTime { get; init; } = TimeSpan.FromMilliseconds(0.25);

    /// <summary>The largest result of one trial. In a cluster it must fit in a message.</summary>
    public int MostTrialBytes { get; init; } = int.MaxValue;

    /// <summary>How long a request to an entity is repeated before it fails.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.MaxValue;

    /// <summary>How long a recovered coordinator waits for swarms that are still running.</summary>
    public TimeSpan AdoptionTime { get; init; }
}
