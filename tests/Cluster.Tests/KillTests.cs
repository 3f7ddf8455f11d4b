using Xunit.Abstractions;

namespace Dunlin.Cluster.Tests;

public class KillTests(ITestOutputHelper output)
{
    [SkippableFact]
    public async Task Killing_half_of_the_members_and_then_all_changes_no_result()
    {
        await using var cluster = new ProcessCluster(output);
        var members = await cluster.Form(seeds: 2, nodes: 2);

        // The half with the lowest address dies, so the resolver stops the survivors, which must form again.
        var study = await WatchedStudy.InFlight(cluster, "half");
        Array.ForEach([members[0], members[2]], member => member.Kill());
        await study.Finishes();
        await cluster.UntilMembersAre(members[1], members[3]);

        study = await WatchedStudy.InFlight(cluster, "everything");
        Array.ForEach([members[1], members[3]], member => member.Kill());
        members[0].Start();

        // Asking for the study would wake it. Evaluations show that it came back by itself.
        await cluster.Until("the study runs again unasked", () => cluster.HasEvaluated(members[0]));
        await study.Finishes();
    }
}
