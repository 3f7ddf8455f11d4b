using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using Dunlin.Problems;
using Google.Protobuf;
using Microsoft.AspNetCore.Mvc;

namespace Dunlin.Seed;

/// <summary>The cluster cannot be reached, or refuses a request.</summary>
internal sealed class SeedException(string message) : IOException(message);

/// <summary>How to reach a cluster, and how long to try.</summary>
internal sealed record SeedAccess(IReadOnlyList<Uri> Urls)
{
    public AccessToken? Token { get; init; }

    /// <summary>Trusted for HTTPS in place of the system's authorities.</summary>
    public X509Certificate2Collection? Authorities { get; init; }

    /// <summary>Hears what the user should know, such as an outage and its end.</summary>
    public Action<string> Tell { get; init; } = _ => { };

    /// <summary>How long to try when nothing answers at all.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>How long to try when a seed is there, but not ready.</summary>
    public TimeSpan ReadinessPatience { get; init; } = TimeSpan.FromMinutes(1);
}

/// <summary>Sends each request to the seed that last answered, and on to the next when that one fails.</summary>
internal sealed class SeedConnection : IDisposable
{
    // A seed answers 503 after ten seconds, so one that is silent for longer is frozen or cut off.
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(15),
        Rest = TimeSpan.FromSeconds(0.5);
    private const double SlowestUpload = 100_000;
    private readonly SeedAccess _access;
    private readonly HttpClient _http;
    private int _current;

    public SeedConnection(SeedAccess access)
    {
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            ConnectTimeout = TimeSpan.FromSeconds(5),
            Proxy = new ProxyExceptForLoopback(),
        };
        if (access.Authorities is { } authorities)
        {
            handler.SslOptions.CertificateChainPolicy = new()
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            };
            handler.SslOptions.CertificateChainPolicy.CustomTrustStore.AddRange(authorities);
        }

        (_access, _http) = (
            access,
            new(handler)
            {
                Timeout = Timeout.InfiniteTimeSpan,
                DefaultRequestHeaders = { Authorization = access.Token?.Header },
            }
        );
        if (
            access.Token is not null
            && access.Urls.FirstOrDefault(url => url.Scheme == Uri.UriSchemeHttp && !url.IsLoopback) is { } plain
        )
            access.Tell($"warning: the token travels to {plain} unencrypted; use https");
    }

    /// <summary>Reads a reply. A long one calls <paramref name="heard"/> as it arrives, so that only silence times it out.</summary>
    public delegate Task<T> Reader<T>(HttpContent content, Action heard, CancellationToken cancel);

    /// <summary>Whether to wait out any outage, as a client does that follows a study.</summary>
    public bool IsAttached { get; set; }

    /// <exception cref="SeedException">No seed answers, or one refuses.</exception>
    /// <exception cref="InputException">The seed found a mistake in the study.</exception>
    public async Task<T> SendAsync<T>(
        HttpMethod method,
        string path,
        Func<HttpContent>? body,
        Reader<T> read,
        CancellationToken cancel
    )
    {
        var (clock, hasAnswered, troubles, hasTold) = (
            Stopwatch.StartNew(),
            false,
            new string[_access.Urls.Count],
            false
        );
        for (var attempt = 1; ; attempt++, _current = (_current + 1) % troubles.Length)
        {
            var url = _access.Urls[_current];
            try
            {
                using var request = new HttpRequestMessage(method, url.AbsoluteUri.TrimEnd('/') + path)
                {
                    Content = body?.Invoke(),
                };
                var reply = await AttemptAsync(url, request, read, cancel);
                if (hasTold)
                    _access.Tell("The cluster answers again.");
                return reply;
            }
            catch (Exception trouble)
                when (trouble
                        is RefusalException
                            or HttpRequestException
                            or (IOException and not SeedException)
                            or OperationCanceledException
                )
            {
                cancel.ThrowIfCancellationRequested();
                troubles[_current] = $"{url}: {Explain(trouble)}";
                hasAnswered |= trouble is RefusalException;
            }

            if (attempt % troubles.Length != 0)
                continue;
            if (!IsAttached && clock.Elapsed >= (hasAnswered ? _access.ReadinessPatience : _access.Patience))
            {
                throw new SeedException(
                    hasAnswered
                        ? $"no seed is ready ({string.Join("; ", troubles)}); try again later, or see the seeds' logs"
                        : $"no seed answers ({string.Join("; ", troubles)}); start one with 'dunlin seed', or check --cluster"
                );
            }

            if (!hasTold && clock.Elapsed >= _access.Patience)
            {
                _access.Tell($"Waiting for the cluster ({string.Join("; ", troubles)}).");
                hasTold = true;
            }

            await Task.Delay(Rest, cancel);
        }
    }

    public void Dispose() => _http.Dispose();

    private static string Explain(Exception trouble) =>
        trouble switch
        {
            OperationCanceledException => "no answer in time",
            HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError } =>
                $"{trouble.GetBaseException().Message.TrimEnd('.')}; for a private authority give --ca",
            _ => trouble.GetBaseException().Message.TrimEnd('.'),
        };

    private async Task<T> AttemptAsync<T>(Uri url, HttpRequestMessage request, Reader<T> read, CancellationToken cancel)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(
            Silence + TimeSpan.FromSeconds((request.Content?.Headers.ContentLength ?? 0) / SlowestUpload)
        );

        // A refusal then arrives before the files leave, and not as a broken connection.
        request.Headers.ExpectContinue = request.Content is not null;
        using var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, deadline.Token);
        try
        {
            return response.IsSuccessStatusCode
                ? await read(response.Content, () => deadline.CancelAfter(Silence), deadline.Token)
                : throw await RefusalAsync(url, response, deadline.Token);
        }
        catch (Exception error) when (error is JsonException or InvalidProtocolBufferException)
        {
            throw new SeedException($"{url} does not answer as a seed does; give the address of a seed's --http");
        }
    }

    private async Task<Exception> RefusalAsync(Uri url, HttpResponseMessage response, CancellationToken cancel)
    {
        var problem =
            response.Content.Headers.ContentType?.MediaType == "application/problem+json"
                ? await response.Content.ReadFromJsonAsync<ProblemDetails>(cancel)
                : null;
        var (status, detail) = ((int)response.StatusCode, problem?.Detail ?? $"HTTP {(int)response.StatusCode}");
        if (
            problem is not null
            && problem.Extensions.TryGetValue("file", out var file)
            && problem.Extensions.TryGetValue("line", out var line)
        )
            return new InputException($"{file}", (line as JsonElement?)?.GetInt32() ?? 0, detail);
        return status switch
        {
            401 => new SeedException(
                $"{url} {(_access.Token is null ? "needs a token" : "refuses the token")}; set DUNLIN_TOKEN to the seed's"
            ),
            502 or 503 or 504 => new RefusalException(status, detail.Split(';')[0]),
            500 when IsAttached => new RefusalException(status, detail),
            _ => new SeedException($"{url}: {detail}"),
        };
    }

    // A proxy's loopback is not this machine's.
    private sealed class ProxyExceptForLoopback : IWebProxy
    {
        public ICredentials? Credentials { get; set; } = HttpClient.DefaultProxy.Credentials;

        public Uri? GetProxy(Uri destination) => HttpClient.DefaultProxy.GetProxy(destination);

        public bool IsBypassed(Uri host) => host.IsLoopback || HttpClient.DefaultProxy.IsBypassed(host);
    }
}
