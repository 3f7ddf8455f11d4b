using Dunlin.Messages;
using Dunlin.Studies;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>Reads what entities have stored straight from the journal's tables, where no actor may be started.</summary>
internal sealed class EntityRecords(Sql sql)
{
    /// <summary>An entity's last snapshot, and then the events after it.</summary>
    public IEnumerable<IMessage> Of(string entity) =>
        sql.Stream(
            row => MessageSerializer.Parse((byte[])row.GetValue(2), row.GetString(1)),
            """
            WITH last AS (SELECT sequence_number, manifest, snapshot FROM snapshot WHERE persistence_id = @p0 ORDER BY sequence_number DESC LIMIT 1)
            SELECT * FROM last
            UNION ALL
            SELECT sequence_number, manifest, message FROM journal
            WHERE persistence_id = @p0 AND NOT deleted AND sequence_number > coalesce((SELECT sequence_number FROM last), 0)
            ORDER BY sequence_number
            """,
            entity
        );

    /// <summary>Reads a study from its definition and its stored files.</summary>
    public Study StudyOf(StudyDefinition definition, bool mayLoadPlugins, bool holdsResults)
    {
        var files = definition.Files.ToDictionary(file => file.Name, ContentOf);
        var source = new StudySource(definition.FileName, definition.Text, files);
        return StudyReader.Read(source, mayLoadPlugins, holdsResults).WithKeysOf(definition);
    }

    private byte[] ContentOf(FileEntry file)
    {
        using var content = new MemoryStream();
        foreach (var chunk in Of(StoredIds.File(file.Hash)).Cast<FileChunk>().OrderBy(chunk => chunk.Index))
            chunk.Data.WriteTo(content);
        return content.ToArray();
    }
}
