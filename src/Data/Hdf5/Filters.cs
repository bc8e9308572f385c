using System.Buffers.Binary;
using Termwise.Data.Binary;

namespace Termwise.Data.Hdf5;

internal sealed record Filter(int Id, string Name, uint[] Parameters);

/// <summary>Undoes the filters that a chunk went through on its way to the file.</summary>
internal static class Filters
{
    /// <summary>Room for what other filters add before a chunk is compressed, such as a checksum.</summary>
    private const int Slack = 64;

    /// <summary>Bit k of <paramref name="skipped"/> says that filter k was not applied.</summary>
    public static ArraySegment<byte> Undo(ArraySegment<byte> bytes, Filter[] filters, long skipped, int size)
    {
        for (var index = filters.Length - 1; index >= 0; index--)
        {
            if ((skipped >> index & 1) == 0)
            {
                bytes = Undo(bytes, filters[index], size);
            }
        }

        return bytes.Count == size ? bytes : throw Damaged();
    }

    private static ArraySegment<byte> Undo(ArraySegment<byte> bytes, Filter filter, int size) => filter.Id switch
    {
        1 => Expand(size, output => Zlib.Inflate(bytes, output)),
        2 => Unshuffle(bytes, filter.Parameters is [> 0 and <= int.MaxValue and var width, ..] ? (int)width : 1),
        3 => Verify(bytes),
        6 => ScaleOffset.Undo(bytes, filter.Parameters, size),
        32000 => Expand(size, output => UnpackLzf(bytes, output)),
        _ => throw new InvalidDataException(
            $"the dataset needs the filter {NameOf(filter)} (number {filter.Id}), which cannot be decoded; "
            + "save it with gzip or LZF"),
    };

    private static string NameOf(Filter filter) => filter.Id switch
    {
        4 => "szip",
        5 => "nbit",
        307 => "bzip2",
        32001 => "blosc",
        32004 => "lz4",
        32008 => "bitshuffle",
        32013 => "zfp",
        32015 => "zstd",
        32026 => "blosc2",
        _ => $"'{filter.Name.TrimEnd('\0')}'",
    };

    private static ArraySegment<byte> Expand(int size, Func<byte[], int> unpack)
    {
        var output = new byte[size + Slack];
        return new(output, 0, unpack(output));
    }

    /// <summary>A shuffled chunk holds the first byte of every element, then the second, and so on.</summary>
    private static byte[] Unshuffle(ReadOnlySpan<byte> bytes, int width)
    {
        var output = bytes.ToArray();
        var count = bytes.Length / width;
        for (var position = 0; count > 0 && position < width; position++)
        {
            var plane = bytes.Slice(position * count, count);
            for (var index = 0; index < plane.Length; index++)
            {
                output[index * width + position] = plane[index];
            }
        }

        return output;
    }

    /// <summary>Fletcher's checksum over big-endian words, which is stored after the data.</summary>
    private static ArraySegment<byte> Verify(ArraySegment<byte> bytes)
    {
        const ulong Modulus = ushort.MaxValue;
        var data = bytes.Count >= sizeof(uint) ? bytes[..^sizeof(uint)] : throw Damaged();
        var (sum, sumOfSums) = (0UL, 0UL);
        for (var index = 0; index < data.Count; index += 2)
        {
            sum = (sum + (ulong)(data[index] << 8 | (index + 1 < data.Count ? data[index + 1] : 0))) % Modulus;
            sumOfSums += sum;
        }

        var stored = BinaryPrimitives.ReadUInt32LittleEndian(bytes[data.Count..]);
        return sum == (stored & Modulus) % Modulus && sumOfSums % Modulus == (stored >> 16) % Modulus
            ? data
            : throw new InvalidDataException("the data is damaged: a chunk's Fletcher-32 checksum is wrong");
    }

    /// <summary>A control byte starts either a run of literal bytes or a copy of earlier output.</summary>
    private static int UnpackLzf(ReadOnlySpan<byte> packed, Span<byte> output)
    {
        var (read, written) = (0, 0);
        while (read < packed.Length)
        {
            var (kind, low) = Math.DivRem(Next(packed, ref read), 32);
            var length = kind switch { 0 => low + 1, 7 => 9 + Next(packed, ref read), _ => kind + 2 };
            var distance = kind == 0 ? 0 : (low << 8) + Next(packed, ref read) + 1;
            if (distance > written || length > output.Length - written)
            {
                throw Damaged();
            }

            for (var end = written + length; written < end; written++)
            {
                output[written] = kind == 0 ? (byte)Next(packed, ref read) : output[written - distance];
            }
        }

        return written;
    }

    private static int Next(ReadOnlySpan<byte> bytes, ref int read) =>
        read < bytes.Length ? bytes[read++] : throw Damaged();

    public static InvalidDataException Damaged() => new("a chunk of the data is damaged");
}
