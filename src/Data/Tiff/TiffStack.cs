using Termwise.Data.Pictures;

namespace Termwise.Data.Tiff;

/// <summary>The pages of a TIFF file as one array of the samples that are stored.</summary>
internal sealed class TiffStack
{
    /// <summary>The roles of thumbnails, the smaller levels of a pyramid, and masks of transparency.</summary>
    private const int Auxiliary = 1 | 4;

    private readonly List<TiffDirectory> directories;
    private readonly Page page;
    private readonly Description description;

    /// <summary>The axes that count the pages, and those of one page.</summary>
    private readonly long[] outer, inner;

    /// <summary>Whether the file keeps the shape of an array, whose last axis may be stored as colours.</summary>
    private readonly bool isArray;

    private TiffStack(Stream stream, Request request)
    {
        var all = TiffDirectory.ReadAll(stream);
        directories = all.FindAll(tags => (tags.Number(Tag.Role, 0) & Auxiliary) == 0) is [_, ..] main ? main : all;
        (page, description) = (Page.Of(First), new(all[0].Text(Tag.Description)));
        if (directories.FindIndex(tags => Page.Of(tags) != page) is >= 0 and var odd)
        {
            throw new InvalidDataException($"page {odd} differs from page 0 in size or type, so they make no stack");
        }

        var stated = description.Shape ?? [];
        var split = Enumerable.Range(0, stated.Length)
            .LastOrDefault(axis => page.Element.BytesOf(stated[axis..]) == page.Size, -1);
        isArray = split >= 0 && Count(stated[..split]) >= directories.Count;
        (outer, inner) = isArray
            ? (stated[..split], stated[split..])
            : (description.Axes(directories.Count), [page.Height, page.Width]);

        // A stack that is too large for directories has one, and the other pages follow its pixels.
        if (Count(outer) != directories.Count && (directories.Count > 1 || First.Has(Tag.TileOffsets)
            || First.Number(Tag.Compression, Compression.None) != Compression.None || page.Bits % 8 != 0))
        {
            throw new EndOfStreamException();
        }

        // A hyperstack serves as a plain stack.
        if (request is { Shape: [var pages, _, _], Source.Selector: null } && pages == Count(outer) && inner is [_, _])
        {
            outer = [pages];
        }
    }

    private TiffDirectory First => directories[0];

    public static StoredArray Open(Stream stream, Request request)
    {
        var stack = new TiffStack(stream, request);
        stack.CheckMeaning(request);
        return new StoredArray([.. stack.outer, .. stack.inner], stack.Decode).Then((array, box) =>
        {
            if (double.TryParse(stack.First.Text(Tag.NoData), CultureInfo.InvariantCulture, out var mark)
                && Array.FindIndex(array.Re, value => value == mark || value == (float)mark) is >= 0 and var offset)
            {
                request.Warn($"{box.Describe(offset)} is the file's mark for no data, and is read as a number");
            }
        });
    }

    private static double Count(long[] axes) => axes.Aggregate(1.0, (count, length) => count * length);

    private DenseArray Decode(Box box)
    {
        page.CheckClaim(First, Count(outer));
        var (grid, shape) = (Shapes.Admit(outer), Shapes.Admit([.. outer.Select(_ => 1L), .. inner]));
        var array = DenseArray.Allocate(box.Shape, page.Element.IsComplex);
        for (var index = 0; index < Shapes.Count(grid); index++)
        {
            long[] corner = [.. Shapes.Subscripts(grid, index), .. new long[inner.Length]];
            if (box.Meets(corner, shape))
            {
                var bytes = index < directories.Count
                    ? page.Read(directories[index], 0)
                    : page.Read(First, index * page.Size);
                page.Element.Place(isArray || page.Samples == 1 ? bytes : Grey(bytes), corner, shape, box, array);
            }
        }

        return array;
    }

    private void CheckMeaning(Request request)
    {
        // To ImageJ a palette is only a way to look at the measurements.
        var isPlain = page.Meaning == Page.Palette
            ? isArray || description.IsImageJ
                || First.Numbers(Tag.Palette).Index().All(entry => entry.Item >> 8 == entry.Index % 256)
            : page.Meaning is Page.WhiteIsZero or Page.BlackIsZero or Page.Rgb;
        if (!isPlain)
        {
            throw new InvalidDataException("the picture is in colour, and only grey pictures are read");
        }

        if (page.Meaning == Page.WhiteIsZero && !isArray)
        {
            request.Warn("the picture shows 0 as white, and its numbers are read as they are stored");
        }

        if (description.IsCalibrated)
        {
            request.Warn("ImageJ's calibration is not applied; the numbers are read as they are stored");
        }
    }

    /// <summary>One sample a pixel, if its colours are equal and what follows them is full opacity.</summary>
    private byte[] Grey(byte[] bytes)
    {
        var (size, count, colours) = (page.Element.Size, page.Height * page.Width, page.Meaning == Page.Rgb ? 3 : 1);
        var grey = new byte[count * size];
        for (var pixel = 0; pixel < count; pixel++)
        {
            Span<byte> Sample(int index) =>
                bytes.AsSpan((page.IsPlanar ? index * count + pixel : pixel * page.Samples + index) * size, size);

            Sample(0).CopyTo(grey.AsSpan(pixel * size));
            for (var index = 1; index < page.Samples; index++)
            {
                var sample = Sample(index);
                if (index < colours ? !sample.SequenceEqual(Sample(0)) : sample.ContainsAnyExcept(byte.MaxValue))
                {
                    throw Picture.NotGrey(pixel / page.Width, pixel % page.Width);
                }
            }
        }

        return grey;
    }
}
