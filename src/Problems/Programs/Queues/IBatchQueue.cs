namespace Dunlin.Problems;

internal enum JobState
{
    /// <summary>It waits, runs, or is being cleared away.</summary>
    Active,

    /// <summary>Its script has exited with 0.</summary>
    Completed,

    /// <summary>Its script has exited with another code, or has never started.</summary>
    Failed,
    TimedOut,
    OutOfMemory,

    /// <summary>It was pre-empted or cancelled, or its node failed. None of that is the fault of its point.</summary>
    Lost,
}

/// <summary>A job, as its queue lists it.</summary>
/// <param name="Id">The queue's own.</param>
/// <param name="Folder">Where it was told to start.</param>
/// <param name="State">How far it has come.</param>
/// <param name="Word">The queue's own word for that state.</param>
/// <param name="Obstacle">Why it cannot start until someone acts, or null.</param>
internal sealed record JobStatus(string Id, string Folder, JobState State, string Word, string? Obstacle = null);

/// <summary>A job to submit.</summary>
/// <param name="Folder">Where it starts.</param>
/// <param name="Log">The file in that folder for the queue's own messages.</param>
/// <param name="Options">The user's, each of which is one argument.</param>
/// <param name="Script">A shell script, and its arguments.</param>
internal sealed record JobRequest(
    string Folder,
    string Log,
    IReadOnlyList<string> Options,
    IReadOnlyList<string> Script
);

/// <summary>The queue did not do what it was asked.</summary>
/// <param name="message">What it said.</param>
/// <param name="isPassing">Whether that is known to be over soon, as a limit on submitted jobs is.</param>
internal sealed class QueueException(string message, bool isPassing) : Exception(message)
{
    public bool IsPassing => isPassing;
}

/// <summary>All that differs between batch queues. Another queue is one such class, and an entry in <see cref="QueueSettings"/>.</summary>
internal interface IBatchQueue
{
    /// <summary>As a study writes it.</summary>
    string Name { get; }

    /// <summary>The environment variable in which a job finds its id.</summary>
    string JobIdVariable { get; }

    /// <summary>Why an option cannot be allowed, or null.</summary>
    string? ObjectionTo(string option);

    /// <summary>The time limit that some options set, or null.</summary>
    TimeSpan? TimeLimitIn(IReadOnlyList<string> options);

    /// <summary>Gives the job's id. After an exception the job may exist all the same.</summary>
    /// <exception cref="QueueException">The queue has refused it, or has not answered.</exception>
    Task<string> SubmitAsync(JobRequest job);

    /// <summary>All of this user's jobs that the queue still knows of, by one request.</summary>
    /// <exception cref="QueueException">The queue has not answered.</exception>
    Task<IReadOnlyList<JobStatus>> ListAsync();

    /// <exception cref="QueueException">The queue has not answered.</exception>
    Task CancelAsync(IReadOnlyList<string> ids);

    /// <summary>How the queue ended a job that it has forgotten, if the job's log tells.</summary>
    JobState? EndIn(string log);
}
