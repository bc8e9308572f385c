using Termwise.Data.Binary;

namespace Termwise.Data.Hdf5;

/// <summary>The values of one dataset, wherever its layout puts them.</summary>
internal sealed class Dataset
{
    private const int Compact = 0, Contiguous = 1, Chunked = 2;

    private readonly ObjectHeader header;
    private readonly Request request;
    private readonly Dataspace space;

    public Dataset(ObjectHeader header, Request request)
    {
        (this.header, this.request) = (header, request);
        space = Dataspace.Parse(header.Get(Message.Dataspace))
            ?? throw new InvalidDataException("the dataset is empty");
        Element = Datatype.Parse(header.Get(Message.Datatype)).Numbers;
    }

    public ElementType Element { get; }

    public StoredArray Array => new(space.Shape, Decode);

    private Volume Volume => header.Volume;

    private DenseArray Decode(Box box)
    {
        var layout = header.Get(Message.Layout);
        var version = layout.Version("a layout", 1, 5);
        var (oldRank, kind) = (version < 3 ? layout.Byte() : 0, layout.Byte());
        layout.Skip(version < 3 ? 5 : 0);
        if (kind > Chunked || header.Has(Message.ExternalFiles))
        {
            throw new InvalidDataException(
                "the dataset is virtual or stored in other files; copy its values into an ordinary dataset");
        }

        if (kind == Chunked)
        {
            return ReadChunks(new(layout, version, oldRank, space, Element.Size), box);
        }

        var address = kind == Contiguous ? layout.Address() : 0;
        layout.Skip(4 * oldRank);
        var size = kind == Compact ? layout.Whole(version < 3 ? 4 : 2) : version < 3 ? (long?)null : layout.Length();
        return address == Block.Undefined ? Filled(box)
            : size is not null && size != Element.BytesOf(space.Shape) ? throw Volume.Damaged("a dataset has two sizes")
            : kind == Compact ? Element.Read(new MemoryStream([.. layout.Bytes(size!.Value)]), space.Shape, box)
            : Element.At(Volume.Stream, Volume.PositionOf(address), space.Shape).Decode(box);
    }

    private DenseArray ReadChunks(ChunkIndex index, Box box)
    {
        Limits.RefuseUnstored("a chunk", index.Size, Volume.Stream.Length);
        if (index.Size > int.MaxValue / 2)
        {
            throw new InvalidDataException($"chunks of {Shapes.Describe(index.Shape)} cannot be read");
        }

        var (array, filters, placed) = (Filled(box), ReadFilters(), new HashSet<long>());
        foreach (var (corner, address, size, skipped) in index.Chunks().Where(at => box.Meets(at.Corner, index.Shape)))
        {
            var (isEdge, place) = (false, 0L);
            for (var axis = 0; axis < corner.Length; axis++)
            {
                isEdge |= corner[axis] + index.Shape[axis] > space.Shape[axis];
                place = place * box.Shape[axis] + Math.Max(0, corner[axis] - box.Start[axis]);
            }

            var stored = placed.Add(place) ? Volume.Read(address, size) : throw Volume.Damaged("two chunks overlap");
            var applied = isEdge && !index.FiltersEdges ? [] : filters;
            var bytes = Filters.Undo(stored.Rest, applied, skipped, (int)index.Size);
            Element.Place(bytes, corner, index.Shape, box, array);
        }

        return array;
    }

    /// <summary>What was never written has the fill value.</summary>
    private DenseArray Filled(Box box)
    {
        if (!request.IsSized)
        {
            Limits.RefuseUnstored("the dataset", (double)box.Count * Element.Size, Volume.Stream.Length);
        }

        var array = DenseArray.Allocate(box.Shape, Element.IsComplex);
        if (FillValue() is var fill && fill.Count == Element.Size)
        {
            Element.Decode(fill, array, 0);
            array.Re.AsSpan().Fill(array.Re[0]);
            array.Im.AsSpan().Fill(array.Im.FirstOrDefault());
        }

        return array;
    }

    private ArraySegment<byte> FillValue()
    {
        if (header.Find(Message.FillValue) is not { } message)
        {
            return header.Find(Message.OldFillValue) is { } old ? old.Bytes(old.Whole(4)) : [];
        }

        var isDefined = message.Version("a fill value", 1, 3) < 3
            ? message.Bytes(3)[2] != 0
            : (message.Byte() & 0x20) != 0;
        return isDefined && message.Whole(4) == Element.Size ? message.Bytes(Element.Size) : [];
    }

    private Filter[] ReadFilters()
    {
        const int FirstThirdParty = 256;
        if (header.Find(Message.Filters) is not { } message)
        {
            return [];
        }

        var (isOld, filters) = (message.Version("a list of filters", 1, 2) == 1, new Filter[message.Byte()]);
        message.Skip(isOld ? 6 : 0);
        for (var index = 0; index < filters.Length; index++)
        {
            var id = message.Short();
            var (nameSize, _, count) =
                (isOld || id >= FirstThirdParty ? message.Short() : 0, message.Short(), message.Short());
            filters[index] = new(id, message.Part(nameSize).Text(), [.. message.Wholes(count, 4).Select(n => (uint)n)]);
            message.Skip(isOld ? count % 2 * 4 : 0);
        }

        return filters;
    }
}
