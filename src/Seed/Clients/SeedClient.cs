using System.Net.Http.Json;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Dunlin.Messages;
using Dunlin.Node;
using Dunlin.Studies;
using Google.Protobuf;

namespace Dunlin.Seed;

/// <summary>The HTTP API from the client's side.</summary>
internal sealed class SeedClient(SeedAccess access) : IDisposable
{
    private readonly SeedConnection _seeds = new(access);

    public Task<NodeListing> NodesAsync(CancellationToken cancel) =>
        AskAsync<NodeListing>(HttpMethod.Get, "/api/cluster", cancel);

    public Task<StudyListing> StudiesAsync(CancellationToken cancel) =>
        AskAsync<StudyListing>(HttpMethod.Get, StudyRoutes.Path, cancel);

    public async Task<StudySummary> SubmitAsync(Study study, bool retriesFailures, CancellationToken cancel)
    {
        var path = StudyRoutes.Path + (retriesFailures ? "?retryFailed=true" : "");
        var submitted = await AskAsync<StudySummary>(HttpMethod.Post, path, cancel, () =>
            Submission.Write(study.Source)
        );

        // The id covers the revisions of the algorithms, so a cluster that would give other results shows now, not after days.
        return
            submitted.Id == study.ToDefinition().Id()
            || (await PlanAsync(submitted.Id, cancel))?.IsPresentOf(study) == true
            ? submitted
            : throw new SeedException(
                $"the cluster runs this study as {submitted.Id}, with other revisions of its algorithms or problems; use the cluster's version of Dunlin, or cancel it"
            );
    }

    /// <summary>The cluster's copy of a study as it now stands, or null. An earlier release may have stored it under another id.</summary>
    public async Task<StudySummary?> FindAsync(Study study, CancellationToken cancel)
    {
        var id = study.ToDefinition().Id();
        var editions = (await StudiesAsync(cancel)).Studies.Where(listed => listed.Study == study.Name).ToList();
        var found = editions.Find(edition => edition.Id == id);
        if (found is not null || !StudyPlan.HasEarlierKeys(study))
            return found;
        foreach (var edition in editions)
        {
            if ((await PlanAsync(edition.Id, cancel))?.IsOf(study) == true)
                return edition;
        }

        return null;
    }

    /// <summary>Sends <c>pause</c>, <c>resume</c> or <c>cancel</c>.</summary>
    public Task<StudySummary> SteerAsync(string id, string verb, CancellationToken cancel) =>
        AskAsync<StudySummary>(HttpMethod.Post, $"{StudyRoutes.Path}/{id}/{verb}", cancel);

    public Task DeleteAsync(string id, CancellationToken cancel) =>
        _seeds.SendAsync(
            HttpMethod.Delete,
            $"{StudyRoutes.Path}/{id}",
            null,
            (_, _, _) => Task.FromResult(true),
            cancel
        );

    public Task<StudySummary> StatusAsync(string id, CancellationToken cancel) =>
        AskAsync<StudySummary>(HttpMethod.Get, $"{StudyRoutes.Path}/{id}/status", cancel);

    /// <param name="id">The study.</param>
    /// <param name="after">The <see cref="Tally.Last"/> of an earlier count, or 0.</param>
    /// <param name="cancel">Gives up.</param>
    public Task<Tally> TallyAsync(string id, long after, CancellationToken cancel) =>
        AskAsync<Tally>(
            HttpMethod.Get,
            FormattableString.Invariant($"{StudyRoutes.Path}/{id}/tally?after={after}"),
            cancel
        );

    /// <summary>Follows a study through pauses and the cluster's outages, until it ends or an outage of its simulator pauses it.</summary>
    public async Task<StudySummary> FollowAsync(
        StudySummary study,
        Func<StudySummary, Task> show,
        CancellationToken cancel
    )
    {
        _seeds.IsAttached = true;
        var before = StudyState.Running;
        for (var wait = 20; ; wait = Math.Min(500, wait + 10))
        {
            var status = study.ToStatus();
            if (status.State is not (StudyState.Running or StudyState.Paused) || status.IsPausedByOutage())
                return study;
            if (status.State != before)
                access.Tell(
                    status.State == StudyState.Paused
                        ? $"The study is paused; waiting for 'dunlin resume {study.Id}'."
                        : "The study goes on."
                );
            before = status.State;
            await show(study);
            await Task.Delay(wait, cancel);
            study = await StatusAsync(study.Id, cancel);
        }
    }

