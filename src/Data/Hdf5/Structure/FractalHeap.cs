using System.Numerics;

namespace Termwise.Data.Hdf5;

/// <summary>Where an object with many links or attributes keeps them: a table of blocks that double in size.</summary>
internal sealed class FractalHeap
{
    private const int Managed = 0, Tiny = 2;

    private readonly Dictionary<long, Block> blocks = [];
    private readonly Volume volume;
    private readonly bool hasChecksums;
    private readonly int width, rootRows, offsetSize, lengthSize;
    private readonly long firstSize, greatestSize, root;

    public FractalHeap(Volume volume, long address)
    {
        this.volume = volume;
        if (volume.Read(address + 7, 2).Short() != 0)
        {
            throw Volume.Unknown("a compressed group");
        }

        var head = volume.ReadChecked(address, 22 + 12 * volume.LengthSize + 3 * volume.AddressSize, "FRHP"u8);
        head.Skip(5);
        hasChecksums = (head.Byte() & 2) != 0;
        var greatestObject = head.Whole(4);
        head.Skip(10 * volume.LengthSize + 2 * volume.AddressSize);
        (width, firstSize, greatestSize) = (head.Short(), head.Length(), head.Length());
        (offsetSize, _, root, rootRows) = ((head.Short() + 7) / 8, head.Short(), head.Address(), head.Short());
        lengthSize = Math.Min((Log2(greatestSize) + 7) / 8, Block.SizeFor(greatestObject));
        if (width == 0 || firstSize is < 1 or > int.MaxValue || Log2(firstSize * width) + rootRows > 62)
        {
            throw Volume.Damaged("a heap has an impossible form");
        }
    }

    /// <summary>A signature, a version, the heap's address and the block's offset.</summary>
    private int Prefix => Volume.SignatureSize + 1 + volume.AddressSize + offsetSize;

    /// <summary>The records of the index by name that a group's or an attribute's info message points to.</summary>
    /// <param name="info">The message, which has no heap while the members are few.</param>
    /// <param name="counterSize">The bytes of its count of members, if it tracks their order.</param>
    public static IEnumerable<(FractalHeap Heap, Block Record)> Indexed(Block info, int counterSize)
    {
        var (_, tracksOrder) = (info.Byte(), (info.Byte() & 1) != 0);
        info.Skip(tracksOrder ? counterSize : 0);
        var (address, tree) = (info.Address(), info.Address());
        var heap = address == Block.Undefined ? null : new FractalHeap(info.Volume, address);
        return heap is null ? [] : BTrees.Records(info.Volume, tree).Select(record => (heap, record));
    }

    /// <summary>The object that an identifier names, or null for one of many kilobytes, which is kept apart.</summary>
    public Block? Find(Block id)
    {
        var (kind, tinyLength) = Math.DivRem(id.Byte(), 16);
        if (kind != Managed)
        {
            return kind == Tiny ? id.Part(tinyLength + 1) : null;
        }

        var (offset, length) = (id.Whole(offsetSize), id.Whole(lengthSize));
        var (address, size, rows) = (root, firstSize, rootRows);
        while (rows > 0)
        {
            var row = offset < firstSize * width ? 0 : Log2(offset / (firstSize * width)) + 1;
            size = offset >= 0 && row < rows
                ? firstSize << Math.Max(0, row - 1)
                : throw Volume.Damaged("an object lies outside its heap");
            (var column, offset) = Math.DivRem(offset - (row == 0 ? 0 : size * width), size);
            var table = Table(address, rows);
            table.Skip((row * width + column) * volume.AddressSize);
            (address, rows) = (table.Address(), size <= greatestSize ? 0 : Log2(size) - Log2(firstSize * width) + 1);
        }

        var block = Leaf(address, size);
        block.Skip(offset);
        return block.Part(length);
    }

    private static int Log2(long value) => BitOperations.Log2((ulong)value);

    private Block Table(long address, int rows)
    {
        if (!blocks.TryGetValue(address, out var table))
        {
            table = volume.ReadChecked(address, Prefix + rows * width * volume.AddressSize, "FHIB"u8);
            table.Skip(Prefix - Volume.SignatureSize);
            blocks[address] = table;
        }

        return table;
    }

    /// <summary>The checksum stands inside the block, and counts as zeros.</summary>
    private Block Leaf(long address, long size)
    {
        if (!blocks.TryGetValue(address, out var block))
        {
            var fields = block = volume.Read(address, size);
            if (hasChecksums)
            {
                fields.Skip(Prefix);
                var checksum = fields.Whole(Checksum.Size);
                block.Rest.AsSpan(Prefix, Checksum.Size).Clear();
                Volume.Verify(block.Rest, checksum, address);
            }

            blocks[address] = block;
        }

        return block;
    }
}
