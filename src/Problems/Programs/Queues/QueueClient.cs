using System.Diagnostics;

namespace Dunlin.Problems;

/// <summary>What a queue said of the user's jobs.</summary>
/// <param name="Jobs">Null if it gave no answer.</param>
/// <param name="Trouble">Why it gave none.</param>
internal sealed record JobListing(IReadOnlyList<JobStatus>? Jobs, string Trouble = "")
{
    private ILookup<string, JobStatus> ByName => field ??= Jobs!.ToLookup(FolderNameOf);

    // A queue that has lost its state gives out old ids again, to jobs of other folders.
    private ILookup<string, JobStatus> ById =>
        field ??= Jobs!.Where(job => !JobFolder.IsNamedLikeOne(FolderNameOf(job))).ToLookup(job => job.Id);

    /// <summary>As <see cref="Of"/>, but it also finds a job whose folder a site's rules have changed.</summary>
    public List<JobStatus> OfOrUnderId(JobFolder folder, string? id) =>
        Of(folder) is [_, ..] found ? found : [.. ById[id ?? ""]];

    /// <summary>The jobs of one folder. There are several only if a submission that got no answer was repeated.</summary>
    public List<JobStatus> Of(JobFolder folder) => [.. ByName[folder.Name]];

    private static string FolderNameOf(JobStatus job) => Path.GetFileName(job.Folder.TrimEnd('/', ' '));
}

/// <summary>
/// A process's only way to a queue, which many users share. It submits one job at a time, and asks about all jobs, or
/// cancels them, in one request.
/// </summary>
internal sealed class QueueClient(IBatchQueue queue)
{
    private static readonly TimeSpan ShortestInterval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestInterval = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan Look = TimeSpan.FromMilliseconds(100);

    private readonly Lock _gate = new();
    private readonly HashSet<string> _unwanted = [];
    private readonly HashSet<string> _acceptedOptions = [];
    private readonly Stopwatch _sinceListed = new();
    private TaskCompletionSource<JobListing>? _nextListing;
    private Task _lastListing = Task.CompletedTask;
    private Task _lastSubmission = Task.CompletedTask;
    private TimeSpan _listingInterval = ShortestInterval;
    private bool _isHurried;
    private bool _isSilent;
    private Refusal? _refusal;

    public IBatchQueue Queue => queue;

    /// <summary>Gives the job's id.</summary>
    /// <exception cref="QueueException">The job should be submitted again later, unless it turns out to exist.</exception>
    /// <exception cref="CannotRunException">The queue will not take such a job.</exception>
    public Task<string> SubmitAsync(JobRequest job, CancellationToken cancel)
    {
        lock (_gate)
        {
            var submission = SubmitAfterAsync(_lastSubmission, job, cancel);
            _lastSubmission = submission;
            return submission;
        }
    }

    /// <summary>The next listing that is asked for. Listings grow rarer while nothing is submitted.</summary>
    public Task<JobListing> NextListingAsync()
    {
        lock (_gate)
        {
            if (_nextListing is not null)
                return _nextListing.Task;
            var listing = _nextListing = new(TaskCreationOptions.RunContinuationsAsynchronously);
            var earlier = _lastListing;
            _lastListing = Task.Run(() => ListAfterAsync(earlier, listing));
            return listing.Task;
        }
    }

    /// <summary>Has the next listing come soon, as there is reason to expect news.</summary>
    public void Hurry()
    {
        lock (_gate)
            _isHurried = true;
    }

    /// <summary>Cancels the jobs of some folders, and returns when the queue has none of them left.</summary>
    public async Task EndAsync(IReadOnlyList<JobFolder> folders, CancellationToken cancel)
    {
        // Only a job that is listed with its folder is cancelled, as an old id may be another job's by now.
        List<JobStatus>? active = null;
        while (active is not [])
        {
            lock (_gate)
                _unwanted.UnionWith(active?.Select(job => job.Id) ?? []);
            Hurry();
            if (await NextListingAsync().WaitAsync(cancel) is { Jobs: not null } listing)
                active = [.. folders.SelectMany(listing.Of).Where(job => job.State == JobState.Active)];
        }
    }

    private async Task<string> SubmitAfterAsync(Task earlier, JobRequest job, CancellationToken cancel)
    {
        await earlier.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        cancel.ThrowIfCancellationRequested();

        // One refusal answers for all the jobs that wait behind it.
        if (_refusal is { Pause.HasPassed: false } recent)
            throw recent.Cause;
        var options = string.Join('\0', job.Options);
        try
        {
            var id = await queue.SubmitAsync(job);
            _acceptedOptions.Add(options);
            _refusal = null;
            lock (_gate)
                _listingInterval = ShortestInterval;
            return id;
        }
        catch (QueueException refusal)
        {
            // Options that have been taken before are not at fault, and days of work must not stop for an unknown message.
            if (!refusal.IsPassing && !_acceptedOptions.Contains(options))
                throw new CannotRunException(
                    $"the queue refuses the job: {refusal.Message}; correct the 'options' of 'queue'"
                );
            var wait = _refusal is null ? ShortestInterval : Longer(_refusal.Wait);
            _refusal = new(refusal, wait, new(wait));
            throw;
        }
    }

    private static TimeSpan Longer(TimeSpan interval) =>
        TimeSpan.FromTicks(Math.Min(2 * interval.Ticks, LongestInterval.Ticks));

    private async Task ListAfterAsync(Task earlier, TaskCompletionSource<JobListing> listing)
    {
        await earlier;
        string[]? unwanted;
        while ((unwanted = BeginListingIfDue()) is null)
            await Task.Delay(Look);
        try
        {
            if (unwanted.Length > 0)
                await queue.CancelAsync(unwanted);
        }
        catch (Exception error) when (error is QueueException or CannotRunException)
        {
            // Those that are still listed are cancelled again.
        }

        try
        {
            var jobs = await queue.ListAsync();
            EndListing(isSilent: false);
            listing.SetResult(new(jobs));
        }
        catch (QueueException silence)
        {
            EndListing(isSilent: true);
            listing.SetResult(new(Jobs: null, silence.Message));
        }
        catch (Exception error)
        {
            EndListing(isSilent: true);
            listing.SetException(error);
        }
    }

    /// <summary>Gives the jobs to cancel first, or null if it is too early.</summary>
    private string[]? BeginListingIfDue()
    {
        lock (_gate)
        {
            var interval = _isHurried && !_isSilent ? ShortestInterval : _listingInterval;
            if (_sinceListed.IsRunning && _sinceListed.Elapsed < interval)
                return null;
            string[] unwanted = [.. _unwanted];
            _unwanted.Clear();
            _nextListing = null;
            _isHurried = false;
            return unwanted;
        }
    }

    private void EndListing(bool isSilent)
    {
        lock (_gate)
        {
            _listingInterval = isSilent && !_isSilent ? ShortestInterval : Longer(_listingInterval);
            _isSilent = isSilent;
            _sinceListed.Restart();
        }
    }

    private sealed record Refusal(QueueException Cause, TimeSpan Wait, Deadline Pause);
}
