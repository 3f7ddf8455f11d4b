using System.Runtime.Serialization;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Dunlin.Messages.Tests;

public class MessageSerializerTests
{
    private static readonly MessageSerializer Serializer = new(null!);

    public static TheoryData<string> Names => [.. MessageSerializer.Types.Select(type => type.Name)];

    [Theory, MemberData(nameof(Names))]
    public void Every_message_comes_back_with_all_of_its_fields(string name)
    {
        var message = Filled(MessageSerializer.Types.Single(type => type.Name == name));
        Assert.Equal(message, Serializer.FromBinary(Serializer.ToBinary(message), Serializer.Manifest(message)));
    }

    [Fact]
    public void Stored_bytes_keep_their_meaning()
    {
        var stored = Convert.FromHexString("0A016B12120803120C1208000000000000F83F20011807" + "C019C460");
        var expected = new TrialsFinished
        {
            Key = "k",
            Trials =
            {
                new TrialRecord
                {
                    Trial = 3,
                    Evaluations = 7,
                    Best = new() { Values = { 1.5 }, Feasible = true },
                },
            },
        };
        Assert.Equal(expected, Serializer.FromBinary(stored, "TrialsFinished"));
        Assert.Equal(7301, Serializer.Identifier);
    }

    [Fact]
    public void Only_a_checkpoint_may_be_unreadable()
    {
        byte[] damaged = [0x0A, 0xFF];
        Assert.Equal(new Checkpoint(), Serializer.FromBinary(damaged, nameof(Checkpoint)));
        Assert.Throws<SerializationException>(() => Serializer.FromBinary(damaged, nameof(TrialsFinished)));
        Assert.Throws<SerializationException>(() => Serializer.FromBinary([], "System.Diagnostics.Process"));
    }

    [Fact]
    public void Every_flipped_bit_and_every_cut_is_noticed()
    {
        var bytes = Serializer.ToBinary(Filled(typeof(TrialsFinished)));
        for (var bit = 0; bit < 8 * bytes.Length; bit++)
        {
            byte[] flipped = [.. bytes];
            flipped[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.Throws<SerializationException>(() =>
                Serializer.FromBinary(bit % 8 == 0 ? bytes[..(bit / 8)] : flipped, nameof(TrialsFinished))
            );
        }
    }

    private static IMessage Filled(Type type)
    {
        var message = (IMessage)Activator.CreateInstance(type)!;
        foreach (var field in message.Descriptor.Fields.InDeclarationOrder())
        {
            if (field.IsMap)
                ((System.Collections.IDictionary)field.Accessor.GetValue(message)).Add(
                    Sample(field.MessageType.Fields[1]),
                    Sample(field.MessageType.Fields[2])
                );
            else if (field.IsRepeated)
                ((System.Collections.IList)field.Accessor.GetValue(message)).Add(Sample(field));
            else
                field.Accessor.SetValue(message, Sample(field));
        }

        return message;
    }

    private static object Sample(FieldDescriptor field) =>
        field.FieldType switch
        {
            FieldType.Message => Filled(field.MessageType.ClrType),
            FieldType.Enum => Enum.ToObject(field.EnumType.ClrType, 1),
            FieldType.String => $"é{field.Name}",
            FieldType.Bytes => ByteString.CopyFrom(0, 1, 255),
            FieldType.Bool => true,
            FieldType.Double => -0.1 * field.FieldNumber,
            FieldType.Fixed64 => ulong.MaxValue,
            FieldType.Int64 => long.MaxValue - field.FieldNumber,
            _ => (object)field.FieldNumber,
        };
}
