using System.IO.Compression;

namespace Termwise.Data.Binary;

internal static class Zlib
{
    /// <summary>
    /// Unpacks into <paramref name="output"/>, and gives the number of bytes. More than fit is a fault.
    /// </summary>
    public static int Inflate(ArraySegment<byte> packed, Span<byte> output)
    {
        using var stream = new ZLibStream(
            new MemoryStream(packed.Array!, packed.Offset, packed.Count), CompressionMode.Decompress);
        try
        {
            var count = stream.ReadAtLeast(output, output.Length, throwOnEndOfStream: false);
            return stream.ReadByte() < 0 ? count : throw new InvalidDataException();
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw new InvalidDataException("the compressed data is damaged", error);
        }
    }
}
