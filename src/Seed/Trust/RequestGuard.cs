using System.Net;
using Microsoft.AspNetCore.Http;

namespace Dunlin.Seed;

/// <summary>Keeps out whoever lacks the token, and web pages that would use a browser to reach a seed that has none.</summary>
internal sealed class RequestGuard(ApiOptions options, bool isLoopback)
{
    public Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (request.Path == ClusterRoutes.Health)
            return next(context);

        // A browser never adds a token by itself, so with one any name will do, such as a proxy's.
        if (
            options.Token is { } token
            && !DashboardFiles.Has(request.Path)
            && !token.Admits(request.Headers.Authorization.ToString())
        )
            throw new RefusalException(
                StatusCodes.Status401Unauthorized,
                "this seed needs its token, as 'Authorization: Bearer TOKEN'"
            );
        if (options.Token is null && !IsOwnName(request.Host.Host))
            throw new RefusalException(
                StatusCodes.Status403Forbidden,
                "a seed with no token does not answer to this host name; use its IP address, or give it a token"
            );
        if (IsFromAnotherSite(request))
            throw new RefusalException(StatusCodes.Status403Forbidden, "pages of other sites may not use this seed");
        return next(context);
    }

    private static bool IsFromAnotherSite(HttpRequest request) =>
        request.Headers["Sec-Fetch-Site"].ToString() switch
        {
            "same-origin" => false,
            "cross-site" or "same-site" when !HttpMethods.IsGet(request.Method) => true,
            _ => request.Headers.Origin.Count > 0
                && !(
                    Uri.TryCreate(request.Headers.Origin.ToString(), UriKind.Absolute, out var origin)
                    && origin.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)
                ),
        };

    // In DNS rebinding a page's own public name comes to mean this machine. An address, or a name with no dot, cannot be that.
    private bool IsOwnName(string host) =>
        IPAddress.TryParse(host, out _)
        || host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || options.Address.StartsWith($"{host}:", StringComparison.OrdinalIgnoreCase)
        || (!isLoopback && !host.Contains('.'));
}
