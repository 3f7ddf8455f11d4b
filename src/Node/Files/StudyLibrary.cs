using System.Collections.Concurrent;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>The studies that this member has read, so that each is fetched and compiled once however many swarms run it.</summary>
internal sealed class StudyLibrary(Func<string, Task<StudySource>> fetch, bool mayLoadPlugins)
{
    private const int MostStudies = 32;
    private readonly ConcurrentDictionary<string, Entry> _studies = new();

    public void Add(string id, Study study) => _studies[id] = new(() => Task.FromResult(study));

    public async Task<Study> GetAsync(string id)
    {
        var entry = _studies.GetOrAdd(id, _ => new(() => Task.Run(async () => StudyReader.Read(await fetch(id), mayLoadPlugins))));
        entry.UsedAt = Environment.TickCount64;
        if (_studies.Count > MostStudies)
            _studies.TryRemove(_studies.ToArray().MinBy(pair => pair.Value.UsedAt));
        try
        {
            return await entry.Study.Value;
        }
        catch
        {
            _studies.TryRemove(new(id, entry));
            throw;
        }
    }

    private sealed class Entry(Func<Task<Study>> read)
    {
        public Lazy<Task<Study>> Study { get; } = new(read);

        public long UsedAt { get; set; } = Environment.TickCount64;
    }
}
