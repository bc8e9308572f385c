using Termwise.Data.Binary;

namespace Termwise.Data.Tiff;

/// <summary>TIFF's lossless ways to pack a strip or a tile.</summary>
internal static class Compression
{
    public const int None = 1;

    private const int Lzw = 5, Deflate = 8, OldDeflate = 32946, PackBits = 32773;

    public static void Check(long method)
    {
        var name = method switch
        {
            None or Lzw or Deflate or OldDeflate or PackBits => null,
            2 or 3 or 4 => "a fax code",
            6 or 7 => "JPEG",
            33003 or 33005 or 34712 => "JPEG 2000",
            34925 => "LZMA",
            50000 => "Zstandard",
            _ => $"method {method}",
        };
        if (name is not null)
        {
            throw new InvalidDataException(
                $"the picture is compressed with {name}, which cannot be decoded; save it with LZW, Deflate or none");
        }
    }

    /// <summary>Gives the number of bytes that came out.</summary>
    public static int Undo(long method, byte[] packed, Span<byte> output) => method switch
    {
        Lzw => UndoLzw(packed, output),
        PackBits => UndoPackBits(packed, output),
        None => Copy(packed, output),
        _ => Zlib.Inflate(packed, output),
    };

    /// <summary>Each sample is stored as its difference from that of the pixel before.</summary>
    public static void UndoDifferences(Span<byte> line, int sampleSize, int samples, bool isBigEndian)
    {
        for (int step = samples * sampleSize, at = step; at < line.Length; at += sampleSize)
        {
            for (int place = 0, carry = 0; place < sampleSize; place++)
            {
                var index = at + (isBigEndian ? sampleSize - 1 - place : place);
                var sum = line[index] + line[index - step] + carry;
                (line[index], carry) = ((byte)sum, sum >> 8);
            }
        }
    }

    /// <summary>Floats are stored as the differences of all their highest bytes, then the next, and so on.</summary>
    public static void UndoFloatDifferences(Span<byte> line, int sampleSize, int samples, bool isBigEndian)
    {
        UndoDifferences(line, 1, samples, isBigEndian);
        var (planes, count) = (line.ToArray(), line.Length / sampleSize);
        for (var index = 0; index < planes.Length; index++)
        {
            var (place, sample) = Math.DivRem(index, count);
            line[sample * sampleSize + (isBigEndian ? place : sampleSize - 1 - place)] = planes[index];
        }
    }

    private static int Copy(ReadOnlySpan<byte> source, Span<byte> target)
    {
        var count = Math.Min(source.Length, target.Length);
        source[..count].CopyTo(target);
        return count;
    }

    /// <summary>A signed count starts a run of literal bytes or, if it is negative, of one byte repeated.</summary>
    private static int UndoPackBits(ReadOnlySpan<byte> packed, Span<byte> output)
    {
        var written = 0;
        while (packed is [var control, _, ..] && written < output.Length)
        {
            var (count, used) = control switch
            {
                < 128 => (control + 1, control + 1),
                128 => (0, 0),
                _ => (257 - control, 1),
            };
            var run = output.Slice(written, Math.Min(count, output.Length - written));
            run.Fill(packed[1]);
            Copy(used < packed.Length ? packed.Slice(1, used) : throw TiffDirectory.Damaged(), run);
            written += run.Length;
            packed = packed[(1 + used)..];
        }

        return written;
    }

    /// <summary>Each code defines the next free one: its own string and the byte after it in the output.</summary>
    private static int UndoLzw(ReadOnlySpan<byte> packed, Span<byte> output)
    {
        const int Clear = 256, End = 257, Codes = 4096;
        Span<(int Start, int Length)> strings = stackalloc (int, int)[Codes];
        var (bit, width, free, written) = (0L, 9, End + 1, 0);
        while (written < output.Length && bit + width <= 8L * packed.Length)
        {
            var code = (int)Streams.Bits(packed, bit, width);
            bit += width;
            if (code is Clear or End)
            {
                (bit, width, free) = (code == End ? 8L * packed.Length : bit, 9, End + 1);
                continue;
            }

            var (start, length) = code < Clear ? (0, 1) : code < free ? strings[code] : throw TiffDirectory.Damaged();
            if (free < Codes)
            {
                strings[free++] = (written, length + 1);
                width += free == 1 << width && free < Codes ? 1 : 0;
            }

            for (var end = Math.Min(output.Length, written + length); written < end; written++)
            {
                output[written] = code < Clear ? (byte)code : output[start++];
            }
        }

        return written;
    }
}
