using System.Runtime.Serialization;
using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;
using Microsoft.Data.Sqlite;

namespace Dunlin.Node;

/// <summary>What an output folder has stored. It starts no actor and changes nothing, so it works while the study runs.</summary>
internal sealed class StoredStudy : IDisposable
{
    private readonly string _path;
    private readonly StoreSnapshot _snapshot;
    private readonly StudyRecord _record = new();
    private SqliteStore? _upgraded;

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
        _snapshot = Explained(() => new StoreSnapshot(_path));
        try
        {
            foreach (var happened in Explained(new EntityRecords(_snapshot.Sql).Of(StoredIds.Study(LocalRun.StudyId))))
                _record.Apply(happened);
            if (_record.State == StudyState.Unknown)
                throw new InputException(folder, 0, "the run ended before it stored anything; run it again");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The study as it was run.</summary>
    public Study ReadStudy(bool mayLoadPlugins) =>
        Explained(() =>
            new EntityRecords(_snapshot.Sql).StudyOf(_record.Definition, mayLoadPlugins, holdsResults: true)
        );

    public StudyResults Results(Study study) =>
        study.HasOutputs() ? Trials(study).WithOutputs(Evaluations(study)) : Trials(study);

    private StudyResults Trials(Study study) =>
        new(
            study,
            _record.State.Word(),
            [.. study.Pairings.Select(pairing => _record.Trials(pairing.Key).Select(TrialRecords.ToTrial).ToList())]
        )
        {
            Unfinished = UnfinishedTrials.Of(study, _record.Unfinished),
        };

    /// <summary>Gives the evaluations of each pairing, as <see cref="StudyEvaluations.Of"/> does.</summary>
    public Func<Pairing, IEnumerable<StoredEvaluation>> Evaluations(Study study)
    {
        var evaluations = new Lazy<StudyEvaluations>(() =>
            new(ReaderFor(study), LocalRun.StudyId, _record.Generation, study)
        );
        return pairing => Explained(Explained(() => evaluations.Value.Of(pairing)));
    }

    public void Dispose()
    {
        _upgraded?.Dispose();
        _snapshot.Dispose();
    }

    // Only a run may upgrade the folder's store, so a reader upgrades a copy.
    private EvaluationReader ReaderFor(Study study)
    {
        if (
            _snapshot.Format == Store.Format
            && !JournalImport.HasJournals(
                _snapshot.Sql,
                LocalRun.StudyId,
                study.Pairings.Select(pairing => pairing.Key)
            )
        )
            return new(() => _snapshot.Sql);
        _upgraded ??= _snapshot.Copy();
        var import = new JournalImport(_upgraded);
        import.Import(LocalRun.StudyId, study);
        import.ImportAll(study.LoadsPlugins);
        return _upgraded.Evaluations.Reader;
    }

    private IEnumerable<T> Explained<T>(IEnumerable<T> items)
    {
        using var each = items.GetEnumerator();
        Func<bool> moveNext = each.MoveNext;
        while (Explained(moveNext))
            yield return each.Current;
    }

    private T Explained<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is SqliteException || Store.IsDamage(error))
        {
            throw SqliteStore.Explain(error, _path);
        }
        catch (InvalidOperationException error)
        {
            // A column is empty.
            throw SqliteStore.Explain(new SerializationException(error.Message), _path);
        }
    }
}
