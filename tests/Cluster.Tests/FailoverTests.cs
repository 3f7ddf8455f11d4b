using Xunit.Abstractions;

namespace Dunlin.Cluster.Tests;

public class FailoverTests(ITestOutputHelper output)
{
    [SkippableFact]
    public async Task Killing_a_node_the_oldest_seed_and_the_client_changes_no_result()
    {
        await using var cluster = new ProcessCluster(output);
        var members = await cluster.Form(seeds: 2, nodes: 2);

        var study = await WatchedStudy.InFlight(cluster, "node", Workload.Islands);
        members[3].Kill();
        await study.Finishes();
        await cluster.UntilMembersAre(members[..3]);

        // Attaching resumes the study. One client dies with the seed that it follows; the other moves to the next seed.
        study = await WatchedStudy.Submit(cluster, "oldest");
        await study.Pause();
        using var killed = study.Attach();
        await study.UntilEveryMemberWorks();
        await study.Pause();
        using var survivor = study.Attach();
        await study.UntilEveryMemberWorks();
        killed.Kill();
        members[0].Kill();
        await study.Finishes();
        var alone = await study.Workload.Alone();
        Assert.Equal(alone, (await survivor.Ended()).Json()["results"]!.ToJsonString());
        using var again = study.Attach();
        Assert.Equal(alone, (await again.Ended()).Json()["results"]!.ToJsonString());
        await cluster.UntilMembersAre(members[1], members[2]);
    }
}
