using System.Net.Http.Json;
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

    public async Task<StudySummary> SubmitAsync(Study study, CancellationToken cancel)
    {
        var submitted = await AskAsync<StudySummary>(HttpMethod.Post, StudyRoutes.Path, cancel, () =>
            Submission.Write(study.Source)
        );

        // The id covers the revisions of the algorithms, so a cluster that would give other results shows now, not after days.
        return submitted.Id == study.ToDefinition().Id()
            ? submitted
            : throw new SeedException(
                $"the cluster runs this study as {submitted.Id}, with other revisions of its algorithms or problems; use the cluster's version of Dunlin, or cancel it"
            );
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

    /// <summary>Follows a study through pauses and outages, until it is finished, cancelled or failed.</summary>
    public async Task<StudyStatus> FollowAsync(StudySummary study, Action<StudyStatus> show, CancellationToken cancel)
    {
        _seeds.IsAttached = true;
        var (status, before) = (study.ToStatus(), StudyState.Running);
        for (var wait = 20; status.State is StudyState.Running or StudyState.Paused; wait = Math.Min(500, wait + 10))
        {
            if (status.State != before)
                access.Tell(
                    status.State == StudyState.Paused
                        ? $"The study is paused; waiting for 'dunlin resume {study.Id}'."
                        : "The study goes on."
                );
            before = status.State;
            show(status);
            await Task.Delay(wait, cancel);
            status = (
                await AskAsync<StudySummary>(HttpMethod.Get, $"{StudyRoutes.Path}/{study.Id}/status", cancel)
            ).ToStatus();
        }

        show(status);
        return status;
    }

    /// <summary>Copies what the cluster has stored into an output folder, and writes the same files there as a local run.</summary>
    public async Task<StudyResults> FetchAsync(Study study, StudyStatus status, string folder, CancellationToken cancel)
    {
        await using var copy = await LocalCopy.OpenAsync(folder);
        await _seeds.SendAsync(
            HttpMethod.Get,
            $"{StudyRoutes.Path}/{status.Study}/trials",
            null,
            async (content, heard, deadline) =>
            {
                await using var stream = await content.ReadAsStreamAsync(deadline);
                for (; await ReadDelimitedAsync(stream, deadline) is { } bytes; heard())
                {
                    if (bytes.Length == 0)
                        return true;
                    await copy.AddAsync(StudyPage.Parser.ParseFrom(bytes));
                }

                throw new EndOfStreamException("some trials did not arrive");
            },
            cancel
        );
        return await copy.CompleteAsync(study, status.State, folder);
    }

    public void Dispose() => _seeds.Dispose();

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
