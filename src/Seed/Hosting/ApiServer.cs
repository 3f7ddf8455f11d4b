using System.Net;
using System.Net.Sockets;
using Dunlin.Node;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;

namespace Dunlin.Seed;

/// <summary>The HTTP API over a member's services. It takes nothing from files or the environment, and leaves signals to its owner.</summary>
internal sealed partial class ApiServer : IAsyncDisposable
{
    private readonly WebApplication _app;

    private ApiServer(WebApplication app) => _app = app;

    public Uri Url => new(_app.Urls.First());

    /// <summary>Starts to listen. <paramref name="services"/> is asked at each request, and gives null while there is no working member.</summary>
    /// <exception cref="IOException">The address cannot be used.</exception>
    public static async Task<ApiServer> StartAsync(
        ApiOptions options,
        Func<NodeServices?> services,
        Action<ILoggingBuilder>? logging = null
    )
    {
        var endpoint = options.Endpoint();
        var isLoopback = IPAddress.IsLoopback(endpoint.Address);
        var app = Build(options, endpoint, logging);
        app.Use(ProblemReplies.ExplainAsync);
        app.Use(new RequestGuard(options, isLoopback).AdmitAsync);
        app.UseRouting();
        var member = new WorkingMember(services);
        DashboardFiles.Map(app);
        ClusterRoutes.Map(app, member, options.IsLocalRun);
        new StudyRoutes(member, options.IsLocalRun).Map(app);
        app.MapOpenApi("/openapi.json");
        app.MapPrometheusScrapingEndpoint("/metrics");
        try
        {
            await app.StartAsync();
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await app.DisposeAsync();
            throw new IOException(
                $"cannot serve HTTP on {options.Address}: {error.GetBaseException().Message.TrimEnd('.')}; give another --http",
                error
            );
        }

        var log = app.Services.GetRequiredService<ILogger<ApiServer>>();
        var server = new ApiServer(app);
        var url = server.Url;
        Serving(log, url);
        if (!isLoopback && options.Token is null)
            OpenToAll(log, url);
        else if (!isLoopback && options.Certificates is null)
            TokenInTheClear(log, url);
        return server;
    }

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync();
        await _app.DisposeAsync();
    }

    private static WebApplication Build(ApiOptions options, IPEndPoint endpoint, Action<ILoggingBuilder>? logging)
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new() { ApplicationName = "Dunlin.Seed", ContentRootPath = AppContext.BaseDirectory }
        );
        logging?.Invoke(builder.Logging);

        // The host would log a failure to start, with its stack, before it throws.
        builder.Logging.AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = Submission.MostBytes;
                kestrel.Listen(endpoint, listen => Secure(listen, options));
            });
        builder
            .Services.AddRoutingCore()
            .AddSingleton<IHostLifetime, OwnedLifetime>()
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(2))
            .AddOpenApi(openApi => ApiDescription.AddTo(openApi, needsToken: options.Token is not null))
            .ConfigureHttpJsonOptions(json => ApiJson.Configure(json.SerializerOptions))
            .AddOpenTelemetry()
            .WithMetrics(metrics => metrics.AddMeter(NodeMetrics.MeterName).AddPrometheusExporter());
        return builder.Build();
    }

    private static void Secure(ListenOptions listen, ApiOptions options)
    {
        if (options.Certificates is { } chain)
            listen.UseHttps(
                new HttpsConnectionAdapterOptions { ServerCertificate = chain[0], ServerCertificateChain = chain }
            );
    }

    [LoggerMessage(LogLevel.Information, "The dashboard and the API are at {Url}")]
    private static partial void Serving(ILogger log, Uri url);

    [LoggerMessage(LogLevel.Warning, "Whoever can reach {Url} can submit studies; set DUNLIN_TOKEN")]
    private static partial void OpenToAll(ILogger log, Uri url);

    [LoggerMessage(
        LogLevel.Warning,
        "The token reaches {Url} unencrypted; give --http-certificate, or put a proxy with TLS in front"
    )]
    private static partial void TokenInTheClear(ILogger log, Uri url);

    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
