using System.Net;
using System.Net.Sockets;

namespace Dunlin.Cluster.Tests;

/// <summary>Free loopback ports, in rising order. They lie below those that the kernel hands out, so one stays free while its member is down.</summary>
internal static class Ports
{
    private static int _next = 10_000 + (Environment.ProcessId % 100 * 200);

    /// <summary>The first of some consecutive ports.</summary>
    public static int Take(int count = 1)
    {
        while (true)
        {
            var first = Interlocked.Add(ref _next, count) - count;
            if (Enumerable.Range(first, count).All(IsFree))
                return first;
        }
    }

    public static bool IsFree(int port)
    {
        using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            probe.Bind(new IPEndPoint(IPAddress.Loopback, port));
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
