using Dunlin.Node;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Dunlin.Seed;

internal static class ClusterRoutes
{
    public const string Health = "/healthz";

    public static void Map(IEndpointRouteBuilder routes, WorkingMember member, bool isLocalRun)
    {
        routes
            .MapGet(Health, () =>
            {
                _ = member.Services;
                return "ok\n";
            })
            .Described("health", "200 while this seed is a working member. It needs no token.")
            .WithTags("Cluster");
        routes
            .MapGet("/api/cluster", () =>
                isLocalRun ? ListAlone(member.Services) : new([.. member.Services.Roster.Members.Select(Summarise)])
            )
            .Described("listNodes", "The members, as this seed sees them.")
            .WithTags("Cluster");
    }

    private static NodeSummary Summarise(Member node) =>
        new(node.Address, node.Status, node.IsSeed, node.Slots, node.Busy, node.Swarms);

    // On one machine nobody keeps the roster's load up to date.
    private static NodeListing ListAlone(NodeServices node) =>
        new([Summarise(node.Roster.Members[0] with { Busy = node.Busy, Swarms = node.Load.Swarms })], Local: true);
}
