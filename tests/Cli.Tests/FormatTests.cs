using System.Text.Json.Nodes;
using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Node;
using Dunlin.Studies;
using Microsoft.Data.Sqlite;

namespace Dunlin.Cli.Tests;

/// <summary>The fixtures are stores as users of format 1 have them. They are never made again.</summary>
public sealed class FormatTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public FormatTests()
    {
        foreach (var file in new DirectoryInfo(Repository.PathOf("tests/Cli.Tests/Fixtures/format-1")).GetFiles())
            file.CopyTo(_folder[file.Name]);
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("finished")]
    [InlineData("front")]
    public async Task A_finished_study_of_format_1_opens_whole(string name)
    {
        Place(name);
        var expected = JsonNode.Parse(await File.ReadAllTextAsync(_folder[$"{name}.json"]))!["results"]!.ToJsonString();
        Assert.Equal((expected, 0), await Run(name, "old"));
    }

    [Fact]
    public async Task A_study_of_format_1_goes_on_from_the_middle_and_pays_for_nothing_twice()
    {
        Place("mid-run");
        var stored = Evaluations("old");
        Assert.Equal(62, stored.Count);

        var resumed = await Run("mid-run", "old");
        var fresh = await Run("mid-run", "new");
        Assert.Equal(fresh.Results, resumed.Results);

        // A point that was simulated again would have another duration.
        var all = Evaluations("old");
        Assert.Empty(stored.Select(Timed).Except(all.Select(Timed)));
        Assert.Equal(Evaluations("new").Select(PointOf).ToHashSet(), all.Select(PointOf).ToHashSet());
        var added = all.ExceptBy(stored.Select(PointOf), PointOf).ToList();
        var failures = added.Count(evaluation => evaluation.Outcome.Failure is not null);
        Assert.InRange(resumed.Calls - added.Count, 0, Call.MostExtraCalls(failures));

        static (double X, double Y) PointOf(StoredEvaluation evaluation) => (evaluation.Point[0], evaluation.Point[1]);
        static object Timed(StoredEvaluation evaluation) => (PointOf(evaluation), evaluation.Seconds);
    }

    // A run that cannot read a checkpoint starts its trial again and ends with the same result, so the test above would not notice.
    [Fact]
    public void The_checkpoints_of_format_1_restore()
    {
        Place("mid-run");
        using var stored = new StoredStudy(_folder["old"]);
        var pairings = stored.ReadStudy(mayLoadPlugins: false).Pairings;
        using var connection = new SqliteConnection($"Data Source={_folder["old/study.db"]};Pooling=false");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = "SELECT persistence_id, manifest, snapshot FROM snapshot";
        using var rows = command.ExecuteReader();
        var evaluations = new List<long>();
        while (rows.Read())
        {
            var id = rows.GetString(0).Split('-');
            var pairing = pairings.Single(candidate => candidate.Key == id[3]);
            var search = new Search(
                pairing.Problem,
                pairing.Algorithm,
                pairing.Options with
                {
                    Trial = 1,
                    Island = id[5][0] - '0',
                }
            );
            search.Restore(
                ((Checkpoint)MessageSerializer.Parse((byte[])rows.GetValue(2), rows.GetString(1))).Search.ToByteArray()
            );
            evaluations.Add(search.Evaluations);
        }

        Assert.Equal(5, evaluations.Count(count => count > 0));
    }

    private List<StoredEvaluation> Evaluations(string output)
    {
        using var stored = new StoredStudy(_folder[output]);
        var study = stored.ReadStudy(mayLoadPlugins: false);
        return [.. study.Pairings.SelectMany(stored.Evaluations(study))];
    }

    private void Place(string name) =>
        File.Move(_folder[$"{name}.db"], Path.Combine(Directory.CreateDirectory(_folder["old"]).FullName, "study.db"));

    private async Task<(string Results, int Calls)> Run(string name, string output)
    {
        var calls = _folder.Write($"{output}.calls", "");
        var ending = await DunlinProcess.Run(
            _folder.Path,
            new Dictionary<string, string> { ["CALLS"] = calls },
            "run",
            $"{name}.yaml",
            "--out",
            output,
            "--json"
        );
        return (ending.Json()["results"]!.ToJsonString(), (await File.ReadAllLinesAsync(calls)).Length);
    }
}
