using System.Globalization;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>A process, as Linux describes it in <c>/proc/ID/stat</c>.</summary>
/// <param name="Id">The id of the process.</param>
/// <param name="Name">The file name of its program.</param>
/// <param name="Parent">The id of its parent.</param>
/// <param name="Group">The id of its process group.</param>
/// <param name="Session">The id of its session.</param>
/// <param name="Started">When it started, in clock ticks since the machine did.</param>
internal sealed record ProcessStatus(int Id, string Name, int Parent, int Group, int Session, long Started)
{
    // These count from the field that follows the name.
    private const int ParentField = 1;
    private const int GroupField = 2;
    private const int SessionField = 3;
    private const int StartedField = 19;

    /// <summary>Whether only its exit status is left of it.</summary>
    public bool HasEnded { get; private init; }

    /// <summary>Every process that can be seen. Without /proc there is none.</summary>
    public static List<ProcessStatus> All() =>
        ProcFiles.AreAvailable ? [.. ProcFiles.Numbers("/proc").Select(Of).OfType<ProcessStatus>()] : [];

    /// <summary>The ids of the processes in a session. This is much quicker than <see cref="All"/>.</summary>
    public static List<int> InSession(int session) =>
        ProcFiles.AreAvailable ? ProcFiles.Numbers("/proc").FindAll(id => Posix.SessionOf(id) == session) : [];

    /// <summary>Those that are in a session or descend from it. Programs such as timeout and mpirun leave its group.</summary>
    public static List<ProcessStatus> Family(List<ProcessStatus> all, int session) =>
        WithDescendants(all, all.Where(process => process.Session == session));

    public static List<ProcessStatus> WithDescendants(List<ProcessStatus> all, IEnumerable<ProcessStatus> roots)
    {
        var children = all.ToLookup(process => process.Parent);
        var found = roots.Distinct().ToList();
        var seen = found.ToHashSet();
        for (var index = 0; index < found.Count; index++)
            found.AddRange(children[found[index].Id].Where(seen.Add));
        return found;
    }

    /// <summary>The files that it has open. There are none if they may not be seen.</summary>
    public List<(string File, bool IsWritten)> OpenFiles()
    {
        const int AccessBits = 3;
        var files = new List<(string File, bool IsWritten)>();
        foreach (var number in ProcFiles.Numbers(Invariant($"/proc/{Id}/fd")))
        {
            var octalFlags = ProcFiles.Field(ProcFiles.Read(Invariant($"/proc/{Id}/fdinfo/{number}")), "flags:");
            if (octalFlags is not "" && ProcFiles.OpenFile(Id, number) is { } file)
                files.Add((file, ((octalFlags[^1] - '0') & AccessBits) != 0));
        }

        return files;
    }

    private static ProcessStatus? Of(int id)
    {
        var text = ProcFiles.Read(Invariant($"/proc/{id}/stat"));
        var nameEnd = text.LastIndexOf(')');
        var fields = text[(nameEnd + 1)..].Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (fields.Length <= StartedField)
            return null;
        return new(
            id,
            text[(text.IndexOf('(') + 1)..nameEnd],
            int.Parse(fields[ParentField], CultureInfo.InvariantCulture),
            int.Parse(fields[GroupField], CultureInfo.InvariantCulture),
            int.Parse(fields[SessionField], CultureInfo.InvariantCulture),
            long.Parse(fields[StartedField], CultureInfo.InvariantCulture)
        )
        {
            HasEnded = fields[0] is "Z" or "X",
        };
    }
}
