using Akka.Actor;

namespace Dunlin.Node;

/// <summary>Stands in for a shard region on one machine: it starts an entity when a message names it.</summary>
internal sealed class EntityParent(EntityKind kind, NodeServices node) : UntypedActor
{
    protected override void OnReceive(object message)
    {
        if (kind.IdOf(message) is not { } id)
        {
            Unhandled(message);
            return;
        }

        var entity = Context.Child(id);
        (entity.IsNobody() ? Context.ActorOf(kind.Props(id, node), id) : entity).Forward(message);
    }
}
