using System.Net;
using System.Text.Json.Nodes;
using Dunlin.Messages;
using Dunlin.Node;
using Dunlin.Studies;
using static Dunlin.Seed.Tests.TestSeed;

namespace Dunlin.Seed.Tests;

public sealed class StoredWorkRouteTests(TestSeed seed) : IClassFixture<TestSeed>, IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly SeedClient _client = new(new([seed.Url]));

    private string[] Calls => File.ReadAllLines(_folder["calls"]);

    public void Dispose()
    {
        _client.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task A_running_study_is_listed_exported_and_mirrored_and_its_edit_shares_its_evaluations()
    {
        Allow(calls: 7);
        var study = Study("shared", evaluations: 12);
        var first = await _client.SubmitAsync(study, retriesFailures: false, default);
        await Processes.Until(() => File.Exists(_folder["held"]), "the simulations did not start");

        var page = await JsonAsync(seed.Http.GetAsync($"/api/studies/{first.Id}/evaluations?limit=5"));
        var rest = await JsonAsync(seed.Http.GetAsync($"/api/studies/{first.Id}/evaluations?after={page["next"]}"));
        var rows = page["evaluations"]!.AsArray().Concat(rest["evaluations"]!.AsArray()).ToList();
        Assert.Equal([.. Enumerable.Repeat("done", 7), "running"], rows.Select(row => (string?)row!["state"]));
        Assert.All(rows.SkipLast(1), row => Assert.Equal((double)row!["x"]!["x"]!, (double)row["value"]!));
        await JsonAsync(seed.Http.GetAsync($"/api/studies/{first.Id}/evaluations?limit=0"), HttpStatusCode.BadRequest);

        await new FolderMirror(_client, study, _folder["out"]).UpdateAsync(
            await _client.StatusAsync(first.Id, default),
            default
        );
        Assert.Equal(
            await seed.Http.GetStringAsync($"/api/studies/{first.Id}/export/evaluations"),
            Exported(_folder["out"])
        );
        Assert.Equal(8, Exported(_folder["out"]).Count('\n'));

        var edited = await _client.SubmitAsync(Study("shared", evaluations: 16), retriesFailures: false, default);
        Assert.EndsWith($"'dunlin cancel {first.Id}' ends it.", Assert.Single(edited.Notices!).Text);
        Allow(calls: 1000);
        await Finished(first);
        var standing = Assert.Single((await Finished(edited)).Standings!);
        Assert.Equal(Calls.Distinct(), Calls);
        Assert.Equal((16, (double?)standing.X!["x"]), (standing.Evaluations, standing.Best));
        Assert.Equal(Calls.Length, (await _client.TallyAsync(edited.Id, after: 0, default)).Evaluations);
    }

    [Fact]
    public async Task A_noisy_studys_evaluations_are_listed_with_their_seeds()
    {
        var study = await Run(
            Read(
                "{name: noisy, problem: {command: [echo, '{seed}'], noisy: true, variables: {x: [0, 1]}}, algorithm: {use: random, particles: 4}, stop: {evaluations: 8}}"
            )
        );
        var rows = (await JsonAsync(seed.Http.GetAsync($"/api/studies/{study.Id}/evaluations")))[
            "evaluations"
        ]!.AsArray();
        Assert.Equal(8, rows.Select(row => (int)row!["seed"]!).Distinct().Count());
        Assert.All(rows, row => Assert.Equal((double)row!["seed"]!, (double)row["value"]!));
    }

    [Fact]
    public async Task Another_study_shares_outcomes_until_one_starts_afresh()
    {
        Allow(calls: 1000);
        var first = await Run(Study("one", evaluations: 4));
        var second = await Run(Study("two", evaluations: 4));
        Assert.Equal(new(4, 0, 0), await _client.TallyAsync(second.Id, after: 0, default) with { Last = 0 });

        // Deleting the study that paid takes nothing from the other.
        await _client.DeleteAsync(first.Id, default);
        Assert.Equal(4, (await StoredPages(second.Id)).Sum(page => page.Evaluations?.Evaluations.Count));
        await Run(Study("three", evaluations: 4));
        Assert.Equal(4, Calls.Length);

        await Run(Study("one", evaluations: 4));
        Assert.Equal(8, Calls.Length);
    }

    private static string Exported(string folder)
    {
        using var stored = new StoredStudy(folder);
        using var table = new MemoryStream();
        var study = stored.ReadStudy(mayLoadPlugins: false);
        ExportFormats.WriteEvaluations(study, stored.Evaluations(study), table);
        return System.Text.Encoding.UTF8.GetString(table.ToArray());
    }

    private void Allow(int calls)
    {
        File.AppendAllText(_folder["calls"], "");
        File.Move(_folder.Write("next", $"{calls}"), _folder["allowed"], overwrite: true);
    }

    private Study Study(string name, int evaluations)
    {
        // It is slow enough that each point has a lease to itself.
        var script =
            """cd "$0"; sleep 0.01; until [ $(wc -l < calls) -lt $(cat allowed) ]; do touch held; sleep 0.05; done; echo $1 >> calls; echo $1""";
        var problem = new JsonObject
        {
            ["command"] = new JsonArray("sh", "-c", script, _folder.Path, "{x}"),
            ["variables"] = new JsonObject { ["x"] = new JsonArray(-1000, 1000) },
        };
        return Read(
            $"{{name: {name}, problem: {problem.ToJsonString()}, algorithm: {{use: random, particles: 4}}, stop: {{evaluations: {evaluations}}}}}"
        );
    }

    private async Task<StudySummary> Run(Study study) =>
        await Finished(await _client.SubmitAsync(study, retriesFailures: false, default));

    private async Task<StudySummary> Finished(StudySummary study)
    {
        var ended = await _client
            .FollowAsync(study, _ => Task.CompletedTask, default)
            .WaitAsync(TimeSpan.FromMinutes(2));
        Assert.Equal("finished", ended.State);
        return ended;
    }

    private async Task<List<StudyPage>> StoredPages(string id)
    {
        using var reply = new MemoryStream(await seed.Http.GetByteArrayAsync($"/api/studies/{id}/trials"));
        List<StudyPage> pages = [];
        while (reply.Position < reply.Length)
            pages.Add(StudyPage.Parser.ParseDelimitedFrom(reply));
        return pages;
    }
}
