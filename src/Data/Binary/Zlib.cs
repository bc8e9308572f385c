using System.IO.Compression;

namespace Termwise.Data.Binary;

/// <summary>Unpacks the next bytes of a stream. To read to the end is to verify the checksum.</summary>
/// <remarks>.NET would take the end of its input for the end of the data, so the input is a window.</remarks>
internal sealed class Zlib(Stream stream, long packed) : ForwardStream
{
    private readonly ZLibStream inflater = new(new Window(stream, packed), CompressionMode.Decompress);

    /// <summary>
    /// Unpacks into <paramref name="output"/>, and gives the number of bytes. More than fit is a fault.
    /// </summary>
    public static int Inflate(ArraySegment<byte> packed, Span<byte> output)
    {
        using var zlib = new Zlib(new MemoryStream(packed.Array!, packed.Offset, packed.Count), packed.Count);
        var count = zlib.ReadAtLeast(output, output.Length, throwOnEndOfStream: false);
        return zlib.ReadByte() < 0 ? count : throw Damaged();
    }

    public override int Read(Span<byte> buffer)
    {
        try
        {
            return inflater.Read(buffer);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw Damaged(error);
        }
    }

    protected override void Dispose(bool disposing)
    {
        inflater.Dispose();
        base.Dispose(disposing);
    }

    private static InvalidDataException Damaged(Exception? error = null) =>
        new("the compressed data is damaged", error);
}
