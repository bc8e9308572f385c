using Termwise.Data.Binary;

namespace Termwise.Data.Hdf5;

/// <summary>One HDF5 file as a space of addresses: its superblock, and checked access to its blocks.</summary>
internal sealed class Volume
{
    public const int SignatureSize = 4;

    private const int SmallestUserBlock = 512;

    private readonly Dictionary<long, ObjectHeader> objects = [];
    private readonly long root;

    /// <summary>
    /// Addresses count from where the superblock is. What it says of that is stale if a user block was added later.
    /// </summary>
    public Volume(Stream stream, string location)
    {
        (Stream, Location) = (stream, location);
        Origin = FindSuperblock(stream) ?? throw new InvalidDataException($"{location} is not an HDF5 file");
        var start = Read(Signature.Length, 8);
        var version = start.Version("the superblock", 0, 3);
        start.Skip(version < 2 ? 4 : 0);
        (AddressSize, LengthSize) = (start.Byte(), start.Byte());
        if (AddressSize is not (2 or 4 or 8) || LengthSize is not (2 or 4 or 8))
        {
            throw Unknown($"addresses of {AddressSize} bytes and lengths of {LengthSize}");
        }

        if (version < 2)
        {
            root = Read(24 + 4 * version + 4 * AddressSize + LengthSize, AddressSize).Address();
            return;
        }

        var block = ReadChecked(0, 12 + 4 * AddressSize, Signature);
        block.Skip(4 + AddressSize);
        (Extension, _, root) = (block.Address(), block.Address(), block.Address());
    }

    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 13, 10, 26, 10];

    public Stream Stream { get; }

    public string Location { get; }

    /// <summary>The position in the stream of address 0.</summary>
    public long Origin { get; }

    public int AddressSize { get; }

    public int LengthSize { get; }

    /// <summary>The address of the object header that holds the rest of the superblock.</summary>
    public long Extension { get; } = Block.Undefined;

    public ObjectHeader Root => ObjectAt(root);

    /// <summary>The signature follows a user block, if there is one, whose size is a power of two.</summary>
    public static long? FindSuperblock(Stream stream)
    {
        for (long at = 0; at + Signature.Length <= stream.Length; at = Math.Max(SmallestUserBlock, 2 * at))
        {
            stream.Position = at;
            if (Signature.SequenceEqual(stream.ReadBytes(Signature.Length)))
            {
                return at;
            }
        }

        return null;
    }

    public static InvalidDataException Damaged(string cause) => new($"the file is damaged: {cause}");

    public static InvalidDataException Unknown(string part) =>
        new($"the file is damaged, or uses a part of HDF5 that cannot be read: {part}");

    /// <summary>Notes a block on a walk that should meet none twice, and so ends every loop.</summary>
    public static long Visit(HashSet<long> seen, long address) =>
        seen.Add(address) ? address : throw Damaged("its blocks form a loop");

    public ObjectHeader ObjectAt(long address) =>
        objects.TryGetValue(address, out var known) ? known : objects[address] = new(this, address);

    public long PositionOf(long address) =>
        address < 0 ? throw Damaged("an address is missing")
        : address <= Stream.Length - Origin ? Origin + address
        : throw new EndOfStreamException();

    public Block Read(long address, long count)
    {
        Stream.Position = PositionOf(address);
        return new(this, Stream.ReadBytes(count));
    }

    /// <summary>A block that begins with a signature, from after it.</summary>
    public Block Read(long address, long count, ReadOnlySpan<byte> signature) => After(Read(address, count), signature);

    /// <summary>The same for one whose checksum follows those bytes.</summary>
    public Block ReadChecked(long address, long count, ReadOnlySpan<byte> signature)
    {
        var block = Read(address, count + Checksum.Size);
        var content = block.Part(count);
        Verify(content.Rest, block.Whole(Checksum.Size), address);
        return After(content, signature);
    }

    public static void Verify(ReadOnlySpan<byte> bytes, long checksum, long address)
    {
        if (Checksum.Of(bytes) != checksum)
        {
            throw Damaged($"the checksum of its block at {address} is wrong");
        }
    }

    private static Block After(Block block, ReadOnlySpan<byte> signature) =>
        signature.SequenceEqual(block.Bytes(signature.Length))
            ? block
            : throw Damaged("a block is not where it belongs");
}
