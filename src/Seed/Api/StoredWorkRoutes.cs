using Dunlin.Messages;
using Dunlin.Node;
using Dunlin.Problems;
using Dunlin.Studies;
using Google.Protobuf;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;

namespace Dunlin.Seed;

/// <summary>The routes that read a study's stored trials and evaluations. They change nothing.</summary>
internal sealed class StoredWorkRoutes(
    WorkingMember member,
    Func<string, CancellationToken, Task<(StudyStatus Status, Study Study)>> read
)
{
    private const string Protobuf = "application/x-protobuf";
    private const string Gzip = "application/gzip";
    private const int UsualLimit = 100;

    private StudyClient Client => member.Services.Client;

    public void Map(RouteGroupBuilder study)
    {
        study
            .MapGet("evaluations", ListAsync)
            .Described(
                "getEvaluations",
                "A page of the stored evaluations, and after the last of them those that are running."
            )
            .ProducesProblem(StatusCodes.Status400BadRequest);
        study
            .MapGet("tally", CountAsync)
            .Described(
                "getTally",
                "How many evaluations are stored, and how many were simulated since an earlier tally."
            );
        study
            .MapGet("export/{format}", ExportAsync)
            .Produces<Stream>(contentType: "text/plain")
            .Described("getExport", "What 'dunlin export' prints in this format.");
        study
            .MapGet("kept", ListKeptAsync)
            .Described("getKept", "The folders that the study keeps, each with its path in an output folder.");
        study
            .MapGet("kept/{archive}", WriteKeptAsync)
            .Produces<Stream>(contentType: Gzip)
            .Described("getKeptFolder", "One of those folders, as a .tar.gz.");
        study
            .MapGet("trials", WriteTrialsAsync)
            .Produces<Stream>(contentType: Protobuf)
            .Described(
                "getTrials",
                "The stored trials and evaluations as length-delimited protobuf StudyPages, of which the last is empty."
            );
        study
            .MapGet("store", WriteStoreAsync)
            .Produces<Stream>(contentType: Protobuf)
            .Described(
                "getStore",
                "As the trials, but with the unfinished ones, and with the rows of evaluations after a certain id as they are stored."
            );
    }

    private static IEnumerable<StudyPage> InStudysTerms(
        StudyEvaluations evaluations,
        StudyStatus status,
        Study study
    ) =>
        from pairing in study.Pairings.DistinctBy(pairing => pairing.Key)
        from some in evaluations
            .Of(pairing)
            .Where(each => each.EarlierAlgorithm is null)
            .Chunk(EvaluationReader.PageRows)
        from swarm in some.GroupBy(each => (each.Trial, each.Island))
        select new StudyPage
        {
            Swarm = new()
            {
                Study = status.Study,
                Generation = status.Generation,
                Key = pairing.Key,
                Trial = swarm.Key.Trial,
                Island = swarm.Key.Island - 1,
            },
            Evaluations = new() { Evaluations = { swarm.Select(RecordOf) } },
        };

    private static EvaluationRecord RecordOf(StoredEvaluation evaluation)
    {
        var record = new EvaluationRecord
        {
            Number = evaluation.Number,
            Point = { evaluation.Point },
            Values = { evaluation.Outcome.Values },
            Constraints = { evaluation.Outcome.Constraints },
            Errors = evaluation.Errors,
            Seconds = evaluation.Seconds,
            Node = evaluation.Node,
        };
        if (evaluation.Outcome.Failure is { } failure)
            record.Failure = failure;
        return record;
    }

    private static Stream BlockingBody(HttpContext context, string contentType)
    {
        context.Response.ContentType = contentType;
        context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        return context.Response.Body;
    }

    private static async Task WriteAsync(HttpResponse response, StudyPage page, CancellationToken cancel)
    {
        using var bytes = new MemoryStream();
        page.WriteDelimitedTo(bytes);
        await response.Body.WriteAsync(bytes.GetBuffer().AsMemory(0, (int)bytes.Length), cancel);
    }

    private async Task<EvaluationListing> ListAsync(string id, int? limit, long? after, CancellationToken cancel)
    {
        var most = limit ?? UsualLimit;
        if (most is < 1 or > EvaluationReader.PageRows)
            throw new RefusalException(
                StatusCodes.Status400BadRequest,
                $"'limit' must be from 1 to {EvaluationReader.PageRows}; ask for further pages with 'after'"
            );
        var (status, study) = await read(id, cancel);
        var pairings = study.Pairings.DistinctBy(pairing => pairing.Key).ToDictionary(pairing => pairing.Key);
        var rows = await Client.ReadEvaluationsAsync(status, study, evaluations => evaluations.Page(after ?? 0, most));
        var listed = rows.ConvertAll(row => EvaluationSummary.OfStored(row, pairings[row.Trial.Key]));
        if (listed.Count < most && status.State != StudyState.Finished)
        {
            var running = (await Client.RunningAsync(id, study, cancel)).Where(row =>
                pairings.ContainsKey(row.Trial.Key)
            );
            listed.AddRange(
                running
                    .Take(most - listed.Count)
                    .Select(row => EvaluationSummary.OfRunning(row, pairings[row.Trial.Key]))
            );
        }

        return new(listed, rows is [.., var last] ? last.Id : after ?? 0);
    }

    private async Task<Tally> CountAsync(string id, long? after, CancellationToken cancel)
    {
        var (status, study) = await read(id, cancel);
        return await Client.ReadEvaluationsAsync(status, study, evaluations => evaluations.Count(after ?? 0));
    }

    private async Task ExportAsync(string id, string format, HttpContext context, CancellationToken cancel)
    {
        if (!ExportFormats.Names.Contains(format))
            throw new RefusalException(
                StatusCodes.Status404NotFound,
                $"there is no such format; use one of {string.Join(", ", ExportFormats.Names)}"
            );
        var (status, study) = await read(id, cancel);
        var body = BlockingBody(context, "text/plain; charset=utf-8");
        if (format == ExportFormats.Evaluations)
        {
            await Client.ReadEvaluationsAsync(status, study, evaluations =>
                ExportFormats.WriteEvaluations(study, evaluations.Of, body)
            );
            return;
        }

        var results = await Client.ResultsAsync(id, study, status.State, cancel);
        await Blocking.Run(() => ExportFormats.Write(format, results, body));
    }

    private async Task<KeptListing> ListKeptAsync(string id, CancellationToken cancel) =>
        await Client.KeptAsync(id, (await read(id, cancel)).Study, cancel);

    private async Task WriteKeptAsync(string id, long archive, HttpContext context, CancellationToken cancel)
    {
        await read(id, cancel);
        if (await Client.ReadKeptAsync(archive, BlockingBody(context, Gzip)))
            return;

        // A folder that has made room meanwhile must not pass for whole.
        if (context.Response.HasStarted)
            context.Abort();
        else
            throw new RefusalException(
                StatusCodes.Status404NotFound,
                "there is no such folder any more; ask for the list again"
            );
    }

    private Task WriteTrialsAsync(string id, HttpContext context, CancellationToken cancel) =>
        WritePagesAsync(id, context, withUnfinished: false, InStudysTerms, cancel);

    private Task WriteStoreAsync(string id, long? after, HttpContext context, CancellationToken cancel) =>
        WritePagesAsync(
            id,
            context,
            withUnfinished: true,
            (evaluations, _, _) =>
                evaluations.PagesToCopy(after ?? 0).Select(rows => new StudyPage { Rows = { rows } }),
            cancel
        );

    // The evaluations come last, so that they include all those of the trials before them.
    private async Task WritePagesAsync(
        string id,
        HttpContext context,
        bool withUnfinished,
        Func<StudyEvaluations, StudyStatus, Study, IEnumerable<StudyPage>> pagesOf,
        CancellationToken cancel
    )
    {
        var (status, study) = await read(id, cancel);
        var body = BlockingBody(context, Protobuf);
        if (withUnfinished && await Client.UnfinishedAsync(id, cancel) is [_, ..] unfinished)
            await WriteAsync(context.Response, new() { Unfinished = new() { Trials = { unfinished } } }, cancel);
        foreach (var key in study.Pairings.Select(pairing => pairing.Key).Distinct())
        {
            await foreach (var trials in Client.PagesAsync(id, key, cancel))
                await WriteAsync(context.Response, new() { Trials = trials }, cancel);
        }

        if (study.IsCostly)
        {
            await Client.ReadEvaluationsAsync(status, study, evaluations =>
            {
                foreach (var page in pagesOf(evaluations, status, study))
                {
                    cancel.ThrowIfCancellationRequested();
                    page.WriteDelimitedTo(body);
                }
            });
        }

        // An empty page tells the end from a broken connection.
        await WriteAsync(context.Response, new(), cancel);
    }
}
