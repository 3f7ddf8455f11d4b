using Akka.Actor;
using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>How the plain classes of the costly path send messages. Nothing is promised about their arrival.</summary>
internal interface IPost
{
    /// <summary>Sends a message to the entity that it names.</summary>
    void Send(IMessage message);

    void SendToPool(string nodeId, IMessage message);
}

internal sealed class ActorPost(NodeServices node) : IPost
{
    public void Send(IMessage message)
    {
        var route = message switch
        {
            IForDispatcher => node.Dispatchers,
            IForSwarm => node.Swarms,
            IForStudy => node.Coordinators,
            _ => throw new ArgumentException($"a {message.GetType().Name} names no entity", nameof(message)),
        };
        route.Tell(message, ActorRefs.NoSender);
    }

    public void SendToPool(string nodeId, IMessage message)
    {
        if (node.Roster.Members.FirstOrDefault(member => member.NodeId == nodeId) is { } member)
            node.System.ActorSelection($"{member.Path}/user/{WorkerPool.Name}").Tell(message, ActorRefs.NoSender);
    }
}
