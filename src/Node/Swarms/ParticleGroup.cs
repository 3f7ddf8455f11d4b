using Akka.Actor;

namespace Dunlin.Node;

/// <summary>
/// Moves and evaluates particles on the slots' threads. Groups are a swarm's children, so they share its process and
/// work on its memory in place: a message lends a range of particles, and the reply gives it back.
/// </summary>
internal sealed class ParticleGroup : ReceiveActor
{
    public ParticleGroup()
    {
        Receive<TakeTurn>(turn => Reply(() => turn.Run.Take(turn.Orders)));
        Receive<Advance>(range =>
            Reply(() =>
            {
                range.Run.Advance(range.FromBlock, range.ToBlock);
                return range;
            })
        );
    }

    /// <param name="isCostly">Whether workers do all evaluations, so that the group only proposes points and needs no slot.</param>
    public static Props Props(bool isCostly) =>
        Akka
            .Actor.Props.Create(() => new ParticleGroup())
            .WithDispatcher(isCostly ? NodeConfiguration.ProposalsDispatcher : NodeConfiguration.SlotsDispatcher);

    private void Reply(Func<object> work)
    {
        try
        {
            Sender.Tell(work());
        }
        catch (Exception error)
        {
            Sender.Tell(new Status.Failure(error));
        }
    }

    /// <summary>Run the whole swarm for a while. Answered with a <see cref="Turn"/>.</summary>
    internal sealed record TakeTurn(JobRun Run, Orders Orders);

    /// <summary>Move and evaluate some blocks of the open batch. Answered with itself.</summary>
    internal sealed record Advance(JobRun Run, int FromBlock, int ToBlock);
}
