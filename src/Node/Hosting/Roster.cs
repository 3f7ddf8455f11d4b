namespace Dunlin.Node;

/// <summary>A process that does work.</summary>
/// <param name="NodeId">Names this life of the process: a restart gets a new id.</param>
/// <param name="Slots">How many evaluations it runs at once.</param>
/// <param name="Swarms">How many swarms it last said that it runs.</param>
internal sealed record Member(string NodeId, int Slots, int Swarms = 0)
{
    public const string Up = "up";

    public string Address { get; init; } = "";

    /// <summary><c>joining</c>, <c>up</c>, <c>leaving</c>, <c>unreachable</c> or <c>down</c>.</summary>
    public string Status { get; init; } = Up;

    /// <summary>The root of its actors' paths; empty on one machine.</summary>
    public string Path { get; init; } = "";

    public bool RunsPrograms { get; init; } = true;

    public bool IsSeed { get; init; }

    /// <summary>Whether it has the store, and so can hold entities.</summary>
    public bool IsHost { get; init; } = true;

    /// <summary>Slots at work.</summary>
    public int Busy { get; init; }

    /// <summary>Evaluations made in this life.</summary>
    public long Evaluations { get; init; }
}

/// <summary>Who is there to work, as this member last saw it. Any thread may read it.</summary>
internal sealed class Roster
{
    private volatile IReadOnlyList<Member> _members = [];

    public IReadOnlyList<Member> Members
    {
        get => _members;
        set => _members = value;
    }

    /// <summary>The members that take new work.</summary>
    public IReadOnlyList<Member> Working => [.. Members.Where(member => member.Status == Member.Up)];

    /// <summary>Whether a member may still be at work. One that is unreachable may be, until it has been removed.</summary>
    public bool IsPresent(string nodeId) => Members.Any(member => member.NodeId == nodeId);
}
