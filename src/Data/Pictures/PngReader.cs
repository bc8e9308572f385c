using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using Termwise.Data.Binary;

namespace Termwise.Data.Pictures;

/// <summary>Reads a PNG whose pixels are all grey, however it is stored, as the levels that it holds.</summary>
internal sealed class PngReader
{
    private const int Grey = 0, Colour = 2, Indexed = 3, GreyAlpha = 4, ColourAlpha = 6;

    private static readonly Pass[] Whole = [new(0, 0, 1, 1)];

    private static readonly Pass[] Adam7 =
    [
        new(0, 0, 8, 8), new(0, 4, 8, 8), new(4, 0, 8, 4), new(0, 2, 4, 4), new(2, 0, 4, 2), new(0, 1, 2, 2),
        new(1, 0, 2, 1),
    ];

    private readonly int[] shape;
    private readonly int depth;
    private readonly int kind;
    private readonly int channels;
    private readonly Pass[] passes;
    private readonly byte[] palette;

    /// <summary>The opacity of each entry of the palette, or else the one colour that is transparent.</summary>
    private readonly byte[] transparency;

    private PngReader(byte[] header, byte[] palette, byte[] transparency)
    {
        if (header is not [_, _, _, _, _, _, _, _, _, _, 0, 0, 0 or 1])
        {
            throw Damaged();
        }

        shape = Shapes.Admit(
            [BinaryPrimitives.ReadUInt32BigEndian(header.AsSpan(4)), BinaryPrimitives.ReadUInt32BigEndian(header)]);
        (depth, kind, passes) = (header[8], header[9], header[12] == 0 ? Whole : Adam7);
        (this.palette, this.transparency) = (palette, transparency);
        channels = (kind, depth) switch
        {
            (Grey or Indexed, 1 or 2 or 4 or 8) or (Grey, 16) => 1,
            (GreyAlpha, 8 or 16) => 2,
            (Colour, 8 or 16) => 3,
            (ColourAlpha, 8 or 16) => 4,
            _ => throw Damaged(),
        };
    }

    public static StoredArray Open(Stream stream)
    {
        stream.Position = Formats.PngSignature.Length;
        byte[] header = [], palette = [], transparency = [];
        using var packed = new MemoryStream();
        while (true)
        {
            var (name, data) = ReadChunk(stream);
            switch (name)
            {
                case "IHDR":
                    header = data;
                    break;
                case "PLTE":
                    palette = data;
                    break;
                case "tRNS":
                    transparency = data;
                    break;
                case "IDAT":
                    packed.Write(data);
                    break;
                case "IEND":
                    var reader = new PngReader(header, palette, transparency);
                    ArraySegment<byte> bytes = new(packed.GetBuffer(), 0, (int)packed.Length);
                    return new([reader.shape[0], reader.shape[1]], box => reader.Decode(bytes, box));
            }
        }
    }

    private static (string Name, byte[] Data) ReadChunk(Stream stream)
    {
        Span<byte> word = stackalloc byte[sizeof(uint)];
        stream.ReadExactly(word);
        var length = BinaryPrimitives.ReadUInt32BigEndian(word);
        var content = length <= Math.Min(stream.Length - stream.Position, int.MaxValue / 2)
            ? new byte[4 + length]
            : throw new EndOfStreamException();
        stream.ReadExactly(content);
        stream.ReadExactly(word);
        return BinaryPrimitives.ReadUInt32BigEndian(word) == Crc32.HashToUInt32(content)
            ? (Encoding.Latin1.GetString(content, 0, 4), content[4..])
            : throw new InvalidDataException("the picture is damaged: a checksum is wrong");
    }

    private static void Unfilter(int filter, Span<byte> line, ReadOnlySpan<byte> above, int step)
    {
        for (var index = 0; index < line.Length; index++)
        {
            var (left, corner) = index < step ? (0, 0) : (line[index - step], above[index - step]);
            line[index] += (byte)(filter switch
            {
                0 => 0,
                1 => left,
                2 => above[index],
                3 => (left + above[index]) / 2,
                4 => Paeth(left, above[index], corner),
                _ => throw Damaged(),
            });
        }
    }

