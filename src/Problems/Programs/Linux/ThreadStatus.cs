using System.Globalization;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>A thread at one moment.</summary>
/// <param name="Process">The id of its process.</param>
/// <param name="Id">The id of the thread.</param>
/// <param name="Call">What it is doing.</param>
/// <param name="Source">The file that it waits to read from, if any.</param>
/// <param name="Written">A count of the bytes that it has written, which is empty if it is unknown.</param>
internal sealed record ThreadStatus(int Process, int Id, SystemCall Call, string? Source, string Written)
{
    public bool IsRunning => Call.Activity == Activity.Running;

    /// <summary>Whether it stays asleep until another process or thread of the program acts.</summary>
    public bool IsPassive => Call.Activity == Activity.Dependent || ProcFiles.IsPipe(Source);

    public string CallFile => Invariant($"/proc/{Process}/task/{Id}/syscall");

    /// <summary>The ids of the processes that it has started.</summary>
    public IEnumerable<int> Children() =>
        ProcFiles
            .Read(Invariant($"/proc/{Process}/task/{Id}/children"))
            .Split(' ')
            .SkipLast(1)
            .Select(id => int.Parse(id, CultureInfo.InvariantCulture));

    /// <summary>The threads of a process that have not ended.</summary>
    public static List<ThreadStatus> Of(int process)
    {
        var threads = new List<ThreadStatus>();
        foreach (var id in ProcFiles.Numbers(Invariant($"/proc/{process}/task")))
        {
            var folder = Invariant($"/proc/{process}/task/{id}");
            var status = ProcFiles.Read($"{folder}/stat");
            if (status.AsSpan(status.LastIndexOf(')') + 1) is not [' ', var state and not ('Z' or 'X'), ..])
                continue;

            // A thread that is stopped or waits for a disk goes on later, like one that waits for a processor.
            var call = state == 'S' ? SystemCall.Parse(ProcFiles.Read($"{folder}/syscall")) : new(Activity.Running);
            var source = call.Activity == Activity.Reading ? ProcFiles.OpenFile(process, call.FileNumber) : null;
            threads.Add(new(process, id, call, source, ProcFiles.Field(ProcFiles.Read($"{folder}/io"), "wchar:")));
        }

        return threads;
    }
}
