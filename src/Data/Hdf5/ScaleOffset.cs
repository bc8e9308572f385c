using Termwise.Data.Binary;

namespace Termwise.Data.Hdf5;

/// <summary>
/// The filter that stores each value as its distance from the least of its chunk, in as few bits as that takes. Floats
/// are first scaled by a power of ten and rounded. If there is a fill value, all ones stand for it.
/// </summary>
internal static class ScaleOffset
{
    private const int HeaderSize = 21;

    public static ArraySegment<byte> Undo(ArraySegment<byte> packed, uint[] parameters, int chunkSize)
    {
        const uint Decimal = 0, Whole = 2;
        if (parameters is not [var method, var digits, var count, var kind, var width, _, var order, var fills, ..]
            || (method, kind, width) is not ((Decimal, 1, 4 or 8) or (Whole, 0, 1 or 2 or 4 or 8))
            || (long)count * width != chunkSize || parameters.Length < 8 + fills * (width + 3L) / 4)
        {
            throw Volume.Unknown("these settings of the scale-offset filter");
        }

        var size = (int)width;
        if (method == Whole && digits == 8 * size)
        {
            return packed;
        }

        var bits = packed.Count >= HeaderSize
            ? Streams.Whole(packed[..4], isBigEndian: false)
            : throw Filters.Damaged();
        if (bits > 8 * size || count * bits > 8L * (packed.Count - HeaderSize))
        {
            throw Filters.Damaged();
        }

        var least = Streams.Whole(packed.Slice(5, Math.Min((int)packed[4], 8)), isBigEndian: false);
        var fill = fills == 0 ? 0 : parameters[8] | (size == 8 ? (long)parameters[9] << 32 : 0);
        var (scale, singleScale) = (Math.Pow(10, (int)digits), MathF.Pow(10, (int)digits));
        long Value(long distance) => (method, size) switch
        {
            _ when fills != 0 && distance == (1L << (int)bits) - 1 => fill,
            (Whole, _) => least + distance,
            (_, 4) => BitConverter.SingleToInt32Bits(
                distance / singleScale + BitConverter.Int32BitsToSingle((int)least)),
            _ => BitConverter.DoubleToInt64Bits(distance / scale + BitConverter.Int64BitsToDouble(least)),
        };

        var (data, output) = (packed[HeaderSize..], new byte[chunkSize]);
        for (var index = 0; index < count; index++)
        {
            // Values that need all their bits are stored as they were in memory.
            var value = bits == 8 * size
                ? Streams.Whole(data.Slice(index * size, size), isBigEndian: false)
                : Value(Streams.Bits(data, index * bits, (int)bits));
            Streams.Put(value, output.AsSpan(index * size, size), isBigEndian: order != 0);
        }

        return output;
    }
}
