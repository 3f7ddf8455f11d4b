using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>A row to be written. Its key is <see cref="EvaluationKeys.KeyOf"/>.</summary>
internal sealed record NewRow(TrialName Trial, long TrialId, ByteString Key, Evaluation Evaluation, bool IsReused);

/// <summary>The row that answers a look-up.</summary>
/// <param name="Id">Rises in the order of storing.</param>
/// <param name="IsOwn">Whether it belongs to the trial that asked.</param>
/// <param name="Record">Its stored bytes.</param>
internal sealed record FoundRow(long Id, bool IsOwn, byte[] Record)
{
    /// <summary>Read only when it is wanted, so that a damaged row does no harm once --fresh has put it out of use.</summary>
    public Evaluation Evaluation => field ??= MessageSerializer.Parse<Evaluation>(Record);
}

/// <summary>
/// The tables of evaluations in one kind of database. A trial has a row for every point that it has used, whoever paid
/// for it. So its record is whole, and deleting one study takes nothing from another.
/// </summary>
internal abstract class EvaluationTables
{
    protected const string TrialColumns = "id, study, generation, pairing, number, lineage, simulator, problem, name";
    protected const string RowColumns = "trial, point, failed, reused, record";

    /// <param name="counter">The database's words for a primary key that counts by itself, and never takes a number twice.</param>
    /// <param name="bytes">Its type for bytes.</param>
    public static string Schema(string counter, string bytes) =>
        $"""
            CREATE TABLE simulator (
              id text PRIMARY KEY, files {bytes}, programs {bytes},
              outcomes_after bigint NOT NULL DEFAULT 0, failures_after bigint NOT NULL DEFAULT 0);
            CREATE TABLE trial (
              id bigint PRIMARY KEY, study text NOT NULL, generation integer NOT NULL, pairing text NOT NULL, number integer NOT NULL,
              lineage text NOT NULL, simulator text NOT NULL, problem text NOT NULL, name {bytes} NOT NULL);
            CREATE INDEX trial_by_study ON trial (study, pairing, number);
            CREATE INDEX trial_by_simulator ON trial (simulator, lineage);
            CREATE TABLE evaluation (
              id {counter}, trial bigint NOT NULL, point {bytes} NOT NULL, failed boolean NOT NULL, reused boolean NOT NULL,
              record {bytes} NOT NULL, UNIQUE (point, trial));
            CREATE INDEX evaluation_by_trial ON evaluation (trial, id, failed, reused);
            """;

    /// <summary>
    /// Adds rows, in a transaction that is open. A trial that has a row for the point already keeps it. Ids become visible
    /// in order, so a reader can follow them.
    /// </summary>
    public abstract void Insert(Sql sql, IReadOnlyList<NewRow> rows);

    /// <summary>As <see cref="Insert"/>, in a transaction of its own.</summary>
    /// <param name="sql">The connection.</param>
    /// <param name="rows">The rows.</param>
    /// <param name="isPrecious">Whether the rows must survive a power cut, which costs a flush of the disk.</param>
    public abstract void Append(Sql sql, IReadOnlyList<NewRow> rows, bool isPrecious);

    /// <summary>For each point, the trial's own row, or else the newest; null if there is none.</summary>
    public abstract FoundRow?[] Find(Sql sql, IReadOnlyList<(long TrialId, ByteString Key)> points);

    /// <summary>A user's name as a column can hold it: PostgreSQL refuses a NUL.</summary>
    public static string Text(string name) => name.Replace('\0', '\uFFFD');
}
