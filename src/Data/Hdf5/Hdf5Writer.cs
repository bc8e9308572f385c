using System.Text;
using Termwise.Data.Binary;
using static Termwise.Data.Binary.Streams;

namespace Termwise.Data.Hdf5;

/// <summary>
/// Writes contiguous datasets of doubles in the format of HDF5 1.8, the first with checksums. Each object follows what
/// it points to, so the values go straight to the file.
/// </summary>
internal static class Hdf5Writer
{
    private const int SuperblockSize = 48;

    private static readonly byte[] Undefined = Bytes(Block.Undefined, 8);

    /// <summary>Little-endian IEEE doubles: the class, its flags, the size, and where the fields lie.</summary>
    private static readonly byte[] Real =
        [0x11, 0x20, 63, 0, .. Bytes(8, 4), 0, 0, 64, 0, 52, 11, 0, 52, .. Bytes(1023, 4)];

    /// <summary>h5py's compound: each member has a name, an offset and a type.</summary>
    private static readonly byte[] Complex =
        [0x36, 2, 0, 0, .. Bytes(16, 4), .. "r\0"u8, 0, .. Real, .. "i\0"u8, 8, .. Real];

    public static void Write(Stream stream, IEnumerable<NamedArray> arrays)
    {
        stream.Write(new byte[SuperblockSize]);
        var root = WriteGroup(stream, arrays);
        var (start, end) = (Bytes(0, 8), Bytes(stream.Position, 8));
        stream.Position = 0;
        WriteChecked(stream, [.. Volume.Signature, 2, 8, 8, 0, .. start, .. Undefined, .. end, .. Bytes(root, 8)]);
    }

    private static long WriteGroup(Stream stream, IEnumerable<NamedArray> arrays)
    {
        List<byte[]> messages =
            [Encode(Message.LinkInfo, [0, 0, .. Undefined, .. Undefined]), Encode(Message.GroupInfo, [0, 0])];
        foreach (var members in arrays.GroupBy(named => named.Name.Split('/')[0]))
        {
            var address = members.ToArray() switch
            {
                [var only] when only.Name == members.Key => WriteDataset(stream, only.Array),
                var all when all.Any(named => named.Name == members.Key) =>
                    throw new IOException($"'{members.Key}' names an array and a group"),
                var all => WriteGroup(stream, all.Select(named => named with { Name = named.Name.Split('/', 2)[1] })),
            };

            // The flags say that a character set follows, which is UTF-8, and a length of two bytes.
            var name = Encoding.UTF8.GetBytes(members.Key);
            messages.Add(Encode(Message.Link, [1, 0x11, 1, .. Bytes(name.Length, 2), .. name, .. Bytes(address, 8)]));
        }

        return WriteHeader(stream, messages);
    }

    private static long WriteDataset(Stream stream, DenseArray array)
    {
        const byte Contiguous = 1, FillOnlyIfSet = 0x0A;
        var address = stream.Position;
        stream.WriteElements(array);
        var (rank, lengths) = ((byte)array.Shape.Length, array.Shape.SelectMany(length => Bytes(length, 8)));
        return WriteHeader(
            stream,
            [
                Encode(Message.Dataspace, [2, rank, 0, Math.Min(rank, (byte)1), .. lengths]),
                Encode(Message.Datatype, array.IsComplex ? Complex : Real),
                Encode(Message.FillValue, [3, FillOnlyIfSet]),
                Encode(Message.Layout, [3, Contiguous, .. Bytes(address, 8), .. Bytes(stream.Position - address, 8)]),
            ]);
    }

    private static byte[] Encode(Message kind, byte[] body) =>
        body.Length <= ushort.MaxValue
            ? [(byte)kind, .. Bytes(body.Length, 2), 0, .. body]
            : throw new IOException("a name is too long");

    private static long WriteHeader(Stream stream, List<byte[]> messages)
    {
        const byte SizeInFourBytes = 2;
        var address = stream.Position;
        byte[] body = [.. messages.SelectMany(message => message)];
        WriteChecked(stream, [.. "OHDR"u8, 2, SizeInFourBytes, .. Bytes(body.Length, 4), .. body]);
        return address;
    }

    private static void WriteChecked(Stream stream, byte[] block) =>
        stream.Write([.. block, .. Bytes(Checksum.Of(block), Checksum.Size)]);
}
