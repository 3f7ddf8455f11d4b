using System.Text.Json;
using Dunlin.Messages;
using Dunlin.Node;
using Dunlin.Problems;
using Dunlin.Studies;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;

namespace Dunlin.Seed;

/// <summary>The routes under <c>/api/studies</c>. Each may be repeated, at any seed, with no harm.</summary>
internal sealed class StudyRoutes(WorkingMember member, bool isLocalRun)
{
    public const string Path = "/api/studies";
    public const int MostLargeUploads = 4,
        SmallUpload = 2 << 20;
    private const int LongestId = 64;

    private static readonly (string Verb, StudyState State, string Summary)[] Steering =
    [
        ("pause", StudyState.Paused, "Pause a study. Its trials are saved where they stand."),
        ("resume", StudyState.Running, "Go on with a study that is paused, cancelled or failed."),
        ("cancel", StudyState.Cancelled, "End a study. Its finished trials are kept."),
    ];

    private int _largeUploads;

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Path, ListAsync).Described("listStudies", "Every study, with its progress.").WithTags("Studies");
        routes
            .MapPost(Path, SubmitAsync)
            .Described(ApiDescription.Submit, "Run a study, or go on with it if the cluster has it already.")
            .ProducesProblem(StatusCodes.Status400BadRequest)
            .ProducesProblem(StatusCodes.Status413PayloadTooLarge)
            .WithTags("Studies");

        var study = routes
            .MapGroup($"{Path}/{{id}}")
            .ProducesProblem(StatusCodes.Status404NotFound)
            .WithTags("Studies");
        study
            .MapGet("", WriteResultsAsync)
            .Described("getResults", "The result document so far: result.json, with `id` and any `error`.")
            .Produces<JsonElement>();
        study
            .MapDelete("", DeleteAsync)
            .Described("deleteStudy", "Halt a study, and forget it and its trials.")
            .Produces(StatusCodes.Status204NoContent);
        study
            .MapGet("status", async (string id, CancellationToken cancel) =>
                StudySummary.Of(await FindAsync(id, cancel))
            )
            .Described("getStatus", "A study's state and progress.");
        study.MapGet("plan", PlanAsync).Described("getPlan", "The number of trials, and the key of each pairing.");
        new StoredWorkRoutes(member, ReadAsync).Map(study);
        study
            .MapGet("live", WatchAsync)
            .Described(
                "getLive",
                "What the dashboard shows: the status, recent failures, and the convergence on one problem as SVG."
            );
        study
            .MapGet("files/{name}", DownloadAsync)
            .Produces<Stream>(contentType: ResultDownload.ContentType)
            .Described(
                "getFile",
                $"One of the result files so far, such as trials.csv, or all of them as {ResultDownload.Archive}."
            );
        foreach (var (verb, state, summary) in Steering)
        {
            study
                .MapPost(verb, async (string id, CancellationToken cancel) =>
                    StudySummary.Of(Known(await member.Services.Client.SteerAsync(Checked(id), state, cancel)))
                )
                .Described($"{verb}Study", summary);
        }
    }

    private static RefusalException Unknown() =>
        new(StatusCodes.Status404NotFound, $"the cluster has no study with this id; {Path} lists those it has");

    // An id becomes the name of an actor.
    private static string Checked(string id) =>
        id == LocalRun.StudyId || (id.Length <= LongestId && id.All(char.IsAsciiHexDigitLower)) ? id : throw Unknown();

    private static StudyStatus Known(StudyStatus status) =>
        status.State == StudyState.Unknown ? throw Unknown() : status;

    private async Task<StudyStatus> FindAsync(string id, CancellationToken cancel) =>
        Known(await member.Services.Client.StatusAsync(Checked(id), cancel));

    private async Task<StudyPlan> PlanAsync(string id, CancellationToken cancel)
    {
        await FindAsync(id, cancel);
        return StudyPlan.Of(await member.Services.Client.DefinitionAsync(id, cancel));
    }

    private async Task<StudyListing> ListAsync(CancellationToken cancel) =>
        new([.. (await member.Services.Client.ListAsync(cancel)).Select(StudySummary.Of)]);

    private async Task<StudySummary> SubmitAsync(HttpRequest request, bool? retryFailed, CancellationToken cancel)
    {
        RequireCluster();

        // A study is held in memory with all of its files until it is stored.
        var weight = request.ContentLength <= SmallUpload ? 0 : 1;
        try
        {
            return Interlocked.Add(ref _largeUploads, weight) > MostLargeUploads && weight > 0
                ? throw new RefusalException(
                    StatusCodes.Status503ServiceUnavailable,
                    "the seed is busy with other large uploads; try again shortly"
                )
                : await AcceptAsync(request, retryFailed ?? false, cancel);
        }
        finally
        {
            Interlocked.Add(ref _largeUploads, -weight);
        }
    }

    private async Task<StudySummary> AcceptAsync(HttpRequest request, bool retriesFailures, CancellationToken cancel)
    {
        var source = await Submission.ReadAsync(request, cancel);
        var node = member.Services;
        var study = await Blocking.Run(() => StudyReader.Read(source, node.Settings.AllowPrograms));
        if (
            study.Pairings.Any(pairing => study.NeedsPrograms(pairing.Problem))
            && !node.Roster.Members.Any(other => other.RunsPrograms)
        )
            throw new RefusalException(
                StatusCodes.Status400BadRequest,
                "the study runs a program, which no member of the cluster allows; start those that should with --allow-programs"
            );
        var status = await new Submitter(node, study) { RetriesFailures = retriesFailures }.SubmitAsync(cancel);
        request.HttpContext.Response.Headers.Location = $"{Path}/{status.Study}";
        return StudySummary.Of(status);
    }

    private async Task<IResult> DeleteAsync(string id, CancellationToken cancel)
    {
        RequireCluster();
        await member.Services.Client.DeleteAsync(Checked(id), cancel);
        return Results.NoContent();
    }

    private void RequireCluster()
    {
        if (isLocalRun)
            throw new RefusalException(
                StatusCodes.Status403Forbidden,
                "this server belongs to one run; to submit and delete studies, start 'dunlin seed'"
            );
    }

    private async Task<(StudyStatus Status, Study Study)> ReadAsync(string id, CancellationToken cancel)
    {
        var status = await FindAsync(id, cancel);
        return (status, await member.Services.Library.GetAsync(id, status.Edition).WaitAsync(cancel));
    }

    private async Task<(StudyStatus Status, StudyResults Results)> ResultsAsync(string id, CancellationToken cancel)
    {
        var (status, study) = await ReadAsync(id, cancel);
        return (status, await member.Services.Client.ResultsAsync(id, study, status.State, cancel));
    }

    private async Task<LiveView> WatchAsync(string id, int? problem, CancellationToken cancel) =>
        await LiveView.ReadAsync(member.Services.Client, id, (await ReadAsync(id, cancel)).Study, problem ?? 0, cancel);

    private async Task<IResult> DownloadAsync(string id, string name, CancellationToken cancel)
    {
        var (status, results) = await ResultsAsync(id, cancel);
        var content = await member.Services.Client.ReadEvaluationsAsync(status, results.Study, evaluations =>
            ResultDownload.Make(results, evaluations, name)
        );
        return Results.File(content, ResultDownload.ContentType, name);
    }

    private async Task WriteResultsAsync(string id, HttpContext context, CancellationToken cancel)
    {
        var (status, results) = await ResultsAsync(id, cancel);
        context.Response.ContentType = "application/json; charset=utf-8";
        context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        await Blocking.Run(() => ResultDocument.Write(results, context.Response.Body, json =>
            {
                json.WriteString("id", id);
                if (status.Error.Length > 0)
                    json.WriteString("error", status.Error);
            }));
    }
}
