using System.Text;
using Termwise.Data.Binary;
using static Termwise.Data.Binary.Streams;

namespace Termwise.Data.Matlab;

/// <summary>Writes a MAT-file as <c>save -v6</c> does, which MATLAB, Octave and SciPy all read.</summary>
internal static class MatlabWriter
{
    private const int MaxName = 63, DoubleClass = 6, ComplexFlag = 0x800;

    /// <summary>A variable has less than 2 GiB, with its name and shape.</summary>
    private const long MaxBytes = int.MaxValue - 256;

    /// <summary>What keeps an array out of the format, if anything does.</summary>
    public static string? Objection(Outline array) =>
        array.Name is not [var first, ..] || !char.IsAsciiLetter(first) || array.Name.Length > MaxName
        || !array.Name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_')
            ? $"MATLAB cannot call a variable '{array.Name}'"
            : (long)Shapes.Count(array.Shape) * (array.IsComplex ? 16 : 8) > MaxBytes
            ? $"'{array.Name}' takes 2 GiB or more, which this format cannot hold"
            : null;

    public static void Write(Stream stream, IEnumerable<NamedArray> arrays)
    {
        var title = "MATLAB 5.0 MAT-file, written by Termwise".PadRight(MatlabFile.HeaderSize - 12);
        stream.Write([.. Encoding.ASCII.GetBytes(title), .. new byte[8], 0, 1, .. "IM"u8]);
        foreach (var (name, array) in arrays)
        {
            int[] shape = [.. array.Shape, .. Enumerable.Repeat(1, Math.Max(0, 2 - array.Shape.Length))];
            byte[] head =
            [
                .. Element(Elements.UInt32, Bytes(DoubleClass | (array.IsComplex ? ComplexFlag : 0), 8)),
                .. Element(Elements.Int32, [.. shape.SelectMany(length => Bytes(length, 4))]),
                .. Element(Elements.Int8, Encoding.ASCII.GetBytes(name)),
            ];
            var (columns, size) = (array.ReverseAxes(), (long)array.Count * sizeof(double));
            double[][] planes = array.IsComplex ? [columns.Re, columns.Im] : [columns.Re];
            stream.Write([.. Tag(Elements.Matrix, head.Length + planes.Length * (8 + size)), .. head]);
            foreach (var plane in planes)
            {
                stream.Write(Tag(Elements.Double, size));
                stream.WriteElements(new(columns.Shape, plane, []));
            }
        }
    }

    private static byte[] Tag(int type, long size) => [.. Bytes(type, 4), .. Bytes(size, 4)];

    private static byte[] Element(int type, byte[] content) =>
        [.. Tag(type, content.Length), .. content, .. new byte[-content.Length & 7]];
}
