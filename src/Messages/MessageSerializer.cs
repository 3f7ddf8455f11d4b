using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using Google.Protobuf;

namespace Dunlin.Messages;

/// <summary>Serialises every message of the wire and the journal, under its name: its protobuf bytes, and then their checksum.</summary>
internal sealed class MessageSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    // Found by type: protobuf's descriptors would add a tenth of a second to every start.
    private static readonly Dictionary<string, Type> ByName = typeof(MessageSerializer)
        .Assembly.GetTypes()
        .Where(type => type.IsAssignableTo(typeof(IMessage)))
        .ToDictionary(type => type.Name);

    public static IEnumerable<Type> Types => ByName.Values;

    /// <summary>Stored with every event, so it never changes.</summary>
    public override int Identifier => 7301;

    public override string Manifest(object o) => o.GetType().Name;

    public override byte[] ToBinary(object obj) => Write((IMessage)obj);

    public static byte[] Write(IMessage message)
    {
        var bytes = new byte[message.CalculateSize() + sizeof(uint)];
        var content = bytes.AsSpan(..^sizeof(uint));
        message.WriteTo(content);
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(content.Length), Checksum(content));
        return bytes;
    }

    public override object FromBinary(byte[] bytes, string manifest) => Parse(bytes, manifest);

    /// <exception cref="SerializationException">The bytes are damaged.</exception>
    public static T Parse<T>(ReadOnlySpan<byte> bytes)
        where T : IMessage, new() => (T)Merge(new T(), bytes);

    /// <exception cref="SerializationException">The bytes or their name are damaged.</exception>
    public static IMessage Parse(ReadOnlySpan<byte> bytes, string manifest)
    {
        if (!ByName.TryGetValue(manifest, out var type))
            throw new SerializationException($"'{manifest}' is not a message of this version of Dunlin");
        return Merge((IMessage)Activator.CreateInstance(type)!, bytes);
    }

    private static IMessage Merge(IMessage message, ReadOnlySpan<byte> bytes)
    {
        if (
            bytes.Length >= sizeof(uint)
            && BinaryPrimitives.ReadUInt32LittleEndian(bytes[^sizeof(uint)..]) == Checksum(bytes[..^sizeof(uint)])
        )
            message.MergeFrom(bytes[..^sizeof(uint)]);
        else if (message is not Checkpoint)
            throw new SerializationException($"a {message.GetType().Name} record does not match its checksum");

        // A trial can be run again, so a damaged checkpoint is only an empty one, which does not stop its swarm from recovering.
        return message;
    }

    // CRC-32C. Neither database checks its values by default, and a flipped bit in a number would pass for a result.
    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var sum = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
            sum = BitOperations.Crc32C(sum, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        foreach (var last in bytes)
            sum = BitOperations.Crc32C(sum, last);
        return ~sum;
    }
}
