using System.Runtime.Serialization;
using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;
using Google.Protobuf;
using Microsoft.Data.Sqlite;

namespace Dunlin.Node;

/// <summary>
/// What an output folder has stored, read straight from the journal's tables. It starts no actor and takes no lock, so
/// it works while the study runs, and sees the store as it was at one moment.
/// </summary>
internal sealed class StoredStudy : IDisposable
{
    private readonly string _path;
    private readonly SqliteConnection _connection = new();
    private readonly StudyRecord _record = new();

    /// <exception cref="InputException">The folder holds no study.</exception>
    /// <exception cref="StoreException">Its store cannot be read.</exception>
    public StoredStudy(string folder)
    {
        _path = Path.Combine(folder, LocalRun.StoreName);
        if (!File.Exists(_path))
            throw new InputException(
                folder,
                0,
                $"there is no {LocalRun.StoreName} here; name the output folder of a run"
            );
        try
        {
            Open();
            foreach (var happened in Read(StoredIds.Study(LocalRun.StudyId)))
                _record.Apply(happened);
            if (_record.State == StudyState.Unknown)
                throw new InputException(folder, 0, "the run ended before it stored anything; run it again");
        }
        catch (Exception error)
        {
            Dispose();
            throw error is SqliteException ? SqliteStore.Explain(error, _path) : error;
        }
    }

    /// <summary>The study as it was run.</summary>
    public Study ReadStudy(bool mayLoadPlugins)
    {
        var definition = _record.Definition;
        var files = definition.Files.ToDictionary(
            file => file.Name,
            file =>
                (byte[])
                    [
                        .. Read(StoredIds.File(file.Hash))
                            .Cast<FileChunk>()
                            .OrderBy(chunk => chunk.Index)
                            .SelectMany(chunk => chunk.Data),
                    ]
        );
        var study = StudyReader.Read(new(definition.FileName, definition.Text, files), mayLoadPlugins);

        // The stored keys name the stored trials, even where an algorithm has been revised since.
        return study with
        {
            Pairings = [.. study.Pairings.Zip(definition.Pairings, (pairing, plan) => pairing with { Key = plan.Key })],
        };
    }

    public StudyResults Results(Study study) =>
        new(
            study,
            _record.State.Word(),
            [.. study.Pairings.Select(pairing => _record.Trials(pairing.Key).Select(TrialRecords.ToTrial).ToList())]
        );

    /// <summary>Every journalled evaluation of a pairing, trial by trial in the order of their arrival.</summary>
    public IEnumerable<JournalledEvaluation> Evaluations(Pairing pairing) =>
        from job in _record.Definition.JournalledSwarms(LocalRun.StudyId, _record.Generation)
        where job.Key == pairing.Key
        from done in Read(StoredIds.Evaluations(job)).Cast<EvaluationsDone>()
        from record in done.Evaluations
        select new JournalledEvaluation(
            job.Trial,
            job.Island + 1,
            record.Number,
            record.Point,
            record.ToOutcome(),
            record.Errors,
            record.Seconds,
            record.Node
        );

    public void Dispose() => _connection.Dispose();

    private void Open()
    {
        void At(string source, SqliteOpenMode mode)
        {
            _connection.Close();
            _connection.ConnectionString = new SqliteConnectionStringBuilder
            {
                DataSource = source,
                Mode = mode,
                Pooling = false,
            }.ToString();
            _connection.Open();
            _connection.BeginTransaction(deferred: true);
            SqliteStore.CheckFormat(_connection, _path);
        }

        try
        {
            At(Path.GetFullPath(_path), SqliteOpenMode.ReadWrite);
        }
        catch (SqliteException) when (new FileInfo($"{_path}-wal") is { Exists: false } or { Length: 0 })
        {
            // Even a reader makes files beside the store, which a read-only or full disk forbids. With no log, the one file is whole.
            At($"file:{Uri.EscapeDataString(Path.GetFullPath(_path))}?immutable=1", SqliteOpenMode.ReadOnly);
        }
    }

    private T Explained<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is SqliteException or SerializationException)
        {
            throw SqliteStore.Explain(error, _path);
        }
        catch (Exception error) when (error is InvalidCastException or InvalidOperationException)
        {
            // A column is empty, or holds another type.
            throw SqliteStore.Explain(new SerializationException(error.Message), _path);
        }
    }

    /// <summary>An entity's last snapshot, and then the events after it.</summary>
    private IEnumerable<IMessage> Read(string entity)
    {
        using var command = _connection.CreateCommand();
        command.CommandText = """
            WITH last AS (SELECT sequence_number, manifest, snapshot FROM snapshot WHERE persistence_id = $entity ORDER BY sequence_number DESC LIMIT 1)
            SELECT * FROM last
            UNION ALL
            SELECT sequence_number, manifest, message FROM journal
            WHERE persistence_id = $entity AND NOT deleted AND sequence_number > coalesce((SELECT sequence_number FROM last), 0)
            ORDER BY sequence_number
            """;
        command.Parameters.AddWithValue("$entity", entity);
        using var rows = Explained(command.ExecuteReader);
        while (Explained(rows.Read))
            yield return Explained(() => MessageSerializer.Parse((byte[])rows.GetValue(2), rows.GetString(1)));
    }
}
