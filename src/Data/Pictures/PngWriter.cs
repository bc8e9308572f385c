using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace Termwise.Data.Pictures;

/// <summary>Writes 8-bit greyscale PNG.</summary>
internal static class PngWriter
{
    public static void Write(Stream stream, Picture picture)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal, leaveOpen: true))
        {
            for (var row = 0; row < picture.Height; row++)
            {
                zlib.WriteByte(0);
                zlib.Write(picture.Pixels, row * picture.Width, picture.Width);
            }
        }

        stream.Write(Formats.PngSignature);
        WriteChunk(stream, [.. "IHDR"u8, .. Word((uint)picture.Width), .. Word((uint)picture.Height), 8, 0, 0, 0, 0]);
        WriteChunk(stream, [.. "IDAT"u8, .. packed.ToArray()]);
        WriteChunk(stream, [.. "IEND"u8]);
    }

    private static void WriteChunk(Stream stream, byte[] nameAndData)
    {
        stream.Write(Word((uint)nameAndData.Length - 4));
        stream.Write(nameAndData);
        stream.Write(Word(Crc32.HashToUInt32(nameAndData)));
    }

    private static byte[] Word(uint value)
    {
        var bytes = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}
