using System.Net;
using System.Net.Sockets;

namespace Dunlin.Cluster.Tests;

/// <summary>
/// Passes connections from one loopback port to another. While a link is cut it holds the bytes back and closes
/// nothing, as a lost network does.
/// </summary>
internal sealed class Relay : IAsyncDisposable
{
    private readonly CancellationTokenSource _ending = new();
    private readonly Task _serving;

    /// <param name="port">Where it listens.</param>
    /// <param name="target">The port that it stands in front of.</param>
    /// <param name="link">Given a new connection's source port, gives the test of whether that connection is cut.</param>
    public Relay(int port, int target, Func<int, Func<bool>> link) => _serving = Serve(port, target, link);

    /// <summary>Whether a process holds the connection between two loopback ports, by Linux's table of sockets.</summary>
    public static bool IsDialledBy(int process, int source, int port)
    {
        var sockets = File.ReadLines("/proc/net/tcp")
            .Concat(File.Exists("/proc/net/tcp6") ? File.ReadLines("/proc/net/tcp6") : [])
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Where(row =>
                row[1].EndsWith($":{source:X4}", StringComparison.Ordinal)
                && row[2].EndsWith($":{port:X4}", StringComparison.Ordinal)
            )
            .Select(row => $"socket:[{row[9]}]")
            .ToHashSet();
        try
        {
            return Directory
                .GetFileSystemEntries($"/proc/{process}/fd")
                .Any(file => sockets.Contains(new FileInfo(file).LinkTarget ?? ""));
        }
        catch (Exception gone) when (gone is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _ending.CancelAsync();
        await _serving;
        _ending.Dispose();
    }

    private async Task Serve(int port, int target, Func<int, Func<bool>> link)
    {
        using var listener = new TcpListener(IPAddress.Loopback, port);
        listener.Start();
        List<Task> connections = [];
        try
        {
            while (true)
                connections.Add(Connect(await listener.AcceptSocketAsync(_ending.Token), target, link));
        }
        catch (OperationCanceledException)
        {
            await Task.WhenAll(connections);
        }
    }

    private async Task Connect(Socket accepted, int target, Func<int, Func<bool>> link)
    {
        using var caller = accepted;
        using var callee = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp)
        {
            NoDelay = true,
        };
        try
        {
            caller.NoDelay = true;
            var isCut = link(((IPEndPoint)caller.RemoteEndPoint!).Port);
            await callee.ConnectAsync(IPAddress.Loopback, target);
            await Task.WhenAny(Pass(caller, callee, isCut), Pass(callee, caller, isCut));
            await WhileCut(isCut);
        }
        catch (Exception ended) when (ended is SocketException or OperationCanceledException)
        {
            // The member is down, which the caller learns from the closed connection.
        }
    }

    private async Task Pass(Socket from, Socket to, Func<bool> isCut)
    {
        var buffer = new byte[65_536];
        while (await from.ReceiveAsync(buffer, _ending.Token) is > 0 and var count)
        {
            await WhileCut(isCut);
            await to.SendAsync(buffer.AsMemory(0, count), _ending.Token);
        }
    }

    private async Task WhileCut(Func<bool> isCut)
    {
        while (isCut())
            await Task.Delay(Wait.Interval, _ending.Token);
    }
}