    private static int Paeth(int left, int above, int corner)
    {
        var guess = left + above - corner;
        var (toLeft, toAbove, toCorner) = (Math.Abs(guess - left), Math.Abs(guess - above), Math.Abs(guess - corner));
        return toLeft <= toAbove && toLeft <= toCorner ? left : toAbove <= toCorner ? above : corner;
    }

    private static InvalidDataException Damaged() => new("the picture is damaged");

    private DenseArray Decode(ArraySegment<byte> packed, Box box)
    {
        var used = passes.Where(pass => pass.Top < shape[0] && pass.Left < shape[1]).ToArray();
        var size = used.Sum(pass => (1 + LineBytes(pass)) * ((shape[0] - pass.Top - 1) / pass.Down + 1));
        if (!Limits.CanExpand(packed.Count, size) || size > Array.MaxLength)
        {
            throw new InvalidDataException($"the picture claims {size} bytes, more than the file can hold");
        }

        Span<byte> rest = new byte[size];
        var array = Zlib.Inflate(packed, rest) == size ? DenseArray.Allocate(box.Shape, false) : throw Damaged();
        foreach (var pass in used)
        {
            Span<byte> above = new byte[LineBytes(pass)];
            for (var row = pass.Top; row < shape[0]; row += pass.Down)
            {
                var line = rest.Slice(1, above.Length);
                Unfilter(rest[0], line, above, Math.Max(1, channels * depth / 8));
                for (int pixel = 0, column = pass.Left; column < shape[1]; pixel++, column += pass.Across)
                {
                    if (box.OffsetOf(row, column) is >= 0 and var offset)
                    {
                        array.Re[offset] = Level(line, pixel) ?? throw Picture.NotGrey(row, column);
                    }
                }

                above = line;
                rest = rest[(1 + line.Length)..];
            }
        }

        return array;
    }

    private long LineBytes(Pass pass) => (((shape[1] - pass.Left - 1L) / pass.Across + 1) * channels * depth + 7) / 8;

    private int? Level(ReadOnlySpan<byte> line, int pixel)
    {
        var (first, greatest) = (pixel * channels, (1 << depth) - 1);
        var level = Sample(line, first);
        if (kind == Indexed)
        {
            var entry = 3 * level + 3 <= palette.Length ? palette.AsSpan(3 * level, 3) : throw Damaged();
            var isClear = level < transparency.Length && transparency[level] != byte.MaxValue;
            return isClear || entry.ContainsAnyExcept(entry[0]) ? null : entry[0];
        }

        var isGrey = kind is Grey or GreyAlpha
            || (Sample(line, first + 1) == level && Sample(line, first + 2) == level);
        var isOpaque = kind is Grey or Colour ? !IsKeyedOut(level) : Sample(line, first + channels - 1) == greatest;

        // Two and four bits are how optimisers store an 8-bit picture of few levels. One bit is a mask.
        return !isGrey || !isOpaque ? null : depth is 2 or 4 ? level * byte.MaxValue / greatest : level;
    }

    private bool IsKeyedOut(int level)
    {
        var matches = transparency.Length == 2 * channels;
        for (var at = 0; matches && at < transparency.Length; at += 2)
        {
            matches = (BinaryPrimitives.ReadUInt16BigEndian(transparency.AsSpan(at)) & ((1 << depth) - 1)) == level;
        }

        return matches;
    }

    private int Sample(ReadOnlySpan<byte> line, int index) =>
        depth == 16
            ? BinaryPrimitives.ReadUInt16BigEndian(line[(2 * index)..])
            : line[index / (8 / depth)] >> (8 - depth - index % (8 / depth) * depth) & ((1 << depth) - 1);

    /// <summary>The pixels that one pass of an interlaced picture holds.</summary>
    private sealed record Pass(int Top, int Left, int Down, int Across);
}
