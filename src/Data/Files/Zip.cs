using System.IO.Compression;
using System.IO.Hashing;
using Termwise.Data.Binary;

namespace Termwise.Data;

/// <summary>Zip archives, with the checks that <see cref="ZipArchive"/> leaves out.</summary>
internal sealed class Zip
{
    private readonly ZipArchive archive;
    private readonly long length;

    /// <summary>No checksum covers a name, so damage can give an entry that of another.</summary>
    private readonly HashSet<string> repeated;

    public Zip(Stream stream)
    {
        try
        {
            (archive, length) = (new(stream, ZipArchiveMode.Read, leaveOpen: true), stream.Length);
            Names = [.. archive.Entries.Select(entry => entry.FullName)];
            repeated = [.. Names.CountBy(name => name).Where(name => name.Value > 1).Select(name => name.Key)];
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException("the archive is cut short or damaged", error);
        }
    }

    public List<string> Names { get; }

    public Entry? Open(string name) => archive.GetEntry(name) is { } entry ? Open(entry) : null;

    /// <summary>The archive again, in memory and not compressed, with each entry checked and edited.</summary>
    public MemoryStream Unpacked(Action<string, byte[]> edit)
    {
        var size = archive.Entries.Sum(entry => (double)entry.Length);
        if (size > Limits.TextBytes || !Limits.CanExpand(length, size))
        {
            throw new InvalidDataException(FormattableString.Invariant(
                $"the archive claims {size:0} bytes, more than it can hold or than the limit of {Limits.TextBytes}"));
        }

        var memory = new MemoryStream();
        using (var copy = new ZipArchive(memory, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var entry in archive.Entries)
            {
                var content = Open(entry);
                var bytes = content.ReadBytes(content.Length);
                content.Finish();
                edit(entry.FullName, bytes);
                using var output = copy.CreateEntry(entry.FullName, CompressionLevel.NoCompression).Open();
                output.Write(bytes);
            }
        }

        memory.Position = 0;
        return memory;
    }

    private Entry Open(ZipArchiveEntry entry)
    {
        if (repeated.Contains(entry.FullName))
        {
            throw new InvalidDataException($"the archive is damaged, or holds {entry.FullName} twice");
        }

        return entry.CompressedLength >= 0 && entry.CompressedLength <= length
            && entry.Length >= 0 && Limits.CanExpand(entry.CompressedLength, entry.Length)
            ? new(entry, entry.Open())
            : throw new InvalidDataException($"the archive claims {entry.Length} bytes, more than it can hold");
    }

    /// <summary>Sums what passes through.</summary>
    internal sealed class Entry(ZipArchiveEntry entry, Stream content) : Window(content, entry.Length)
    {
        private readonly Crc32 crc = new();
        private readonly Stream content = content;

        public override bool CanSeek => false;

        public override int Read(Span<byte> buffer)
        {
            var count = base.Read(buffer);
            crc.Append(buffer[..count]);
            return count;
        }

        public void Finish()
        {
            SkipRest();
            content.Dispose();
            if (crc.GetCurrentHashAsUInt32() != entry.Crc32)
            {
                throw new InvalidDataException($"the archive is damaged: the checksum of {entry.FullName} is wrong");
            }
        }
    }
}
