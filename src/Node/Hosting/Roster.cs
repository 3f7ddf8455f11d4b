namespace Dunlin.Node;

/// <summary>A process that does work.</summary>
/// <param name="Seat">Names this life of the process: a restart gets a new seat.</param>
/// <param name="Slots">How many evaluations it runs at once.</param>
/// <param name="Swarms">How many swarms it last said that it runs.</param>
internal sealed record Member(string Seat, int Slots, int Swarms = 0);

/// <summary>Who is there to work, as this member last saw it. Any thread may read it.</summary>
internal sealed class Roster
{
    private volatile IReadOnlyList<Member> _members = [];

    public IReadOnlyList<Member> Members { get => _members; set => _members = value; }

    /// <summary>The members that take new swarms.</summary>
    public IReadOnlyList<Member> Hosts => Members;

    public bool IsPresent(string seat) => Members.Any(member => member.Seat == seat);
}
