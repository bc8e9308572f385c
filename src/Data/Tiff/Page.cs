using Termwise.Data.Binary;

namespace Termwise.Data.Tiff;

/// <summary>What the pages of a stack have in common, and how one of them is read.</summary>
/// <param name="Height">The rows.</param>
/// <param name="Width">The pixels in a row.</param>
/// <param name="Samples">The numbers in a pixel.</param>
/// <param name="Bits">The bits of a number.</param>
/// <param name="Element">A number once it fills whole bytes.</param>
/// <param name="IsPlanar">Whether each sample has a plane of its own.</param>
/// <param name="Meaning">The format's code for what the samples show.</param>
internal sealed record Page(
    int Height, int Width, int Samples, int Bits, ElementType Element, bool IsPlanar, long Meaning)
{
    public const int WhiteIsZero = 0, BlackIsZero = 1, Rgb = 2, Palette = 3;

    private const int Differences = 2, FloatDifferences = 3;

    public long Size => (long)Height * Width * Samples * Element.Size;

    public static Page Of(TiffDirectory tags)
    {
        var (format, bits) = (tags.Number(Tag.SampleFormat, 1), tags.Number(Tag.Bits, 1));
        var kind = (format, bits) switch
        {
            (1, (>= 1 and <= 32) or 64) => 'u',
            (2, 8 or 16 or 32 or 64) => 'i',
            (3, 16 or 32 or 64) => 'f',
            (6, 64 or 128) => 'c',
            _ => throw new InvalidDataException($"TIFF's {bits}-bit samples of the format {format} cannot be read"),
        };
        if (tags.Number(Tag.Depth, 1) != 1 || tags.Number(Tag.FillOrder, 1) != 1)
        {
            throw new InvalidDataException("a page that is a volume, or has its bits in reverse, cannot be read");
        }

        var shape = Shapes.Admit([tags.Number(Tag.Height), tags.Number(Tag.Width), tags.Number(Tag.Samples, 1)]);
        var element = ElementType.Of(kind, (int)(bits + 7) / 8, tags.IsBigEndian);
        var isPlanar = shape[2] > 1 && tags.Number(Tag.Planes, 1) == 2;
        return new(shape[0], shape[1], shape[2], (int)bits, element, isPlanar, tags.Number(Tag.Meaning, BlackIsZero));
    }

    /// <summary>Refuses a claim of more pages than the file can hold, as far as these tags tell.</summary>
    public void CheckClaim(TiffDirectory tags, double pages)
    {
        var method = tags.Number(Tag.Compression, Compression.None);
        Compression.Check(method);
        var claimed = pages * Height * Width * Samples * Bits / 8;
        if (method == Compression.None ? claimed > tags.Stream.Length : !Limits.CanExpand(tags.Stream.Length, claimed))
        {
            throw new EndOfStreamException();
        }
    }

    /// <summary>The samples of a page, plane by plane if it has planes.</summary>
    /// <param name="tags">The page.</param>
    /// <param name="shift">What to add to the positions that it gives.</param>
    public byte[] Read(TiffDirectory tags, long shift)
    {
        var isTiled = tags.Has(Tag.TileOffsets);
        var (height, width) = isTiled
            ? (tags.Number(Tag.TileHeight), tags.Number(Tag.TileWidth))
            : (Math.Min(tags.Number(Tag.StripHeight, Height), Height), Width);
        var (planes, samples) = IsPlanar ? (Samples, 1) : (1, Samples);
        var (method, predictor) = (tags.Number(Tag.Compression, Compression.None), tags.Number(Tag.Predictor, 1));
        var positions = tags.Numbers(isTiled ? Tag.TileOffsets : Tag.StripOffsets);
        var sizes = tags.Numbers(isTiled ? Tag.TileSizes : Tag.StripSizes);
        var lineSize = (Shapes.Admit([height, width, samples])[1] * (long)samples * Bits + 7) / 8;
        var (down, across) = ((Height - 1) / (int)height + 1, (Width - 1) / (int)width + 1);
        Compression.Check(method);
        if (positions.Length != planes * down * across || sizes.Length != positions.Length
            || !Limits.CanExpand(Math.Min(sizes.Max(), tags.Stream.Length), lineSize * height)
            || predictor is < 1 or > FloatDifferences || (predictor > 1 && (Bits % 8 != 0 || Element.IsComplex)))
        {
            throw TiffDirectory.Damaged();
        }

        var (block, output) = Math.Max(Size, lineSize * height) <= Array.MaxLength
            ? (new byte[lineSize * height], new byte[Size])
            : throw new InvalidDataException("the limit for a page is 2 GiB");
        for (var number = 0; number < positions.Length; number++)
        {
            var (plane, top) = (number / (down * across), number / across % down * height);
            var left = number % across * width;
            var (rows, count) = (Math.Min(height, Height - top), Math.Min(width, Width - left) * samples);
            tags.Stream.MoveTo(positions[number] > 0 ? positions[number] + shift : throw TiffDirectory.Damaged());
            if (Compression.Undo(method, tags.Stream.ReadBytes(sizes[number]), block) < rows * lineSize)
            {
                throw TiffDirectory.Damaged();
            }

            for (var row = 0; row < rows; row++)
            {
                var line = block.AsSpan((int)(row * lineSize), (int)lineSize);
                var first = (((long)plane * Height + top + row) * Width + left) * samples;
                Unpredict(line, method == Compression.None ? 1 : predictor, samples);
                Unpack(line, output.AsSpan((int)first * Element.Size, (int)count * Element.Size));
            }
        }

        return output;
    }

    private void Unpredict(Span<byte> line, long predictor, int samples)
    {
        if (predictor == Differences)
        {
            Compression.UndoDifferences(line, Element.Size, samples, Element.Real.Type.IsBigEndian);
        }
        else if (predictor == FloatDifferences)
        {
            Compression.UndoFloatDifferences(line, Element.Size, samples, Element.Real.Type.IsBigEndian);
        }
    }

    private void Unpack(ReadOnlySpan<byte> line, Span<byte> output)
    {
        var size = Element.Size;
        if (Bits == 8 * size)
        {
            line[..output.Length].CopyTo(output);
            return;
        }

        for (var index = 0; index < output.Length / size; index++)
        {
            var sample = Streams.Bits(line, (long)index * Bits, Bits);
            Streams.Put(sample, output.Slice(index * size, size), Element.Real.Type.IsBigEndian);
        }
    }
}
