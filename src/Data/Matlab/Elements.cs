using Termwise.Data.Binary;

namespace Termwise.Data.Matlab;

/// <summary>The tagged pieces that a MAT-file of versions 5 to 7 is made of, in their order.</summary>
internal sealed class Elements(Stream stream, bool isBigEndian)
{
    public const int Int8 = 1, Int32 = 5, UInt32 = 6, Double = 9, Matrix = 14, Compressed = 15;

    private Window? last;
    private long padding;

    /// <summary>The next piece, after the rest of the last. One of up to four bytes shares its tag's eight.</summary>
    public (int Type, Window Content) Next()
    {
        last?.SkipRest();
        stream.Skip(padding);
        var tag = stream.ReadWhole(4, isBigEndian);
        var isSmall = tag >> 16 != 0;
        var (type, size) = ((int)(tag & 0xFFFF), isSmall ? tag >> 16 : stream.ReadWhole(4, isBigEndian));
        if (isSmall && size > 4)
        {
            throw MatlabFile.Damaged();
        }

        padding = isSmall ? 4 - size : type == Compressed ? 0 : -size & 7;
        last = stream is Zlib || size <= stream.Length - stream.Position
            ? new(stream, size)
            : throw new EndOfStreamException();
        return (type, last);
    }

    public byte[] NextBytes() => Next().Content is var content ? content.ReadBytes(content.Length) : [];

    /// <summary>MATLAB stores each plane in the smallest type that holds its values.</summary>
    public (ElementType Element, Window Content) NextPlane()
    {
        var (type, content) = Next();
        var (kind, size) = type switch
        {
            >= Int8 and <= UInt32 => (type % 2 == 1 ? 'i' : 'u', 1 << ((type - 1) / 2)),
            7 => ('f', 4),
            Double => ('f', 8),
            12 or 13 => (type == 12 ? 'i' : 'u', 8),
            _ => throw MatlabFile.Damaged(),
        };
        return (ElementType.Of(kind, size, isBigEndian), content);
    }

    public double[] NextNumbers()
    {
        var (element, content) = NextPlane();
        return All(element, content);
    }

    public static double[] All(ElementType element, Window content)
    {
        long[] shape = [content.Length / element.Size];
        return shape[0] == 0 ? [] : element.Read(content, shape, new([0], Shapes.Admit(shape))).Re;
    }
}
