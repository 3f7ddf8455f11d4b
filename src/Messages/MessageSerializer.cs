using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using Google.Protobuf;

namespace Dunlin.Messages;

/// <summary>Serialises every message of the wire and the journal, under its name.</summary>
internal sealed class MessageSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    // Found by type: protobuf's descriptors would add a tenth of a second to every start.
    private static readonly Dictionary<string, Type> ByName = typeof(MessageSerializer).Assembly.GetTypes()
        .Where(type => type.IsAssignableTo(typeof(IMessage))).ToDictionary(type => type.Name);

    public static IEnumerable<Type> Types => ByName.Values;

    /// <summary>Stored with every event, so it never changes.</summary>
    public override int Identifier => 7301;

    public override string Manifest(object o) => o.GetType().Name;

    public override byte[] ToBinary(object obj) => ((IMessage)obj).ToByteArray();

    public override object FromBinary(byte[] bytes, string manifest) => Parse(bytes, manifest);

    public static IMessage Parse(byte[] bytes, string manifest)
    {
        if (!ByName.TryGetValue(manifest, out var type))
            throw new SerializationException($"'{manifest}' is not a message of this version of Dunlin");
        var message = (IMessage)Activator.CreateInstance(type)!;
        try
        {
            message.MergeFrom(bytes);
            return message;
        }
        catch (InvalidProtocolBufferException) when (message is Checkpoint)
        {
            // A trial can be run again, so a damaged checkpoint must not stop its swarm from recovering.
            return new Checkpoint();
        }
    }
}
