using System.IO.Compression;
using System.IO.Hashing;

namespace Termwise.Data.NumPy;

/// <summary>A zip archive of .npy files.</summary>
internal static class NpzFile
{
    private const string Extension = ".npy";

    public static DenseArray Read(Stream stream, Request request)
    {
        using var archive = Open(stream);
        if (archive.GetEntry("xl/workbook.xml") is not null || archive.GetEntry("content.xml") is not null)
        {
            throw new InvalidDataException("this is a workbook; save the sheet as CSV");
        }

        var names = Names(archive);
        var name = (request.Source.Selector ?? request.Choose(names, "array")).TrimStart('/');
        var entry = archive.GetEntry(name + Extension) ?? archive.GetEntry(name)
            ?? throw Request.Missing(names, "array");
        if (entry.CompressedLength < 0 || entry.CompressedLength > stream.Length
            || !Limits.CanExpand(entry.CompressedLength, entry.Length))
        {
            throw new InvalidDataException($"the archive claims {entry.Length} bytes, more than it can hold");
        }

        using var content = new CheckedStream(entry.Open());
        var array = NpyFile.Read(content, entry.Length, request);
        return content.Crc.GetCurrentHashAsUInt32() == entry.Crc32
            ? array
            : throw new InvalidDataException("the array is damaged: its checksum is wrong");
    }

    public static void Write(Stream stream, IEnumerable<NamedArray> arrays)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        foreach (var (name, array) in arrays)
        {
            using var content = archive.CreateEntry(name + Extension, CompressionLevel.NoCompression).Open();
            NpyFile.Write(content, array);
        }
    }

    public static List<string> ListArrays(Stream stream)
    {
        using var archive = Open(stream);
        return Names(archive);
    }

    private static List<string> Names(ZipArchive archive) =>
    [
        .. archive.Entries
            .Where(entry => entry.FullName.EndsWith(Extension, StringComparison.Ordinal))
            .Select(entry => "/" + entry.FullName[..^Extension.Length]),
    ];

    private static ZipArchive Open(Stream stream)
    {
        try
        {
            return new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException("the archive is cut short or damaged", error);
        }
    }

    /// <summary>Sums what passes through, since <see cref="ZipArchive"/> does not check an entry's CRC.</summary>
    private sealed class CheckedStream(Stream inner) : Binary.ForwardingStream(inner)
    {
        public Crc32 Crc { get; } = new();

        public override int Read(Span<byte> buffer)
        {
            var count = base.Read(buffer);
            Crc.Append(buffer[..count]);
            return count;
        }
    }
}
