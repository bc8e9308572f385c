namespace Termwise.Data.Hdf5;

/// <summary>A note on a group or a dataset. It is decoded only if it is asked for.</summary>
internal sealed class Attribute(int flags, Block type, Block space, Block data)
{
    public Datatype Type => Datatype.Parse((flags & 1) == 0 ? type : ObjectHeader.Shared(type, Message.Datatype));

    /// <summary>The values, or null if they are not numbers.</summary>
    public double[]? Numbers
    {
        get
        {
            var (rest, shape) = (data, Dataspace.Parse((flags & 2) == 0 ? space : Shared(space))?.Shape ?? [0]);
            return Type.Element is { } element ? element.Decode(rest.Bytes((long)element.BytesOf(shape))).Re : null;
        }
    }

    /// <summary>The first value, or null if it is not text.</summary>
    public string? Text
    {
        get
        {
            var rest = data;
            return Type switch
            {
                { Class: TypeClass.String, Size: var size } => rest.Part(Math.Min(size, rest.Rest.Count)).Text(),
                { Class: TypeClass.VariableLength } => InGlobalHeap(rest),
                _ => null,
            };
        }
    }

    public static Dictionary<string, Attribute> AllOf(ObjectHeader owner)
    {
        var attributes = new Dictionary<string, Attribute>();
        var inHeap = owner.Find(Message.AttributeInfo) is { } info ? InHeap(info) : [];
        foreach (var message in owner.All(Message.Attribute).Concat(inHeap))
        {
            var (name, attribute) = Parse(message);
            attributes[name] = attribute;
        }

        return attributes;
    }

    private static Block Shared(Block space) => ObjectHeader.Shared(space, Message.Dataspace);

    private static (string, Attribute) Parse(Block message)
    {
        var (version, flags) = (message.Version("an attribute", 1, 3), message.Byte());
        Block Next(int size) => message.Part(version == 1 ? (size + 7) / 8 * 8 : size);

        var (nameSize, typeSize, spaceSize) = (message.Short(), message.Short(), message.Short());
        message.Skip(version == 3 ? 1 : 0);
        return (Next(nameSize).Text(), new(version == 1 ? 0 : flags, Next(typeSize), Next(spaceSize), message));
    }

    /// <summary>Leaves out attributes of many kilobytes, since none that we ask for is one.</summary>
    private static IEnumerable<Block> InHeap(Block info) => FractalHeap.Indexed(info, counterSize: 2).Select(member =>
    {
        var (id, isShared) = (member.Record.Part(8), (member.Record.Byte() & ObjectHeader.SharedFlag) != 0);
        return isShared ? ObjectHeader.InSharedHeap(id, Message.Attribute) : member.Heap.Find(id);
    }).OfType<Block>();

    private static string InGlobalHeap(Block pointer)
    {
        var (volume, length, address, wanted) = (pointer.Volume, pointer.Whole(4), pointer.Address(), pointer.Whole(4));
        if (length == 0)
        {
            return "";
        }

        var heap = volume.Read(address, volume.Read(address + 8, volume.LengthSize).Length(), "GCOL"u8);
        heap.Skip(12);
        while (true)
        {
            var (index, _) = (heap.Short(), heap.Bytes(6));
            var size = heap.Part(8).Length();
            var content = heap.Part(size);
            if (index == wanted)
            {
                return content.Text();
            }

            heap.Skip(-size & 7);
        }
    }
}
