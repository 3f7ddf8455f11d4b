using Dunlin.Messages;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>What is stored of each simulator: its files, its outside programs, and which of its outcomes still stand.</summary>
internal sealed class SimulatorRegister(Func<Sql> connect)
{
    private const string LastRow = "(SELECT coalesce(max(id), 0) FROM evaluation)";

    public static Horizon HorizonOf(Sql sql, string simulator) =>
        sql.Rows(
                row => new Horizon(row.GetInt64(0), row.GetInt64(1)),
                "SELECT outcomes_after, failures_after FROM simulator WHERE id = @p0",
                simulator
            )
            .FirstOrDefault();

    public Horizon HorizonOf(string simulator)
    {
        using var sql = connect();
        return HorizonOf(sql, simulator);
    }

    public void Add(SimulatorIdentity simulator) =>
        Update(
            "INSERT INTO simulator (id, files) VALUES (@p0, @p1) ON CONFLICT DO NOTHING",
            simulator.Id,
            Describe(simulator)
        );

    /// <summary>From now on no trial takes an outcome that another has stored so far.</summary>
    public void StartAfresh(SimulatorIdentity simulator) =>
        Update(
            $"UPDATE simulator SET outcomes_after = {LastRow}, files = @p1, programs = NULL WHERE id = @p0",
            simulator.Id,
            Describe(simulator)
        );

    public void ForgetFailures(string simulator) =>
        Update($"UPDATE simulator SET failures_after = {LastRow} WHERE id = @p0", simulator);

    /// <summary>The outside programs with which the simulator's first outcomes were computed, if that is known.</summary>
    public InstalledPrograms? ProgramsOf(string simulator)
    {
        using var sql = connect();
        return sql.Value("SELECT programs FROM simulator WHERE id = @p0", simulator) is byte[] stored
            ? MessageSerializer.Parse<InstalledPrograms>(stored)
            : null;
    }

    /// <summary>The <see cref="SimulatorIdentity.InputOrder"/> with which a simulator's outcomes began; null if it has none.</summary>
    public IReadOnlyList<string>? InputOrderOf(string simulator)
    {
        using var sql = connect();
        var files = sql.Value(
            "SELECT files FROM simulator WHERE id = @p0 AND EXISTS (SELECT 1 FROM trial WHERE simulator = @p0)",
            simulator
        );
        return files is byte[] stored ? MessageSerializer.Parse<SimulatorFiles>(stored).InputOrder : null;
    }

    /// <summary>Notes the outside programs that have computed an outcome, unless others are noted already.</summary>
    public void NotePrograms(string simulator, InstalledPrograms programs) =>
        Update(
            "UPDATE simulator SET programs = @p1 WHERE id = @p0 AND programs IS NULL",
            simulator,
            MessageSerializer.Write(programs)
        );

    /// <summary>
    /// Where a simulator has no outcomes yet, the files of the one that last evaluated the same problem for this study or
    /// an earlier form of it; otherwise null.
    /// </summary>
    public SimulatorFiles? PredecessorOf(string simulator, string lineage, string problem)
    {
        using var sql = connect();
        if (sql.Value("SELECT 1 FROM trial WHERE simulator = @p0 LIMIT 1", simulator) is not null)
            return null;
        var files = sql.Value(
            """
            SELECT s.files FROM trial t JOIN simulator s ON s.id = t.simulator WHERE t.lineage = @p0 AND t.problem = @p1
            ORDER BY (SELECT coalesce(max(id), 0) FROM evaluation WHERE trial = t.id) DESC LIMIT 1
            """,
            EvaluationTables.Text(lineage),
            EvaluationTables.Text(problem)
        );
        return files is byte[] stored ? MessageSerializer.Parse<SimulatorFiles>(stored) : null;
    }

    private static byte[] Describe(SimulatorIdentity simulator) =>
        MessageSerializer.Write(
            new SimulatorFiles
            {
                Files = { simulator.Files.Select(file => new FileEntry { Name = file.Name, Hash = file.Hash }) },
                InputOrder = { simulator.InputOrder },
            }
        );

    private void Update(string statement, params ReadOnlySpan<object> values)
    {
        using var sql = connect();
        sql.Execute(statement, values);
    }
}
