namespace Termwise.Data.Hdf5;

/// <summary>The kinds of message that matter here, by their numbers in the format.</summary>
internal enum Message
{
    Dataspace = 1,
    LinkInfo = 2,
    Datatype = 3,
    OldFillValue = 4,
    FillValue = 5,
    Link = 6,
    ExternalFiles = 7,
    Layout = 8,
    GroupInfo = 10,
    Filters = 11,
    Attribute = 12,
    SharedTable = 15,
    Continuation = 16,
    SymbolTable = 17,
    AttributeInfo = 21,
}

/// <summary>A group, a dataset or a named type, as the messages that describe it.</summary>
internal sealed class ObjectHeader
{
    /// <summary>The flag of a message that only says where the message is.</summary>
    public const int SharedFlag = 2;

    private readonly List<(Message Kind, int Flags, Block Body)> messages = [];

    public ObjectHeader(Volume volume, long address)
    {
        Volume = volume;
        var start = volume.Read(address, 6);
        var isOld = start.Rest[0] == 1;
        var flags = isOld ? 0 : start.Rest[5];
        AddMessages(isOld ? FirstOldBlock(address) : FirstBlock(address, flags), isOld, flags);
        var seen = new HashSet<long>();
        for (var index = 0; index < messages.Count; index++)
        {
            if (messages[index] is (Message.Continuation, _, var body))
            {
                var (next, size) = (Volume.Visit(seen, body.Address()), body.Length());
                var block = isOld ? volume.Read(next, size) : volume.ReadChecked(next, size - Checksum.Size, "OCHK"u8);
                AddMessages(block, isOld, flags);
            }
        }
    }

    public Volume Volume { get; }

    public bool IsDataset => Has(Message.Layout);

    public bool IsGroup => Has(Message.SymbolTable) || Has(Message.LinkInfo);

    public Dictionary<string, Link> Links => field ??= Hdf5.Links.Of(this);

    public Dictionary<string, Attribute> Attributes => field ??= Attribute.AllOf(this);

    public bool Has(Message kind) => messages.Exists(message => message.Kind == kind);

    public IEnumerable<Block> All(Message kind) =>
        messages.Where(message => message.Kind == kind)
            .Select(message => (message.Flags & SharedFlag) == 0 ? message.Body : Shared(message.Body, kind));

    public Block? Find(Message kind) => Has(kind) ? All(kind).First() : null;

    public Block Get(Message kind) => Find(kind) ?? throw Missing(kind);

    /// <summary>A message that is kept in another object's header, or in a heap for the whole file.</summary>
    public static Block Shared(Block pointer, Message kind)
    {
        const int InHeap = 1;
        var (volume, version, place) = (pointer.Volume, pointer.Version("a shared message", 1, 3), pointer.Byte());
        pointer.Skip(version == 1 ? 6 + volume.LengthSize : 0);
        return version == 3 && place == InHeap
            ? InSharedHeap(pointer, kind) ?? throw Missing(kind)
            : volume.ObjectAt(pointer.Address()).Own(kind);
    }

    public static Block? InSharedHeap(Block id, Message kind)
    {
        var volume = id.Volume;
        var table = volume.ObjectAt(volume.Extension).Own(Message.SharedTable);
        var (_, address, count) = (table.Byte(), table.Address(), table.Byte());
        var size = Volume.SignatureSize + count * (14 + 2 * volume.AddressSize);
        var indexes = volume.ReadChecked(address, size, "SMTB"u8);
        while (true)
        {
            var (_, kinds) = (indexes.Short(), indexes.Short());
            indexes.Skip(10 + volume.AddressSize);
            var heap = indexes.Address();
            if ((kinds >> (int)kind & 1) == 1)
            {
                return new FractalHeap(volume, heap).Find(id);
            }
        }
    }

    private static InvalidDataException Missing(Message kind) => Volume.Damaged($"an object lacks its {kind} message");

    private Block Own(Message kind) =>
        messages.FindIndex(message => message.Kind == kind && (message.Flags & SharedFlag) == 0) is >= 0 and var index
            ? messages[index].Body
            : throw Missing(kind);

    private Block FirstOldBlock(long address) => Volume.Read(address + 16, Volume.Read(address + 8, 4).Whole(4));

    private Block FirstBlock(long address, int flags)
    {
        var (hasTimes, hasThresholds, sizeBytes) = ((flags & 0x20) != 0, (flags & 0x10) != 0, 1 << (flags & 3));
        var prefix = 6 + (hasTimes ? 16 : 0) + (hasThresholds ? 4 : 0);
        var size = Volume.Read(address + prefix, sizeBytes).Whole(sizeBytes);
        var block = Volume.ReadChecked(address, prefix + sizeBytes + size, "OHDR"u8);
        block.Version("an object header", 2, 2);
        block.Skip(prefix + sizeBytes - Volume.SignatureSize - 1);
        return block;
    }

    private void AddMessages(Block block, bool isOld, int headerFlags)
    {
        var tracksOrder = (headerFlags & 4) != 0;
        var (kindSize, padding) = isOld ? (2, 3) : (1, tracksOrder ? 2 : 0);
        while (block.Rest.Count >= kindSize + 3 + padding)
        {
            var (kind, size, flags) = ((Message)block.Whole(kindSize), block.Short(), block.Byte());
            block.Skip(padding);
            messages.Add((kind, flags, block.Part(size)));
        }
    }
}
