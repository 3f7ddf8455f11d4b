using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Dunlin.Seed;

internal static class ClusterRoutes
{
    public const string Health = "/healthz";

    public static void Map(IEndpointRouteBuilder routes, WorkingMember member)
    {
        routes.MapGet(Health, () =>
        {
            _ = member.Services;
            return "ok\n";
        }).Described("health", "200 while this seed is a working member. It needs no token.").WithTags("Cluster");
        routes.MapGet("/api/cluster", () => new NodeListing(
            [.. member.Services.Roster.Members.Select(node => new NodeSummary(node.Address, node.Status, node.IsSeed, node.Slots, node.Busy, node.Swarms))]))
            .Described("listNodes", "The members, as this seed sees them.").WithTags("Cluster");
    }
}
