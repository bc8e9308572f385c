using System.Text;
using Termwise.Data.Binary;

namespace Termwise.Data.Tiff;

/// <summary>The tags that matter here, by their numbers in the format.</summary>
internal enum Tag
{
    Role = 254,
    Width = 256,
    Height = 257,
    Bits = 258,
    Compression = 259,
    Meaning = 262,
    FillOrder = 266,
    Description = 270,
    StripOffsets = 273,
    Samples = 277,
    StripHeight = 278,
    StripSizes = 279,
    Planes = 284,
    Predictor = 317,
    Palette = 320,
    TileWidth = 322,
    TileHeight = 323,
    TileOffsets = 324,
    TileSizes = 325,
    SampleFormat = 339,
    Depth = 32997,
    NoData = 42113,
}

/// <summary>The tags of one page of a TIFF or BigTIFF file. A value is read when it is asked for.</summary>
internal sealed class TiffDirectory
{
    private readonly Dictionary<Tag, (long Type, long Count, long Position)> entries = [];

    /// <summary>The bytes of an offset, and of a value that stands in its entry.</summary>
    private readonly int wordSize;

    private TiffDirectory(Stream stream, bool isBigEndian, int wordSize)
    {
        (Stream, IsBigEndian, this.wordSize) = (stream, isBigEndian, wordSize);
        for (var left = Next(wordSize == 4 ? 2 : 8); left != 0; left--)
        {
            var (tag, type, count) = ((Tag)Next(2), Next(2), Next(wordSize));
            if (!entries.TryAdd(tag, (type, count, stream.Position)) && Enum.IsDefined(tag))
            {
                throw Damaged();
            }

            stream.Skip(wordSize);
        }
    }

    public Stream Stream { get; }

    public bool IsBigEndian { get; }

    /// <summary>Each directory ends with the position of the next. Together they cannot outgrow the file.</summary>
    public static List<TiffDirectory> ReadAll(Stream stream)
    {
        var isBigEndian = stream.ReadBytes(2)[0] == 'M';
        var wordSize = stream.ReadWhole(2, isBigEndian) == 42 ? 4 : 8;
        var (directories, seen, room) = (new List<TiffDirectory>(), new HashSet<long>(), stream.Length);
        stream.Position = wordSize;
        while (stream.ReadWhole(wordSize, isBigEndian) is not 0 and var position)
        {
            stream.MoveTo(room >= 0 && seen.Add(position) ? position : throw Damaged());
            directories.Add(new(stream, isBigEndian, wordSize));
            room -= stream.Position - position;
        }

        return directories.Count > 0 ? directories : throw Damaged();
    }

    public static InvalidDataException Damaged() => new("the TIFF file is damaged");

    public bool Has(Tag tag) => entries.ContainsKey(tag);

    public long[] Numbers(Tag tag)
    {
        var size = entries.GetValueOrDefault(tag).Type switch { 1 => 1, 3 => 2, 4 => 4, 16 => 8, _ => throw Damaged() };
        return [.. Bytes(tag, size).Chunk(size).Select(bytes => Streams.Whole(bytes, IsBigEndian))];
    }

    /// <summary>A tag's one value, which it may repeat for each sample.</summary>
    public long Number(Tag tag, long? otherwise = null) =>
        !Has(tag) ? otherwise ?? throw Damaged()
        : Numbers(tag).Distinct().ToArray() is [>= 0 and var value] ? value
        : throw new InvalidDataException("the TIFF file is damaged, or its samples are of several types");

    public string Text(Tag tag) => Has(tag) ? Encoding.Latin1.GetString(Bytes(tag, 1)).TrimEnd('\0') : "";

    private byte[] Bytes(Tag tag, int size)
    {
        var (_, count, position) = entries[tag];
        var length = count >= 0 && count <= Stream.Length ? count * size : throw new EndOfStreamException();
        Stream.Position = position;
        Stream.MoveTo(length <= wordSize ? position : Next(wordSize));
        return Stream.ReadBytes(length);
    }

    private long Next(int size) => Stream.ReadWhole(size, IsBigEndian);
}
