using System.Text;
using Termwise.Data.Binary;

namespace Termwise.Data.Matlab;

/// <summary>A MAT-file of version 4: matrices one after another, each after five numbers and its name.</summary>
internal sealed class Matlab4File : Container
{
    private const int HeaderSize = 20, MaxName = 4096;
    private const int Text = 1, Sparse = 2;

    private static readonly (char Kind, int Size)[] Types =
        [('f', 8), ('f', 4), ('i', 4), ('i', 2), ('u', 2), ('u', 1)];

    private readonly Stream stream;
    private readonly Dictionary<string, (Header Header, long Position)> variables = [];

    public Matlab4File(Stream stream)
        : base("variable")
    {
        this.stream = stream;
        while (stream.Position < stream.Length)
        {
            var header = Parse(stream.ReadBytes(HeaderSize)) ?? throw MatlabFile.Damaged();
            var name = Encoding.Latin1.GetString(stream.ReadBytes(header.NameSize)).TrimEnd('\0');
            variables["/" + name] = (header, stream.Position);
            stream.Skip((long)Math.Min(header.PlaneSize * (header.IsComplex ? 2 : 1), stream.Length));
        }
    }

    /// <summary>The format has no signature, but no text begins with such numbers.</summary>
    public static bool Begins(ReadOnlySpan<byte> start) => start.Length > HeaderSize && Parse(start) is not null;

    public override List<string> Contents() => [.. variables.Keys];

    protected override StoredArray? Find(string path, Request request)
    {
        if (!variables.TryGetValue(path, out var variable))
        {
            return null;
        }

        var (header, position) = variable;
        var real = header.Element.At(stream, position, header.Shape);
        var imaginary = header.Element.At(stream, position + (long)header.PlaneSize, header.Shape);
        DenseArray Both(Box box) => real.Decode(box) with { Im = imaginary.Decode(box).Re };

        return header.Kind switch
        {
            Text => throw MatlabClass.NoNumbers("char"),
            Sparse => FromTriplets(real.Read(null, new(request.Source)), request),
            _ when header.IsComplex => new StoredArray(header.Shape, Both).ReverseAxes(),
            _ => real.ReverseAxes(),
        };
    }

    /// <summary>Rows, columns, real parts and perhaps imaginary ones. The last entry gives the shape.</summary>
    private static StoredArray FromTriplets(DenseArray table, Request request)
    {
        var (fields, count) = table.Shape is [3 or 4, _]
            ? (table.Shape[0], table.Shape[1])
            : throw MatlabFile.Damaged();
        double Field(int field, int entry) => field < fields ? table.Re[field * count + entry] : 0;
        long Index(int field, int entry) =>
            Field(field, entry) is >= 1 and var index && double.IsInteger(index) && index <= Field(field, count - 1)
                ? (long)index - 1
                : throw SparseMatrix.Damaged();

        var entries = Enumerable.Range(0, count - 1)
            .Select(entry => new Entry(Index(0, entry), Index(1, entry), Field(2, entry), Field(3, entry)));
        return SparseMatrix.FromEntries(
            [Index(0, count - 1) + 1, Index(1, count - 1) + 1], isComplex: fields == 4, entries, request);
    }

    /// <summary>The digits of the first number give the byte order, the type of the elements, and the kind.</summary>
    private static Header? Parse(ReadOnlySpan<byte> bytes)
    {
        var isBigEndian = bytes[2] != 0;
        var fields = new long[5];
        for (var index = 0; index < fields.Length; index++)
        {
            fields[index] = Streams.Whole(bytes.Slice(4 * index, 4), isBigEndian);
        }

        var (type, kind) = Math.DivRem(fields[0] - (isBigEndian ? 1000 : 0), 10);
        if (fields is not [_, var rows, var columns, (0 or 1) and var imaginary, > 0 and <= MaxName and var nameSize]
            || type is < 0 or > 5 || kind is < 0 or > Sparse)
        {
            return null;
        }

        var element = ElementType.Of(Types[type].Kind, Types[type].Size, isBigEndian);
        return new(element, kind, [columns, rows], imaginary == 1, nameSize);
    }

    private sealed record Header(ElementType Element, long Kind, long[] Shape, bool IsComplex, long NameSize)
    {
        public double PlaneSize => Element.BytesOf(Shape);
    }
}
