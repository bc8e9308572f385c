using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Termwise.Data.Binary;

/// <summary>Where the fields of a binary floating-point number lie, counted from its lowest bit.</summary>
internal sealed record FloatFields(
    int SignBit, int ExponentBit, int ExponentCount, int MantissaBit, int MantissaCount, int Bias, bool HidesOne)
{
    public static readonly FloatFields Half = new(15, 10, 5, 0, 10, 15, true);
    public static readonly FloatFields Single = new(31, 23, 8, 0, 23, 127, true);
    public static readonly FloatFields Double = new(63, 52, 11, 0, 52, 1023, true);
    public static readonly FloatFields X87 = new(79, 64, 15, 0, 64, 16383, false);
    public static readonly FloatFields Quadruple = new(127, 112, 15, 0, 112, 16383, true);
}

internal sealed record FloatType(int Size, bool IsBigEndian, FloatFields Fields) : NumberType(Size, IsBigEndian)
{
    /// <summary>A float of 2, 4 or 8 bytes.</summary>
    public static FloatType Ieee(int size, bool isBigEndian) =>
        new(size, isBigEndian, size switch { 2 => FloatFields.Half, 4 => FloatFields.Single, _ => FloatFields.Double });

    public override void Decode(ReadOnlySpan<byte> bytes, int stride, Span<double> values)
    {
        var isDouble = Size == sizeof(double) && Fields == FloatFields.Double;
        var isSingle = Size == sizeof(float) && Fields == FloatFields.Single;
        if (isDouble && stride == Size && IsBigEndian != BitConverter.IsLittleEndian)
        {
            bytes[..(values.Length * Size)].CopyTo(MemoryMarshal.AsBytes(values));
            return;
        }

        for (var index = 0; index < values.Length; index++)
        {
            var number = bytes[(index * stride)..];
            values[index] = (isDouble, isSingle, IsBigEndian) switch
            {
                (true, _, false) => BinaryPrimitives.ReadDoubleLittleEndian(number),
                (true, _, true) => BinaryPrimitives.ReadDoubleBigEndian(number),
                (_, true, false) => BinaryPrimitives.ReadSingleLittleEndian(number),
                (_, true, true) => BinaryPrimitives.ReadSingleBigEndian(number),
                _ => Assemble(Bits(number)),
            };
        }
    }

    private double Assemble(UInt128 bits)
    {
        var exponent = (int)Field(bits, Fields.ExponentBit, Fields.ExponentCount);
        var mantissa = Field(bits, Fields.MantissaBit, Fields.MantissaCount);
        var fractionCount = Fields.HidesOne ? Fields.MantissaCount : Fields.MantissaCount - 1;
        double magnitude;
        if (exponent == (1 << Fields.ExponentCount) - 1)
        {
            magnitude = Field(mantissa, 0, fractionCount) == 0 ? double.PositiveInfinity : double.NaN;
        }
        else
        {
            mantissa |= Fields.HidesOne && exponent > 0 ? UInt128.One << fractionCount : 0;
            magnitude = Math.ScaleB((double)mantissa, Math.Max(exponent, 1) - Fields.Bias - fractionCount);
            if (double.IsInfinity(magnitude))
            {
                throw new InvalidDataException("a value is too large for a double");
            }
        }

        return Field(bits, Fields.SignBit, 1) == 0 ? magnitude : -magnitude;
    }
}
