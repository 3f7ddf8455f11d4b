using System.Collections.Concurrent;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>The studies that this member has read, so that each is fetched and compiled once however many swarms run it.</summary>
internal sealed class StudyLibrary(Func<string, Task<Study>> fetch)
{
    public const string ReadDifferently =
        "this member reads the study differently; run the same version of Dunlin everywhere";

    private const int MostStudies = 32;
    private readonly ConcurrentDictionary<string, Entry> _studies = new();

    /// <summary>How large the studies' files may be together.</summary>
    public long MostBytes { get; init; } = 256 << 20;

    /// <summary>A study that was used so recently stays whatever its size, or workers would fetch it for every evaluation.</summary>
    public TimeSpan UseTime { get; init; } = TimeSpan.FromMinutes(1);

    public void Add(string id, Study study)
    {
        _studies[id] = new(() => Task.FromResult(study)) { Bytes = BytesOf(study) };
        Trim(id);
    }

    public void Remove(string id) => _studies.TryRemove(id, out _);

    public void NoteUse(string id) => _studies.GetValueOrDefault(id)?.UsedAt = Environment.TickCount64;

    public async Task<Study> GetAsync(string id)
    {
        var entry = _studies.GetOrAdd(id, _ => new(() => Task.Run(() => fetch(id))));
        entry.UsedAt = Environment.TickCount64;
        try
        {
            var study = await entry.Study.Value;
            if (entry.Bytes == 0)
            {
                entry.Bytes = BytesOf(study);
                Trim(id);
            }

            return study;
        }
        catch
        {
            _studies.TryRemove(new(id, entry));
            throw;
        }
    }

    /// <summary>The study as it was last submitted, perhaps at another seed. Any edition runs the same trials, but may report them differently.</summary>
    public async Task<Study> GetAsync(string id, string edition)
    {
        var study = await GetAsync(id);
        if (StudyDefinitions.Edition(study.Source.Text) == edition)
            return study;
        Remove(id);
        return await GetAsync(id);
    }

    private static long BytesOf(Study study) =>
        study.Source.Text.Length + study.Source.Files.Values.Sum(file => file.LongLength);

    private void Trim(string newest)
    {
        var all = _studies.ToArray();
        var (count, bytes) = (all.Length, all.Sum(pair => pair.Value.Bytes));
        foreach (var pair in all.Where(pair => pair.Key != newest).OrderBy(pair => pair.Value.UsedAt))
        {
            if (
                count <= MostStudies
                && (bytes <= MostBytes || Environment.TickCount64 - pair.Value.UsedAt < UseTime.TotalMilliseconds)
            )
                return;
            _studies.TryRemove(pair);
            (count, bytes) = (count - 1, bytes - pair.Value.Bytes);
        }
    }

    private sealed class Entry(Func<Task<Study>> read)
    {
        public Lazy<Task<Study>> Study { get; } = new(read);

        public long UsedAt { get; set; } = Environment.TickCount64;

        /// <summary>0 until it has been read.</summary>
        public long Bytes { get; set; }
    }
}
