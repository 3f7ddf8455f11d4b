using System.Collections.Concurrent;
using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>The entities that have just found their records damaged on this member. Any thread may use it.</summary>
internal sealed class DamageNotes
{
    /// <summary>After this the records are read again, as they may have been restored.</summary>
    public static readonly TimeSpan Life = TimeSpan.FromSeconds(30);

    private readonly ConcurrentDictionary<string, (EntityDamaged Damage, long NotedAt)> _notes = new();

    public static string Describe(string entity, Exception cause) =>
        $"the store's records of '{entity}' are damaged ({cause.GetBaseException().Message}); restore a backup, or "
        + (
            entity == StoredIds.Registry
                ? "delete them from the tables journal and snapshot, and submit the studies again"
                : "start the study over with --fresh"
        );

    public void Add(string entity, Exception cause) =>
        _notes[entity] = (new() { Entity = entity, Error = Describe(entity, cause) }, Environment.TickCount64);

    public EntityDamaged? Take(string entity) =>
        _notes.TryRemove(entity, out var note) && Environment.TickCount64 - note.NotedAt < Life.TotalMilliseconds
            ? note.Damage
            : null;
}
