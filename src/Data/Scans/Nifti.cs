using Termwise.Data.Binary;
using static Termwise.Data.Binary.Streams;

namespace Termwise.Data.Scans;

/// <summary>NIfTI-1 and NIfTI-2 in one file. The axes are those of the voxels, whatever way the scan faces.</summary>
internal static class Nifti
{
    private const int MaxAxes = 7, Float64 = 64, Complex128 = 1792;

    private static readonly Header One = new(
        348, [.. "n+1\0"u8], 2, 4, new(Magic: 344, Type: 70, Axes: 40, Spacing: 76, Position: 108, Scale: 112));

    private static readonly Header Two = new(
        540, [.. "n+2\0\r\n\x1A\n"u8], 8, 8,
        new(Magic: 4, Type: 12, Axes: 16, Spacing: 104, Position: 168, Scale: 176));

    public static bool Begins(ReadOnlySpan<byte> start) => One.Begins(start) || Two.Begins(start);

    public static StoredArray Open(Stream stream)
    {
        var bytes = stream.ReadBytes(Math.Min(stream.Length, Two.Size));
        var (header, isBigEndian) = (One.Begins(bytes) ? One : Two, bytes[0] == 0);
        long WholeAt(int at, int size) => Whole(bytes.AsSpan(at, size), isBigEndian);
        var real = ElementType.Of('f', header.RealSize, isBigEndian);
        double RealAt(int at) => real.Decode(bytes.AsSpan(at, real.Size)).Re[0];
        long Axis(int index) => WholeAt(header.At.Axes + index * header.WholeSize, header.WholeSize);

        var (rank, element) = (Axis(0), ElementOf(WholeAt(header.At.Type, 2), isBigEndian));
        var position = header == One ? RealAt(header.At.Position) : WholeAt(header.At.Position, 8);
        var bits = WholeAt(header.At.Type + 2, 2);
        if (rank is < 1 or > MaxAxes || (bits != 0 && bits != 8 * element.Size)
            || !double.IsInteger(position) || (position != 0 && position < header.Size + 4))
        {
            throw new InvalidDataException("the NIfTI header is damaged");
        }

        long[] shape = [.. Enumerable.Range(1, (int)rank).Select(Axis)];
        var array = element.At(stream, (long)Math.Max(position, header.Size + 4), Shapes.Reverse(shape)).ReverseAxes();
        var (slope, intercept) = (RealAt(header.At.Scale), RealAt(header.At.Scale + header.RealSize));
        return slope == 0 || !double.IsFinite(slope) || (slope, intercept) == (1, 0) ? array
            : !double.IsFinite(intercept) ? throw new InvalidDataException("the header has scl_slope, but no scl_inter")
            : array.Then((values, _) =>
            {
                foreach (var plane in new[] { values.Re, values.Im })
                {
                    for (var offset = 0; offset < plane.Length; offset++)
                    {
                        plane[offset] = plane[offset] * slope + intercept;
                    }
                }
            });
    }

    public static string? Objection(Outline array) =>
        array.Shape.Length > MaxAxes ? $"NIfTI holds {MaxAxes} axes, and '{array.Name}' has more" : null;

    /// <summary>Doubles on a grid of unit voxels with no orientation, in NIfTI-2 only if an axis needs it.</summary>
    public static void Write(Stream stream, DenseArray array)
    {
        var header = array.Shape.All(length => length <= short.MaxValue) ? One : Two;
        var bytes = new byte[header.Size + 4];
        byte[] Real(double value) => header == One ? BitConverter.GetBytes((float)value) : BitConverter.GetBytes(value);

        Bytes(header.Size, 4).CopyTo(bytes, 0);
        header.Magic.CopyTo(bytes, header.At.Magic);
        Bytes(array.IsComplex ? Complex128 | 128 << 16 : Float64 | 64 << 16, 4).CopyTo(bytes, header.At.Type);
        (header == One ? Real(bytes.Length) : Bytes(bytes.Length, 8)).CopyTo(bytes, header.At.Position);
        Real(1).CopyTo(bytes, header.At.Scale);
        var rank = array.Shape.Length;
        int[] axes = [Math.Max(1, rank), .. array.Shape, .. Enumerable.Repeat(1, MaxAxes - rank)];
        foreach (var (index, length) in axes.Index())
        {
            Bytes(length, header.WholeSize).CopyTo(bytes, header.At.Axes + index * header.WholeSize);
            Real(1).CopyTo(bytes, header.At.Spacing + index * header.RealSize);
        }

        stream.Write(bytes);
        stream.WriteElements(array.ReverseAxes());
    }

    private static ElementType ElementOf(long code, bool isBigEndian)
    {
        var (kind, size) = code switch
        {
            2 => ('u', 1),
            4 => ('i', 2),
            8 => ('i', 4),
            16 => ('f', 4),
            32 => ('c', 8),
            Float64 => ('f', 8),
            256 => ('i', 1),
            512 => ('u', 2),
            768 => ('u', 4),
            1024 => ('i', 8),
            1280 => ('u', 8),
            Complex128 => ('c', 16),
            128 or 2304 => throw new InvalidDataException("the voxels are colours, and only numbers are read"),
            _ => throw new InvalidDataException($"the NIfTI datatype {code} cannot be read"),
        };
        return ElementType.Of(kind, size, isBigEndian);
    }

    /// <summary>Where the fields of a header lie.</summary>
    private sealed record Places(int Magic, int Type, int Axes, int Spacing, int Position, int Scale);

    /// <summary>One version of the header, with the sizes of its whole and real numbers.</summary>
    private sealed record Header(int Size, byte[] Magic, int WholeSize, int RealSize, Places At)
    {
        public bool Begins(ReadOnlySpan<byte> start) =>
            start.Length >= Size && Whole(start[..4], isBigEndian: start[0] == 0) == Size
            && start[At.Magic..].StartsWith(Magic);
    }
}
