using System.Text;
using Termwise.Data.Binary;

namespace Termwise.Data.NetCdf;

/// <summary>A netCDF file that is not HDF5: the classic format, and its two wider forms.</summary>
internal sealed class ClassicFile : Container
{
    private const int Dimensions = 10, Variables = 11, Attributes = 12, Characters = 2;

    private static readonly (char Kind, int Size)[] Types =
        [('i', 1), ('u', 1), ('i', 2), ('i', 4), ('f', 4), ('f', 8), ('u', 1), ('u', 2), ('u', 4), ('i', 8), ('u', 8)];

    private readonly Stream stream;
    private readonly int version;
    private readonly long records;
    private readonly List<(string Name, long Length)> dimensions;
    private readonly List<Variable> variables;

    public ClassicFile(Stream stream)
        : base("variable")
    {
        (this.stream, version) = (stream, stream.ReadBytes(4)[3]);
        records = stream.ReadWhole(CountSize, isBigEndian: true);
        dimensions = ReadList(Dimensions, () => (ReadName(), ReadCount()));
        ReadList(Attributes, ReadNote);
        variables = ReadList(Variables, ReadVariable);
    }

    private int CountSize => version == 5 ? 8 : 4;

    public static bool Begins(ReadOnlySpan<byte> start) => start is [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..];

    public override List<string> Contents() => variables.ConvertAll(variable => "/" + variable.Name);

    protected override StoredArray? Find(string path, Request request)
    {
        if (variables.Find(variable => variable.Name == path[1..]) is not { } found)
        {
            return request.Source.Selector is not null && dimensions.Exists(dimension => dimension.Name == path[1..])
                ? throw Conventions.BareDimension()
                : null;
        }

        if (found.IsText)
        {
            throw new InvalidDataException("the variable holds text, not numbers");
        }

        var stored = found.HasRecords ? InRecords(found) : found.Element.At(stream, found.Start, found.Shape);
        var conventions = new Conventions(found.Element, name => found.Notes.Find(note => note.Name == name).Note);
        return conventions.Apply(stored, request);
    }

    private static InvalidDataException Damaged() => new("the netCDF header is damaged");

    /// <summary>A record holds one item of each variable on the unlimited axis, padded if there are several.</summary>
    private StoredArray InRecords(Variable variable)
    {
        var all = variables.FindAll(other => other.HasRecords);
        var size = all.Count == 1 ? variable.ItemSize : all.Sum(other => Math.Ceiling(other.ItemSize / 4) * 4);

        // A file that was written as a stream leaves the number of records open.
        var isOpen = records == (version == 5 ? -1 : uint.MaxValue);
        long[] shape = [isOpen ? (long)((stream.Length - all[0].Start) / size) : records, .. variable.Shape[1..]];
        return variable.Element.At(stream, variable.Start, shape, gap: (long)(size - variable.ItemSize));
    }

    private List<T> ReadList<T>(int tag, Func<T> read)
    {
        var (found, count) = (stream.ReadWhole(4, isBigEndian: true), ReadCount());
        return found == tag || (found, count) == (0, 0) ? ReadMany(count, read) : throw Damaged();
    }

    private static List<T> ReadMany<T>(long count, Func<T> read)
    {
        var items = new List<T>();
        while (items.Count < count)
        {
            items.Add(read());
        }

        return items;
    }

    private long ReadCount() =>
        stream.ReadWhole(CountSize, isBigEndian: true) is >= 0 and var count ? count : throw Damaged();

    private byte[] ReadPadded(int size)
    {
        var bytes = stream.ReadBytes(Math.Min(ReadCount(), stream.Length) * size);
        stream.Skip(-bytes.Length & 3);
        return bytes;
    }

    private string ReadName() => Encoding.UTF8.GetString(ReadPadded(1));

    private (ElementType Element, bool IsText) ReadType() =>
        stream.ReadWhole(4, isBigEndian: true) is >= 1 and var type && type <= (version == 5 ? Types.Length : 6)
            ? (ElementType.Of(Types[type - 1].Kind, Types[type - 1].Size, isBigEndian: true), type == Characters)
            : throw Damaged();

    private (string, Note) ReadNote()
    {
        var name = ReadName();
        var (element, isText) = ReadType();
        var bytes = ReadPadded(element.Size);
        return isText
            ? (name, new(Encoding.UTF8.GetString(bytes).TrimEnd('\0'), null, null))
            : (name, new(null, element.Decode(bytes).Re, element));
    }

    private Variable ReadVariable()
    {
        var name = ReadName();
        var shape = ReadMany(
            ReadCount(),
            () => ReadCount() is var id && id < dimensions.Count ? dimensions[(int)id].Length : throw Damaged());
        var notes = ReadList(Attributes, ReadNote);
        var (element, isText) = ReadType();

        // The size that comes next is wrong for a large variable, and follows from the shape.
        stream.Skip(CountSize);
        return new(name, [.. shape], element, isText, notes, stream.ReadWhole(version == 1 ? 4 : 8, isBigEndian: true));
    }

    /// <summary>The unlimited axis has the length 0.</summary>
    private sealed record Variable(
        string Name, long[] Shape, ElementType Element, bool IsText, List<(string Name, Note Note)> Notes, long Start)
    {
        public bool HasRecords => Shape is [0, ..];

        public double ItemSize => Element.BytesOf(Shape[1..]);
    }
}
