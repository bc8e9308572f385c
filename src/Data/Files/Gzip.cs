using System.IO.Compression;

namespace Termwise.Data;

internal static class Gzip
{
    private static ReadOnlySpan<byte> Seal => "\0The end of what was packed.\0"u8;

    /// <summary>
    /// .NET unpacks a file that is cut short without complaint. So one more member is added, which comes out only if
    /// all before it were whole.
    /// </summary>
    public static MemoryStream Unpack(Stream file)
    {
        file.Position = 0;
        using var packed = InputFile.Drain(file, "gzip");
        packed.Position = packed.Length;
        using (var last = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            last.Write(Seal);
        }

        packed.Position = 0;
        using var gzip = new GZipStream(packed, CompressionMode.Decompress);
        try
        {
            var content = InputFile.Drain(gzip, "gzip");
            var isSealed = content.GetBuffer().AsSpan(0, (int)content.Length).EndsWith(Seal);
            content.SetLength(isSealed ? content.Length - Seal.Length : throw new InvalidDataException());
            return content;
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException("the gzip file is cut short or damaged", error);
        }
    }

    public static void Write(Stream file, Action<Stream> write)
    {
        using var gzip = new GZipStream(file, CompressionLevel.Fastest, leaveOpen: true);
        write(gzip);
    }
}
