using System.Runtime.InteropServices;

namespace Termwise.Data.Binary;

/// <summary>The fields and the planes of numbers that binary formats are made of.</summary>
internal static class Streams
{
    private const int BlockCount = 4096;

    /// <summary>An unsigned number of up to 8 bytes. One past the range of a long comes out negative.</summary>
    public static long Whole(ReadOnlySpan<byte> bytes, bool isBigEndian)
    {
        var value = 0L;
        for (var index = 0; index < bytes.Length; index++)
        {
            value = value << 8 | bytes[isBigEndian ? index : bytes.Length - 1 - index];
        }

        return value;
    }

    /// <summary>Stores the low bytes of a number.</summary>
    public static void Put(long value, Span<byte> bytes, bool isBigEndian)
    {
        for (var index = 0; index < bytes.Length; index++)
        {
            bytes[isBigEndian ? bytes.Length - 1 - index : index] = (byte)(value >> 8 * index);
        }
    }

    /// <summary>One of the fields of under 64 bits that are packed end to end, highest bit first.</summary>
    public static long Bits(ReadOnlySpan<byte> bytes, long first, int count)
    {
        var (start, end) = ((int)(first / 8), (int)((first + count + 7) / 8));
        UInt128 window = 0;
        foreach (var next in bytes[start..end])
        {
            window = window << 8 | next;
        }

        return (long)(window >> (int)(8L * end - first - count)) & ((1L << count) - 1);
    }

    public static long ReadWhole(this Stream stream, int size, bool isBigEndian)
    {
        Span<byte> bytes = stackalloc byte[size];
        stream.ReadExactly(bytes);
        return Whole(bytes, isBigEndian);
    }

    /// <summary>As many bytes as a header claims, if the stream has them.</summary>
    public static byte[] ReadBytes(this Stream stream, long count)
    {
        var bytes = count >= 0 && count <= Math.Min(stream.Length - stream.Position, Array.MaxLength)
            ? new byte[count]
            : throw new EndOfStreamException();
        stream.ReadExactly(bytes);
        return bytes;
    }

    public static void MoveTo(this Stream stream, long position) =>
        stream.Position = position >= 0 && position <= stream.Length ? position : throw new EndOfStreamException();

    public static void Skip(this Stream stream, long count)
    {
        if (count > 0 && stream.CanSeek)
        {
            stream.Position += count <= stream.Length - stream.Position ? count : throw new EndOfStreamException();
        }
        else if (count > 0)
        {
            Span<byte> block = stackalloc byte[(int)Math.Min(count, BlockCount)];
            for (; count > 0; count -= block.Length)
            {
                stream.ReadExactly(block[..(int)Math.Min(count, block.Length)]);
            }
        }
    }

    /// <summary>The little-endian bytes of a number.</summary>
    public static byte[] Bytes(long value, int size)
    {
        var bytes = new byte[size];
        Put(value, bytes, isBigEndian: false);
        return bytes;
    }

    /// <summary>Writes doubles, and for a complex array a real and an imaginary part in turn.</summary>
    public static void WriteElements(this Stream stream, DenseArray array)
    {
        var block = new double[array.IsComplex ? 2 * Math.Min(BlockCount, array.Count) : 0];
        for (var offset = 0; offset < array.Count; offset += BlockCount)
        {
            var values = array.Re.AsSpan(offset, Math.Min(BlockCount, array.Count - offset));
            if (array.IsComplex)
            {
                for (var index = 0; index < values.Length; index++)
                {
                    (block[2 * index], block[2 * index + 1]) = (values[index], array.Im[offset + index]);
                }

                values = block.AsSpan(0, 2 * values.Length);
            }

            stream.Write(MemoryMarshal.AsBytes(values));
        }
    }
}
