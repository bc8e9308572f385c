namespace Termwise.Data.Hdf5;

/// <summary>A chunk that was written.</summary>
/// <param name="Corner">The subscripts of its first element.</param>
/// <param name="Address">Where it is.</param>
/// <param name="Size">Its bytes in the file.</param>
/// <param name="Skipped">A bit for each filter that it did not go through.</param>
internal readonly record struct Chunk(long[] Corner, long Address, long Size, long Skipped);

/// <summary>The shape of a dataset's chunks and where they are, in any of the six kinds of index.</summary>
internal sealed class ChunkIndex
{
    private const int OldTree = 0, Single = 1, Implicit = 2, FixedArray = 3, ExtensibleArray = 4, Tree = 5;

    private readonly Volume volume;
    private readonly Dataspace space;
    private readonly int kind;
    private readonly long address;
    private readonly (long Size, long Skipped)? filteredSingle;

    /// <param name="layout">The layout message, from after its class.</param>
    /// <param name="version">The version of the message. Before 3 it has its rank first.</param>
    /// <param name="oldRank">That rank.</param>
    /// <param name="space">The shape of the dataset.</param>
    /// <param name="elementSize">The bytes of an element, which the message repeats as a last axis.</param>
    public ChunkIndex(Block layout, int version, int oldRank, Dataspace space, int elementSize)
    {
        (volume, this.space) = (layout.Volume, space);
        var flags = version < 4 ? 0 : layout.Byte();
        var rank = version < 3 ? oldRank : layout.Byte();
        address = version < 4 ? layout.Address() : Block.Undefined;
        var lengths = layout.Wholes(rank, version < 4 ? 4 : layout.Byte());
        Shape = rank > 1 && rank == space.Shape.Length + 1 && lengths[^1] == elementSize
            ? Shapes.Admit(lengths[..^1])
            : throw Volume.Damaged("the chunks do not fit their dataset");
        (Size, FiltersEdges) = ((long)Shapes.Count(Shape) * elementSize, (flags & 1) == 0);
        if (version >= 4)
        {
            kind = layout.Version("a chunk index", Single, Tree);
            filteredSingle = kind == Single && (flags & 2) != 0 ? (layout.Length(), layout.Whole(4)) : null;
            layout.Skip(kind switch { FixedArray => 1, ExtensibleArray => 5, Tree => 6, _ => 0 });
            address = layout.Address();
        }
    }

    public int[] Shape { get; }

    /// <summary>The bytes of a chunk before its filters.</summary>
    public long Size { get; }

    /// <summary>Whether a chunk that reaches past the dataset goes through the filters too.</summary>
    public bool FiltersEdges { get; }

    public IEnumerable<Chunk> Chunks() => (address == Block.Undefined ? [] : kind switch
    {
        OldTree => BTrees.Children(volume, address, 16 + 8 * Shape.Length).Select(FromKey),
        Single => [new(new long[Shape.Length], address, filteredSingle?.Size ?? Size, filteredSingle?.Skipped ?? 0)],
        Implicit => InARow(),
        FixedArray => ChunkArrays.Fixed(volume, address).Select(FromEntry),
        ExtensibleArray => ChunkArrays.Extensible(volume, address).Select(FromEntry),
        _ => BTrees.Records(volume, address).Select(FromRecord),
    }).Where(chunk => chunk.Address != Block.Undefined);

    private Chunk FromKey((Block Key, long Address) child)
    {
        var (size, skipped, corner) = (child.Key.Whole(4), child.Key.Whole(4), child.Key.Wholes(Shape.Length, 8));
        return corner.Zip(Shape).All(axis => axis.First % axis.Second == 0)
            ? new(corner, child.Address, size, skipped)
            : throw Volume.Damaged("a chunk is out of its place");
    }

    private Chunk FromEntry((long Number, Block Entry) numbered) => Locate(numbered.Entry, CornerOf(numbered.Number));

    private Chunk FromRecord(Block record)
    {
        var entry = record.Part(record.Rest.Count - 8 * Shape.Length);
        return Locate(entry, [.. record.Wholes(Shape.Length, 8).Zip(Shape, (place, length) => place * length)]);
    }

    /// <summary>With filters, a size and a mask follow the address. The size's width differs among versions.</summary>
    private Chunk Locate(Block entry, long[] corner)
    {
        var at = entry.Address();
        return entry.Rest.Count == 0
            ? new(corner, at, Size, 0)
            : new(corner, at, entry.Whole(entry.Rest.Count - 4), entry.Whole(4));
    }

    private IEnumerable<Chunk> InARow()
    {
        var count = Enumerable.Range(0, Shape.Length).Aggregate(1.0, (product, axis) => product * Across(axis));
        for (var number = 0L; number < count; number++)
        {
            volume.PositionOf(address + number * Size);
            yield return new(CornerOf(number), address + number * Size, Size, 0);
        }
    }

    /// <summary>Chunks are numbered row by row over the greatest shape, and an unlimited axis is the slowest.</summary>
    private long[] CornerOf(long number)
    {
        var (corner, slowest) = (new long[Shape.Length], Math.Max(0, Array.IndexOf(space.Greatest, Block.Undefined)));
        for (var axis = Shape.Length - 1; axis >= 0; axis--)
        {
            if (axis != slowest)
            {
                (number, var place) = Math.DivRem(number, Across(axis));
                corner[axis] = place * Shape[axis];
            }
        }

        corner[slowest] = number * Shape[slowest];
        return corner;
    }

    private long Across(int axis) => Math.Max(0, space.Greatest[axis] - 1) / Shape[axis] + 1;
}
