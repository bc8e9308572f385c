using System.Buffers.Binary;

namespace Termwise.Data.Binary;

/// <summary>How one real number is stored.</summary>
internal abstract record NumberType(int Size, bool IsBigEndian)
{
    public const int MaxSize = 16;

    /// <summary>
    /// Fills <paramref name="values"/> from numbers that begin <paramref name="stride"/> bytes apart.
    /// </summary>
    public abstract void Decode(ReadOnlySpan<byte> bytes, int stride, Span<double> values);

    protected static UInt128 Field(UInt128 bits, int first, int count) =>
        count == 0 ? 0 : (bits >> first) & (UInt128.MaxValue >> (128 - count));

    protected UInt128 Bits(ReadOnlySpan<byte> bytes)
    {
        Span<byte> padded = stackalloc byte[MaxSize];
        bytes[..Size].CopyTo(IsBigEndian ? padded[^Size..] : padded);
        return IsBigEndian
            ? BinaryPrimitives.ReadUInt128BigEndian(padded)
            : BinaryPrimitives.ReadUInt128LittleEndian(padded);
    }
}

/// <summary>A whole number in <paramref name="BitCount"/> bits from <paramref name="FirstBit"/>.</summary>
internal sealed record IntegerType(int Size, bool IsBigEndian, bool IsSigned, int FirstBit, int BitCount)
    : NumberType(Size, IsBigEndian)
{
    public override void Decode(ReadOnlySpan<byte> bytes, int stride, Span<double> values)
    {
        var unused = 128 - BitCount;
        for (var index = 0; index < values.Length; index++)
        {
            var bits = Field(Bits(bytes[(index * stride)..]), FirstBit, BitCount);
            var signed = (Int128)(bits << unused) >> unused;
            values[index] = BitCount <= 64
                ? IsSigned ? (double)(long)signed : (ulong)bits
                : IsSigned ? (double)signed : (double)bits;
        }
    }
}
