using System.Numerics;
using System.Text;
using Termwise.Data.Binary;

namespace Termwise.Data.Hdf5;

/// <summary>A cursor over the little-endian fields of a piece of structure. To read past its end is a fault.</summary>
internal struct Block(Volume volume, ArraySegment<byte> bytes)
{
    /// <summary>The address of what was never stored, and the length of an unlimited axis.</summary>
    public const long Undefined = -1;

    public readonly Volume Volume => volume;

    public ArraySegment<byte> Rest { get; private set; } = bytes;

    /// <summary>The bytes that a field needs to hold numbers up to a limit.</summary>
    public static int SizeFor(long limit) => BitOperations.Log2((ulong)limit) / 8 + 1;

    public ArraySegment<byte> Bytes(long count)
    {
        var taken = count >= 0 && count <= Rest.Count ? Rest[..(int)count] : throw Volume.Damaged("a field is cut off");
        Rest = Rest[taken.Count..];
        return taken;
    }

    public Block Part(long count) => new(volume, Bytes(count));

    public void Skip(long count) => Bytes(count);

    public int Byte() => (int)Whole(1);

    public int Short() => (int)Whole(2);

    public long Whole(int size) => Streams.Whole(Bytes(size), isBigEndian: false);

    public long Address() => Optional(volume.AddressSize);

    public long Length() => Optional(volume.LengthSize);

    /// <summary>Numbers of one size, none of them negative.</summary>
    public long[] Wholes(int count, int size)
    {
        var values = new long[count];
        for (var index = 0; index < count; index++)
        {
            values[index] = Whole(size) is >= 0 and var value ? value : throw Volume.Damaged("a length is too great");
        }

        return values;
    }

    /// <summary>Text up to a zero byte or the end, and the padding to a multiple of some bytes.</summary>
    public string Text(int alignment = 1)
    {
        var length = Rest.AsSpan().IndexOf((byte)0) is >= 0 and var end ? end : Rest.Count;
        var text = Encoding.UTF8.GetString(Rest[..length]);
        Skip(Math.Min(Rest.Count, (length / alignment + 1) * alignment));
        return text;
    }

    /// <summary>The version that begins a structure, if it is one that we know.</summary>
    public int Version(string structure, int first, int last) =>
        Byte() is var version && version >= first && version <= last
            ? version
            : throw Volume.Unknown($"version {version} of {structure}");

    private long Optional(int size) => Whole(size) is var value && value == (1L << 8 * size) - 1 && size < 8
        ? Undefined
        : value;
}