    /// <summary>Reads a study's trials, and its rows of evaluations after a certain one. A broken reply is read again from its start.</summary>
    public Task ReadStoreAsync(
        string id,
        long after,
        Func<IAsyncEnumerable<StudyPage>, Task> read,
        CancellationToken cancel
    ) =>
        _seeds.SendAsync(
            HttpMethod.Get,
            FormattableString.Invariant($"{StudyRoutes.Path}/{id}/store?after={after}"),
            null,
            async (content, heard, deadline) =>
            {
                await read(PagesOf(content, heard, deadline));
                return true;
            },
            cancel
        );

    /// <summary>Writes an export to a stream that can seek, as a broken reply is read again from its start.</summary>
    public Task ExportAsync(string id, string format, Stream output, CancellationToken cancel) =>
        DownloadAsync($"{StudyRoutes.Path}/{id}/export/{format}", output, cancel);

    public Task<KeptListing> KeptAsync(string id, CancellationToken cancel) =>
        AskAsync<KeptListing>(HttpMethod.Get, $"{StudyRoutes.Path}/{id}/kept", cancel);

    /// <summary>Writes the archive of a kept folder to a stream that can seek, and says whether the cluster still had it.</summary>
    public async Task<bool> ReadKeptAsync(string id, long archive, Stream output, CancellationToken cancel)
    {
        try
        {
            await DownloadAsync(FormattableString.Invariant($"{StudyRoutes.Path}/{id}/kept/{archive}"), output, cancel);
            return true;
        }
        catch (SeedException)
        {
            return false;
        }
    }

    public void Dispose() => _seeds.Dispose();

    private Task<bool> DownloadAsync(string path, Stream output, CancellationToken cancel) =>
        _seeds.SendAsync(
            HttpMethod.Get,
            path,
            null,
            async (content, heard, deadline) =>
            {
                output.SetLength(0);
                await using var stream = await content.ReadAsStreamAsync(deadline);
                var buffer = new byte[1 << 16];
                for (; await stream.ReadAsync(buffer, deadline) is > 0 and var count; heard())
                    await output.WriteAsync(buffer.AsMemory(0, count), deadline);
                return true;
            },
            cancel
        );

    private static async IAsyncEnumerable<StudyPage> PagesOf(
        HttpContent content,
        Action heard,
        [EnumeratorCancellation] CancellationToken deadline
    )
    {
        await using var stream = await content.ReadAsStreamAsync(deadline);
        for (; await ReadDelimitedAsync(stream, deadline) is { } bytes; heard())
        {
            if (bytes.Length == 0)
                yield break;
            yield return StudyPage.Parser.ParseFrom(bytes);
        }

        throw new EndOfStreamException("some trials did not arrive");
    }

    // Protobuf's own reader of delimited messages blocks, and so could not be timed out.
    private static async Task<byte[]?> ReadDelimitedAsync(Stream stream, CancellationToken cancel)
    {
        var (prefix, count) = (new byte[5], 1);
        if (await stream.ReadAsync(prefix.AsMemory(0, 1), cancel) == 0)
            return null;
        while (count < prefix.Length && prefix[count - 1] >= 0x80)
            await stream.ReadExactlyAsync(prefix.AsMemory(count++, 1), cancel);
        using var length = new CodedInputStream(prefix);
        var message = new byte[length.ReadLength()];
        await stream.ReadExactlyAsync(message, cancel);
        return message;
    }

    // Null if the study is damaged or has just been deleted, or if the seed is of a release that has no such route.
    private async Task<StudyPlan?> PlanAsync(string id, CancellationToken cancel)
    {
        try
        {
            return await AskAsync<StudyPlan>(HttpMethod.Get, $"{StudyRoutes.Path}/{id}/plan", cancel);
        }
        catch (SeedException)
        {
            return null;
        }
    }

    private Task<T> AskAsync<T>(
        HttpMethod method,
        string path,
        CancellationToken cancel,
        Func<HttpContent>? body = null
    ) =>
        _seeds.SendAsync(
            method,
            path,
            body,
            async (content, _, deadline) =>
                await content.ReadFromJsonAsync<T>(ApiJson.Options, deadline) ?? throw new JsonException(),
            cancel
        );
}
