using Dunlin.Node;
using Microsoft.AspNetCore.Http;

namespace Dunlin.Seed;

/// <summary>The member behind the API, which comes and goes while the server stays.</summary>
internal sealed class WorkingMember(Func<NodeServices?> services)
{
    public const string Absent = "this seed is not a working member of its cluster now; try again shortly";

    public NodeServices Services =>
        services() ?? throw new RefusalException(StatusCodes.Status503ServiceUnavailable, Absent);
}
