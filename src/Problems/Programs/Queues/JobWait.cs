namespace Dunlin.Problems;

/// <summary>Has the job of one folder submitted, unless it has been, and waits until it is over.</summary>
internal sealed class JobWait(QueueSettings settings, JobFolder folder, Action<string> tell)
{
    // The end of a job shows in its folder, where a look costs the queue nothing. Looks grow rarer as the job goes on.
    private const double LookShare = 0.02;
    private static readonly TimeSpan ShortestLook = TimeSpan.FromSeconds(0.25);
    private static readonly TimeSpan LongestLook = TimeSpan.FromSeconds(30);

    // A network file system may be late to show what a node has written.
    private static readonly TimeSpan LongestLag = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan UsualLag = TimeSpan.FromSeconds(2);

    // A queue may take hours to clear away a job on a node that hangs.
    private const int MostHurriedListings = 5;

    private readonly Deadline _age = new(Timeout.InfiniteTimeSpan);
    private int _hurriedListings;

    private QueueClient Client => settings.Client;

    /// <summary>Gives the job's last status, or null if the queue has forgotten it.</summary>
    /// <param name="isNew">Whether the folder has just been made, so that no job can exist for it.</param>
    /// <param name="cancel">Ends the wait, and leaves the job.</param>
    public async Task<JobStatus?> RunAsync(bool isNew, CancellationToken cancel)
    {
        if (isNew)
            await SubmitAsync(cancel);
        while (true)
        {
            var listing = await ListingAsync(cancel);
            if (listing.Jobs is null)
            {
                tell($"warning: the queue does not answer, so Dunlin waits for it; the jobs go on: {listing.Trouble}");
                continue;
            }

            // Once a job has begun, a repeat of its submission no longer matters.
            var hasBegun = folder.Began is not null;
            var id = folder.JobId;
            var jobs = listing.OfOrUnderId(folder, id);
            if (jobs.Find(job => job.Obstacle is not null) is { } stuck)
                tell(
                    $"warning: a job cannot start, and Dunlin waits for it; the queue gives the reason {stuck.Obstacle}"
                );
            var own = jobs.Find(job => job.Id == id) ?? jobs.FirstOrDefault();
            if (hasBegun ? own?.State == JobState.Active : jobs.Exists(job => job.State == JobState.Active))
                continue;
            if (own is not null || id is not null)
                return await AwaitRecordAsync(own, cancel);
            await SubmitAsync(cancel);
        }
    }

    // A submission that gets no answer may have worked, so the next listing decides whether it is repeated.
    private async Task SubmitAsync(CancellationToken cancel)
    {
        try
        {
            var request = new JobRequest(folder.Path, JobFolder.LogName, settings.Options, folder.Script);
            folder.NoteSubmitted(await Client.SubmitAsync(request, cancel));
        }
        catch (QueueException refusal)
        {
            tell($"warning: the queue takes no job just now, so Dunlin keeps trying: {refusal.Message}");
        }
    }

    private async Task<JobListing> ListingAsync(CancellationToken cancel)
    {
        var next = Client.NextListingAsync();
        var isHurried = false;
        TimeSpan look;
        do
        {
            if (!isHurried && _hurriedListings < MostHurriedListings && folder.End is not null)
            {
                isHurried = true;
                _hurriedListings++;
                Client.Hurry();
            }

            look = TimeSpan.FromTicks(
                Math.Clamp((LookShare * _age.Elapsed).Ticks, ShortestLook.Ticks, LongestLook.Ticks)
            );
        } while (!await new Deadline(look).WaitAsync(next, cancel));
        cancel.ThrowIfCancellationRequested();
        return await next;
    }

    private async Task<JobStatus?> AwaitRecordAsync(JobStatus? job, CancellationToken cancel)
    {
        var lag = new Deadline(job?.State == JobState.Completed ? LongestLag : UsualLag);
        while (folder.End is null && job?.State != JobState.Lost && !lag.HasPassed)
            await Task.Delay(ShortestLook, cancel);
        return job;
    }
}
