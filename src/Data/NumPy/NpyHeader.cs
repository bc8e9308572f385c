using System.Text;
using Termwise.Data.Binary;

namespace Termwise.Data.NumPy;

/// <summary>The header of a .npy file. It is a Python dictionary, which is taken apart and never evaluated.</summary>
/// <param name="Descriptor">NumPy's code for the element type, such as &lt;f8.</param>
/// <param name="IsFortranOrder">Whether the first axis varies fastest.</param>
/// <param name="Shape">The shape that the header claims.</param>
/// <param name="Length">The number of bytes before the data.</param>
internal sealed record NpyHeader(string Descriptor, bool IsFortranOrder, long[] Shape, int Length)
{
    private const int MaxLength = 1 << 16;
    private const int Alignment = 64;

    public bool IsBigEndian => Descriptor.StartsWith('>');

    /// <summary>The bytes of an element, if it is text.</summary>
    public int? TextWidth =>
        Code is [('U' or 'S') and var kind, .. var digits]
        && ushort.TryParse(digits, NumberStyles.None, null, out var letters) && letters > 0
            ? letters * (kind == 'U' ? 4 : 1)
            : null;

    private string Code => Descriptor.TrimStart('<', '>', '|', '=');

    public static InvalidDataException HoldsText() => new("the array holds text, not numbers");

    public static NpyHeader Read(Stream stream)
    {
        using var reader = new BinaryReader(stream, Encoding.Latin1, leaveOpen: true);
        if (!reader.ReadBytes(Formats.NpySignature.Length).AsSpan().SequenceEqual(Formats.NpySignature))
        {
            throw new InvalidDataException("this is not a NumPy array");
        }

        var (major, _) = (reader.ReadByte(), reader.ReadByte());
        var (length, prefix) = major switch
        {
            1 => (reader.ReadUInt16(), 10),
            2 or 3 => (reader.ReadUInt32(), 12),
            _ => throw new InvalidDataException($"version {major} of the .npy format is not known"),
        };
        if (length > MaxLength)
        {
            throw new InvalidDataException($"the header claims {length} bytes, and the limit is {MaxLength}");
        }

        var bytes = new byte[length];
        stream.ReadExactly(bytes);
        var text = Encoding.Latin1.GetString(bytes).Replace('"', '\'').Replace(" ", "");
        if (text.Contains("'descr':[", StringComparison.Ordinal))
        {
            throw new InvalidDataException("the array holds records; save the field that you need on its own");
        }

        var order = Between(text.Replace('}', ','), "'fortran_order':", ',');
        return new(
            Between(text, "'descr':'", '\''),
            order is "True" or "False" ? order == "True" : throw Damaged(),
            ParseShape(Between(text, "'shape':(", ')')),
            prefix + bytes.Length);
    }

    public static void Write(Stream stream, DenseArray array)
    {
        var shape = string.Join(", ", array.Shape) + (array.Shape.Length == 1 ? "," : "");
        var descriptor = (BitConverter.IsLittleEndian ? "<" : ">") + (array.IsComplex ? "c16" : "f8");
        var text = $"{{'descr': '{descriptor}', 'fortran_order': False, 'shape': ({shape}), }}";
        var length = (text.Length + 11 + Alignment - 1) / Alignment * Alignment - 10;
        stream.Write([.. Formats.NpySignature, 1, 0, (byte)length, (byte)(length >> 8)]);
        stream.Write(Encoding.Latin1.GetBytes(text.PadRight(length - 1) + "\n"));
    }

    public ElementType ElementType()
    {
        var (code, isBigEndian) = (Code, IsBigEndian);
        var size = code.Length > 1 && byte.TryParse(code.AsSpan(1), NumberStyles.None, null, out var bytes) ? bytes : 0;
        return (code.FirstOrDefault(), size) switch
        {
            ('b', 1) or ('i' or 'u', 1 or 2 or 4 or 8) or ('f', 2 or 4 or 8) or ('c', 8 or 16) =>
                Binary.ElementType.Of(code[0], size, isBigEndian),
            ('f', 12 or 16) => new(size, new(LongDouble(size, isBigEndian))),
            ('c', 24 or 32) => Binary.ElementType.Pair(LongDouble(size / 2, isBigEndian)),
            ('O', _) => throw new InvalidDataException(
                "the array holds pickled Python objects, which are never loaded; save it with dtype=float or str"),
            ('U' or 'S', _) => throw HoldsText(),
            ('M' or 'm', _) => throw new InvalidDataException("the array holds dates or times, not numbers"),
            _ => throw new InvalidDataException($"the element type '{Descriptor}' is not a kind of number"),
        };
    }

    private static NumberType LongDouble(int size, bool isBigEndian) =>
        size == 12 ? new FloatType(size, isBigEndian, FloatFields.X87) : new LongDoubleType(isBigEndian);

    private static string Between(string text, string opening, char closing)
    {
        var start = text.IndexOf(opening, StringComparison.Ordinal);
        var end = start < 0 ? -1 : text.IndexOf(closing, start + opening.Length);
        return end < 0 ? throw Damaged() : text[(start + opening.Length)..end];
    }

    /// <summary>Python 2 wrote an L after each length.</summary>
    private static long[] ParseShape(string text) =>
        Array.ConvertAll(
            text.Split(',', StringSplitOptions.RemoveEmptyEntries),
            word => long.TryParse(word.TrimEnd('L'), NumberStyles.None, null, out var length)
                ? length
                : throw Damaged());

    private static InvalidDataException Damaged() => new("the .npy header is damaged");
}
