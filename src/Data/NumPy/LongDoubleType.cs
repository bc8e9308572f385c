using Termwise.Data.Binary;

namespace Termwise.Data.NumPy;

/// <summary>
/// NumPy's 16-byte float: the x87 format and six bytes of anything on Intel machines, and IEEE quadruple precision
/// elsewhere. The header does not say which, so the numbers must.
/// </summary>
internal sealed record LongDoubleType(bool IsBigEndian) : NumberType(16, IsBigEndian)
{
    private const int DoubleExponents = 1100;

    public override void Decode(ReadOnlySpan<byte> bytes, int stride, Span<double> values)
    {
        var (x87, quadruple) = (0, 0);
        for (var index = 0; index < values.Length; index++)
        {
            var bits = Bits(bytes[(index * stride)..]);
            var isNormal = Field(bits, 63, 1) == 1;
            x87 += isNormal && IsUsual(bits, FloatFields.X87) ? 1 : 0;
            quadruple += IsUsual(bits, FloatFields.Quadruple) ? 1 : 0;
        }

        new FloatType(Size, IsBigEndian, quadruple > x87 ? FloatFields.Quadruple : FloatFields.X87)
            .Decode(bytes, stride, values);
    }

    private static bool IsUsual(UInt128 bits, FloatFields fields) =>
        Math.Abs((int)Field(bits, fields.ExponentBit, fields.ExponentCount) - fields.Bias) < DoubleExponents;
}
