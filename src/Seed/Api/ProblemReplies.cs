using Dunlin.Node;
using Dunlin.Problems;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Dunlin.Seed;

/// <summary>A request that is not carried out, with the status that says why.</summary>
internal sealed class RefusalException(int status, string reason) : Exception(reason)
{
    public int Status { get; } = status;
}

/// <summary>Turns whatever goes wrong into problem details (RFC 9457).</summary>
internal static partial class ProblemReplies
{
    public static async Task ExplainAsync(HttpContext context, RequestDelegate next)
    {
        var response = context.Response;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.ContentSecurityPolicy = DashboardFiles.Policy;
        response.Headers.CacheControl = "no-store";
        try
        {
            await next(context);
            if (response is { HasStarted: false, StatusCode: >= 400 })
                await Results
                    .Problem("/openapi.json describes the routes", statusCode: response.StatusCode)
                    .ExecuteAsync(context);
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            // Nobody is left to tell.
        }
        catch (Exception error)
        {
            var problem = Describe(error);
            if (problem.Status == StatusCodes.Status500InternalServerError)
                Failed(context.RequestServices.GetRequiredService<ILogger<ApiServer>>(), error);
            await ReplyAsync(context, problem);
        }
    }

    private static Task ReplyAsync(HttpContext context, ProblemDetails problem)
    {
        if (context.Response.HasStarted)
        {
            // Half a reply must not look like a whole one.
            context.Abort();
            return Task.CompletedTask;
        }

        if (problem.Status == StatusCodes.Status503ServiceUnavailable)
            context.Response.Headers.RetryAfter = "2";
        if (problem.Status == StatusCodes.Status401Unauthorized)
            context.Response.Headers.WWWAuthenticate = "Bearer";
        return Results.Problem(problem).ExecuteAsync(context);
    }

    private static ProblemDetails Describe(Exception error) =>
        error switch
        {
            RefusalException refusal => new() { Status = refusal.Status, Detail = refusal.Message },
            InputException mistake => new()
            {
                Status = StatusCodes.Status400BadRequest,
                Title = "The study has a mistake",
                Detail = mistake.Reason,
                Extensions = { ["file"] = mistake.File, ["line"] = mistake.Line },
            },
            BadHttpRequestException bad => new()
            {
                Status = bad.StatusCode,
                Detail = bad.StatusCode == StatusCodes.Status413PayloadTooLarge ? Submission.TooLarge : bad.Message,
            },
            UnknownStudyException => new() { Status = StatusCodes.Status404NotFound, Detail = error.Message },
            DamagedEntityException => new() { Status = StatusCodes.Status409Conflict, Detail = error.Message },
            ClusterUnavailableException => new()
            {
                Status = StatusCodes.Status503ServiceUnavailable,
                Detail = error.Message,
            },

            // The member's actor system ended under the request.
            OperationCanceledException or ObjectDisposedException or Akka.Actor.SchedulerException => new()
            {
                Status = StatusCodes.Status503ServiceUnavailable,
                Detail = WorkingMember.Absent,
            },
            _ => new()
            {
                Status = StatusCodes.Status500InternalServerError,
                Detail = "the seed could not carry out the request; its log says why",
            },
        };

    [LoggerMessage(LogLevel.Error, "A request failed")]
    private static partial void Failed(ILogger log, Exception error);
}
