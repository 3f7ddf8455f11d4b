using Akka.Actor;
using Akka.Event;

namespace Dunlin.Node;

/// <summary>An actor's timer.</summary>
internal sealed class Tick : INoSerializationVerificationNeeded, IDeadLetterSuppression
{
    public static Tick Instance { get; } = new();
}

/// <summary>Asks an entity to stop because its member is leaving, or its shard is moving.</summary>
internal sealed class HandOver : INoSerializationVerificationNeeded
{
    public static HandOver Instance { get; } = new();
}
