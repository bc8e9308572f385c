namespace Termwise.Data.Hdf5;

/// <summary>What a name in a group leads to: an address, or a path in this file or in another.</summary>
internal sealed record Link(long Address, string? Path = null, string? File = null);

/// <summary>Reads the members of a group, in any of the three ways that it may keep them.</summary>
internal static class Links
{
    private const int Hard = 0, Soft = 1, External = 64;

    public static Dictionary<string, Link> Of(ObjectHeader group)
    {
        var links = new Dictionary<string, Link>();
        var inHeap = group.Find(Message.LinkInfo) is { } info ? InHeap(info) : [];
        var all = group.Find(Message.SymbolTable) is { } table
            ? InSymbolTable(table)
            : group.All(Message.Link).Concat(inHeap).Select(Parse);
        foreach (var (name, link) in all)
        {
            if (!links.TryAdd(name, link))
            {
                throw Volume.Damaged($"a group has two members called '{name}'");
            }
        }

        return links;
    }

    private static IEnumerable<(string, Link)> InSymbolTable(Block table)
    {
        const int SoftEntry = 2;
        var (volume, tree) = (table.Volume, table.Address());
        var heap = volume.Read(table.Address(), 8 + 2 * volume.LengthSize + volume.AddressSize, "HEAP"u8);
        heap.Skip(4);
        var (size, _, address) = (heap.Length(), heap.Length(), heap.Address());
        var names = volume.Read(address, size);
        string Text(long offset)
        {
            var rest = names;
            rest.Skip(offset);
            return rest.Text();
        }

        var entrySize = volume.LengthSize + volume.AddressSize + 24;
        foreach (var (_, node) in BTrees.Children(volume, tree, volume.LengthSize))
        {
            var head = volume.Read(node, 8, "SNOD"u8);
            head.Skip(2);
            var entries = volume.Read(node + 8, head.Short() * entrySize);
            while (entries.Rest.Count > 0)
            {
                var entry = entries.Part(entrySize);
                var (name, target, kind, _) = (Text(entry.Length()), entry.Address(), entry.Whole(4), entry.Whole(4));
                yield return (name, new(target, kind == SoftEntry ? Text(entry.Whole(4)) : null));
            }
        }
    }

    /// <summary>A record is the hash of the name, and then the identifier.</summary>
    private static IEnumerable<Block> InHeap(Block info) => FractalHeap.Indexed(info, counterSize: 8).Select(member =>
    {
        member.Record.Skip(4);
        return member.Heap.Find(member.Record) ?? throw Volume.Unknown("a name of several kilobytes");
    });

    private static (string, Link) Parse(Block message)
    {
        var (_, flags) = (message.Version("a link", 1, 1), message.Byte());
        var kind = (flags & 8) != 0 ? message.Byte() : Hard;
        var (hasOrder, hasCharacterSet) = ((flags & 4) != 0, (flags & 16) != 0);
        message.Skip((hasOrder ? 8 : 0) + (hasCharacterSet ? 1 : 0));
        var name = message.Part(message.Whole(1 << (flags & 3))).Text();
        if (kind == Hard)
        {
            return (name, new(message.Address()));
        }

        var target = message.Part(message.Short());
        target.Skip(kind == External ? 1 : 0);
        var file = kind == External ? target.Text()
            : kind == Soft ? null
            : throw Volume.Unknown($"links of kind {kind}");
        return (name, new(Block.Undefined, target.Text(), file));
    }
}
