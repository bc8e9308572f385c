namespace Termwise.Data.Hdf5;

/// <summary>Walks both kinds of B-tree from end to end, so their keys need no comparing.</summary>
internal static class BTrees
{
    /// <summary>A signature, a version and a type.</summary>
    private const int NodePrefix = 6;

    private const int MaxDepth = 64;

    /// <summary>What the leaves of a version 1 tree point to, each with the key before it.</summary>
    public static IEnumerable<(Block Key, long Address)> Children(Volume volume, long root, int keySize)
    {
        var (nodes, seen) = (new Queue<long>([root]), new HashSet<long>());
        while (nodes.TryDequeue(out var address))
        {
            var head = volume.Read(Volume.Visit(seen, address), 8, "TREE"u8);
            var (_, level, count) = (head.Byte(), head.Byte(), head.Short());
            var entries = volume.Read(address + 8 + 2 * volume.AddressSize, count * (keySize + volume.AddressSize));
            while (entries.Rest.Count > 0)
            {
                var (key, child) = (entries.Part(keySize), entries.Address());
                if (level > 0)
                {
                    nodes.Enqueue(child);
                }
                else
                {
                    yield return (key, child);
                }
            }
        }
    }

    /// <summary>The records of a version 2 tree.</summary>
    public static IEnumerable<Block> Records(Volume volume, long address)
    {
        var head = volume.ReadChecked(address, 18 + volume.AddressSize + volume.LengthSize, "BTHD"u8);
        head.Skip(2);
        var (nodeSize, recordSize, depth, _) = (head.Whole(4), head.Short(), head.Short(), head.Short());
        if (recordSize == 0 || depth > MaxDepth)
        {
            throw Volume.Damaged("an index has an impossible form");
        }

        var (countSize, pointerSizes) = PointerSizes(volume, nodeSize, recordSize, depth);
        var (nodes, seen) = (new Queue<(long Address, long Count, int Depth)>(), new HashSet<long>());
        nodes.Enqueue((head.Address(), head.Short(), depth));
        while (nodes.TryDequeue(out var node) && node.Address != Block.Undefined)
        {
            var pointerSize = pointerSizes[node.Depth];
            var block = volume.ReadChecked(
                Volume.Visit(seen, node.Address),
                NodePrefix + node.Count * recordSize + (node.Count + 1) * pointerSize,
                node.Depth > 0 ? "BTIN"u8 : "BTLF"u8);
            block.Skip(2);
            for (var index = 0; index < node.Count; index++)
            {
                yield return block.Part(recordSize);
            }

            while (block.Rest.Count > 0)
            {
                var pointer = block.Part(pointerSize);
                nodes.Enqueue((pointer.Address(), pointer.Whole(countSize), node.Depth - 1));
            }
        }
    }

    /// <summary>A pointer counts the records in its child and below it, in fields as wide as those can get.</summary>
    private static (int CountSize, int[] ByDepth) PointerSizes(Volume volume, long nodeSize, int recordSize, int depth)
    {
        var room = nodeSize - NodePrefix - Checksum.Size;
        var (most, sizes) = (Math.Max(0, room / recordSize), new int[depth + 1]);
        var countSize = Block.SizeFor(most);
        for (var level = 1; level <= depth; level++)
        {
            sizes[level] = volume.AddressSize + countSize + (level > 1 ? Block.SizeFor(most) : 0);
            var own = (room - sizes[level]) / (recordSize + sizes[level]);
            most = (own + 1) * most + own;
        }

        return (countSize, sizes);
    }
}
