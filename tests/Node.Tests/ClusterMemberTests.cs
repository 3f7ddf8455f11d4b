using System.Net;
using System.Net.Sockets;

namespace Dunlin.Node.Tests;

public class ClusterMemberTests
{
    [Fact]
    public async Task A_member_that_is_started_twice_leaves_the_first_ones_health_file()
    {
        using var folder = new TemporaryFolder();
        using var first = new TcpListener(IPAddress.Loopback, 0);
        first.Start();
        var options = new MemberOptions
        {
            IsSeed = true,
            Listen = new("127.0.0.1", ((IPEndPoint)first.LocalEndpoint).Port),
            Store = null,
            HealthFile = folder.Write("healthy", ""),
        };
        await Assert.ThrowsAsync<MembershipException>(() => new ClusterMember(options, _ => { }).RunAsync(default));
        Assert.True(File.Exists(options.HealthFile));
    }
}
