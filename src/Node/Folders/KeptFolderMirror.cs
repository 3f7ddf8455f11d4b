using System.Diagnostics;
using Dunlin.Problems;
using Dunlin.Studies;
using static System.FormattableString;

namespace Dunlin.Node;

/// <summary>Keeps <c>kept</c> in an output folder up with a store. It removes only folders that it has made itself.</summary>
/// <param name="study">The study.</param>
/// <param name="outputFolder">Its output folder.</param>
/// <param name="list">Gives the folders that should be there.</param>
/// <param name="download">Writes an archive to a stream, and says whether the store still had it.</param>
internal sealed class KeptFolderMirror(
    Study study,
    string outputFolder,
    Func<CancellationToken, Task<KeptListing>> list,
    Func<long, Stream, CancellationToken, Task<bool>> download
)
{
    public const string FolderName = "kept";

    // It names the point and the archive that its folder came from.
    private const string MarkName = FolderWalk.OwnFolderMark;

    // Problem, algorithm, trial and evaluation.
    private const int Depth = 4;
    private const int TimeShare = 20;
    private static readonly TimeSpan ShortestInterval = TimeSpan.FromSeconds(10);

    private readonly bool _keepsAny = study.Calls.Any(call => call.Keep != KeepRule.None);
    private readonly Stopwatch _sinceUpdate = Stopwatch.StartNew();
    private TimeSpan _interval = ShortestInterval;

    private string Root => Path.Combine(outputFolder, FolderName);

    /// <summary>Called often while the study runs. What goes wrong shows at the end.</summary>
    public async Task UpdateIfDueAsync(CancellationToken cancel)
    {
        if (!_keepsAny || _sinceUpdate.Elapsed < _interval)
            return;
        _sinceUpdate.Restart();
        await CompleteAsync(cancel);
        _interval = TimeSpan.FromTicks(Math.Max(ShortestInterval.Ticks, TimeShare * _sinceUpdate.Elapsed.Ticks));
        _sinceUpdate.Restart();
    }

    /// <summary>Brings the kept folders up to date, and gives what to tell the user. The results are safe whatever happens here.</summary>
    public async Task<List<string>> CompleteAsync(CancellationToken cancel)
    {
        if (!_keepsAny)
            return [];
        var wanted = (await list(cancel)).Folders.Where(entry => IsPlain(entry.Path)).ToList();
        List<KeptEntry> absent = [];
        List<string> troubles = [];
        foreach (var entry in wanted)
        {
            await TryAsync(troubles, async () =>
            {
                if (!IsThere(entry) && !await FetchAsync(entry, cancel))
                    absent.Add(entry);
            });
        }

        await TryAsync(troubles, () =>
            Blocking.Run(() => RemoveOthers([.. wanted.Where(IsThere).Select(PathOf)], Root, Depth))
        );
        return [.. Notes(wanted.Count - absent.Count, absent, troubles)];
    }

    private static bool IsPlain(string path) =>
        path.Split('/') is { Length: Depth } parts
        && parts.All(part => part is not ("" or "." or "..") && !part.AsSpan().ContainsAny('\\', ':'));

    private static async Task TryAsync(List<string> troubles, Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            troubles.Add(error.Message.TrimEnd('.'));
        }
    }

    private static void RemoveOthers(HashSet<string> wanted, string folder, int depth)
    {
        if (!Directory.Exists(folder) || new DirectoryInfo(folder).LinkTarget is not null && depth < Depth)
            return;
        if (depth == 0)
        {
            if (!wanted.Contains(folder) && File.Exists(Path.Combine(folder, MarkName)))
                Directory.Delete(folder, recursive: true);
            return;
        }

        foreach (var inner in Directory.GetDirectories(folder))
            RemoveOthers(wanted, inner, depth - 1);
        Scratch.RemoveIfEmpty(folder);
    }

    private IEnumerable<string> Notes(int present, List<KeptEntry> absent, List<string> troubles)
    {
        if (troubles.Count > 0)
            yield return $"warning: not all folders could be written to {Root} ({troubles[0]}); the next run tries again";
        else if (present > 0)
            yield return Invariant(
                $"{Root} holds the {(present == 1 ? "folder of 1 evaluation" : $"folders of {present:N0} evaluations")}."
            );
        if (absent.Count == 0)
            yield break;
        var which = absent.Find(entry => entry.IsBest) ?? absent[0];
        yield return Invariant($"warning: {absent.Count:N0} of the folders to keep, such as {which.Path}, ")
            + "had to make room, were cut short by a stop, or were simulated without this 'keep'; 'dunlin eval --keep DIR' makes one again";
    }

    private string PathOf(KeptEntry entry) => Path.Combine([Root, .. entry.Path.Split('/')]);

    // One that came from a cluster stays, although the folder's own store has no archive of it.
    private bool IsThere(KeptEntry entry)
    {
        var mark = Path.Combine(PathOf(entry), MarkName);
        var expected = entry.Archive is null ? $"{entry.Point} " : MarkOf(entry);
        return File.Exists(mark) && File.ReadAllText(mark).StartsWith(expected, StringComparison.Ordinal);
    }

    private static string MarkOf(KeptEntry entry) => Invariant($"{entry.Point} {entry.Archive}\n");

    private async Task<bool> FetchAsync(KeptEntry entry, CancellationToken cancel)
    {
        if (entry.Archive is not { } id)
            return false;
        await using var archive = Scratch.NewFile();
        if (!await download(id, archive, cancel))
            return false;
        archive.Position = 0;
        await Blocking.Run(() => Unpack(entry, archive));
        return true;
    }

    // A copy of a large mesh in every folder would fill the disk, so only the best get theirs back.
    private void Unpack(KeptEntry entry, Stream archive)
    {
        var path = PathOf(entry);
        var draft = $"{path}.partial";
        var program =
            study.Pairings.FirstOrDefault(pairing => pairing.ProblemName == entry.Problem)?.Problem as ProgramProblem;
        Scratch.Remove(draft);
        FolderArchive.Unpack(archive, draft, entry.IsBest ? program?.Call.Inputs.Files : null);
        File.Delete(Path.Combine(draft, MarkName));
        File.WriteAllText(Path.Combine(draft, MarkName), MarkOf(entry));
        if (File.Exists(Path.Combine(path, MarkName)))
            Directory.Delete(path, recursive: true);
        Directory.Move(draft, path);
    }
}
