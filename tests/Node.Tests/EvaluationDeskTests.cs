using Akka.Actor;
using Akka.TestKit.Xunit2;
using Dunlin.Messages;

namespace Dunlin.Node.Tests;

public sealed class EvaluationDeskTests() : TestKit("akka.test.single-expect-default = 60s")
{
    [Fact]
    public void The_work_fails_once_the_last_able_member_is_gone()
    {
        var node = new NodeServices(new() { Pulse = TimeSpan.FromMilliseconds(30) });
        node.Roster.Members = [new("unable", Slots: 1), new("able", Slots: 1) { Status = "unreachable" }];
        var problem = Studies.Read("problem: {builtin: sphere}").Pairings[0].Problem;
        var desk = ChildActorOf(
            EntityKind.Entity(() => new EvaluationDesk(new(), problem, needsPrograms: true, new(1, [], true, 0), node))
        );
        desk.Tell(new WorkRefused { Seat = "unable", Reason = "no solver" });

        // The answer comes first, so the refusal alone has failed nothing.
        desk.Tell(new PullWork { Seat = "unable" });
        ExpectMsg<WorkGiven>();
        node.Roster.Members = [node.Roster.Members[0]];
        Assert.Equal("no solver", ExpectMsg<Status.Failure>().Cause.Message);
    }
}
