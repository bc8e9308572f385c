namespace Termwise.Data.Binary;

/// <summary>A real or imaginary part, and where it lies in its element.</summary>
internal sealed record Part(NumberType Type, int Offset = 0);

/// <summary>How one element of an array is stored.</summary>
internal sealed record ElementType(int Size, Part Real, Part? Imaginary = null)
{
    private const int BlockBytes = 1 << 16;

    public bool IsComplex => Imaginary is not null;

    /// <summary>Decodes all of <paramref name="bytes"/> into <paramref name="array"/>, from an offset on.</summary>
    public void Decode(ReadOnlySpan<byte> bytes, DenseArray array, int offset)
    {
        var count = bytes.Length / Size;
        Real.Type.Decode(bytes[Real.Offset..], Size, array.Re.AsSpan(offset, count));
        Imaginary?.Type.Decode(bytes[Imaginary.Offset..], Size, array.Im.AsSpan(offset, count));
    }

    /// <summary>Reads a whole array in blocks, so that its bytes are never all in memory beside its values.</summary>
    public DenseArray Read(int[] shape, Action<Span<byte>> readExactly)
    {
        var array = DenseArray.Allocate(shape, IsComplex);
        var blockCount = Math.Clamp(BlockBytes / Size, 1, array.Count);
        var block = new byte[blockCount * Size];
        for (var offset = 0; offset < array.Count; offset += blockCount)
        {
            var bytes = block.AsSpan(0, Math.Min(blockCount, array.Count - offset) * Size);
            readExactly(bytes);
            Decode(bytes, array, offset);
        }

        return array;
    }
}
