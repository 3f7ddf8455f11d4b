using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>The archives of kept folders, one for each point at most. Every call blocks, and may be repeated.</summary>
internal sealed class KeptFolderStore(Func<Sql> connect)
{
    /// <summary>How much a study and its edits may keep.</summary>
    public long MostBytes { get; init; } = 1L << 30;

    /// <summary>How much of that may go to runners-up, of which another formula or limit could make the best.</summary>
    public long MostSpareBytes { get; init; } = 100L << 20;

    /// <param name="bytes">The database's type for bytes.</param>
    public static string Schema(string bytes) =>
        $"""
            CREATE TABLE IF NOT EXISTS kept_folder (
              id bigint PRIMARY KEY, point {bytes} NOT NULL UNIQUE, study text NOT NULL, generation integer NOT NULL, lineage text NOT NULL,
              simulator text NOT NULL, size bigint NOT NULL, candidate boolean NOT NULL, record {bytes} NOT NULL);
            CREATE TABLE IF NOT EXISTS kept_chunk (
              folder bigint NOT NULL, number integer NOT NULL, study text NOT NULL, generation integer NOT NULL, data {bytes} NOT NULL,
              PRIMARY KEY (folder, number));
            """;

    public void AddChunk(KeptFolder folder, FileChunk chunk)
    {
        using var sql = connect();
        sql.Execute(
            "INSERT INTO kept_chunk (folder, number, study, generation, data) VALUES (@p0, @p1, @p2, @p3, @p4) ON CONFLICT DO NOTHING",
            folder.Id,
            chunk.Index,
            folder.Trial.Study,
            folder.Trial.Generation,
            chunk.Data.ToByteArray()
        );
    }

    /// <summary>Lists a folder whose chunks are all stored. Returns whether one that is wanted had to make room.</summary>
    public bool Complete(KeptFolder folder)
    {
        var trial = folder.Trial;
        var lineage = EvaluationTables.Text(trial.Lineage);
        var isFull = false;
        using var sql = connect();
        sql.InTransaction(() =>
        {
            // The point has been simulated again, as after a failure that was the machine's fault.
            var point = folder.Key.ToByteArray();
            if (
                sql.Number("SELECT id FROM kept_folder WHERE point = @p0 AND id <> @p1", point, folder.Id)
                is > 0
                    and var earlier
            )
                Remove(sql, earlier);
            sql.Execute(
                """
                INSERT INTO kept_folder (id, point, study, generation, lineage, simulator, size, candidate, record)
                VALUES (@p0, @p1, @p2, @p3, @p4, @p5, @p6, @p7, @p8) ON CONFLICT DO NOTHING
                """,
                folder.Id,
                point,
                trial.Study,
                trial.Generation,
                lineage,
                trial.Simulator,
                folder.Bytes,
                folder.IsCandidate,
                MessageSerializer.Write(folder)
            );
            isFull = MakeRoom(sql, lineage, trial.Simulator);
        });
        return isFull;
    }

    public List<KeptFolder> Of(string simulator)
    {
        using var sql = connect();
        return Folders(sql, "simulator", simulator);
    }

    /// <summary>Writes a folder's archive, and says whether all of it was there.</summary>
    public bool Read(long id, Stream archive)
    {
        long Size()
        {
            using var sql = connect();
            return sql.Number("SELECT size FROM kept_folder WHERE id = @p0", id);
        }

        // No connection is held while a slow reader takes a chunk.
        byte[]? Chunk(int number)
        {
            using var sql = connect();
            return (byte[]?)sql.Value("SELECT data FROM kept_chunk WHERE folder = @p0 AND number = @p1", id, number);
        }

        var size = Size();
        var written = 0L;
        for (var number = 0; written < size && Chunk(number) is { } data; number++)
        {
            archive.Write(data);
            written += data.Length;
        }

        return size > 0 && written == size;
    }

    /// <summary>Erases the folders that a study's generations before this one have paid for.</summary>
    public void Erase(string study, int beforeGeneration)
    {
        using var sql = connect();
        sql.InTransaction(() =>
        {
            sql.Execute("DELETE FROM kept_folder WHERE study = @p0 AND generation < @p1", study, beforeGeneration);
            sql.Execute("DELETE FROM kept_chunk WHERE study = @p0 AND generation < @p1", study, beforeGeneration);
        });
    }

    private static List<KeptFolder> Folders(Sql sql, string column, string value) =>
        sql.Rows(
            row => MessageSerializer.Parse<KeptFolder>((byte[])row.GetValue(0)),
            $"SELECT record FROM kept_folder WHERE {column} = @p0",
            value
        );

    private static void Remove(Sql sql, long id)
    {
        sql.Execute("DELETE FROM kept_folder WHERE id = @p0", id);
        sql.Execute("DELETE FROM kept_chunk WHERE folder = @p0", id);
    }

    /// <summary>Each folder with its rank among its trial's successes, best first, or among its failures, earliest first.</summary>
    private static IEnumerable<(int Rank, KeptFolder Folder)> Ranked(List<KeptFolder> folders) =>
        folders
            .GroupBy(folder => (folder.Trial, folder.Failed))
            .SelectMany(peers => peers.OrderBy(folder => (folder.Violation, folder.Cost, folder.Number)).Index());

    private bool MakeRoom(Sql sql, string lineage, string simulator)
    {
        // A better evaluation may have ended after its trial did, so the second best is no spare.
        const int LeastSpareRank = 2;
        const string Size = "SELECT sum(size) FROM kept_folder WHERE lineage = @p0";
        if (sql.Number(Size, lineage) <= MostBytes && sql.Number($"{Size} AND candidate", lineage) <= MostSpareBytes)
            return false;
        var room = MostBytes;
        var spareRoom = MostSpareBytes;
        var isFull = false;

        // Among equals, the folders of a simulator that has been edited since go first.
        var byWorth = Ranked(Folders(sql, "lineage", lineage))
            .Select(each => (each.Rank, each.Folder, IsSpare: each.Folder.IsCandidate && each.Rank >= LeastSpareRank))
            .OrderBy(each => (each.IsSpare, each.Rank, each.Folder.Trial.Simulator != simulator));
        foreach (var (_, folder, isSpare) in byWorth)
        {
            if (folder.Bytes > room || (isSpare && folder.Bytes > spareRoom))
            {
                isFull |= !isSpare;
                Remove(sql, folder.Id);
                continue;
            }

            room -= folder.Bytes;
            spareRoom -= isSpare ? folder.Bytes : 0;
        }

        return isFull;
    }
}
