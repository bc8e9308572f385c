namespace Termwise.Data.Binary;

/// <summary>A real or imaginary part, and where it lies in its element.</summary>
internal sealed record Part(NumberType Type, int Offset = 0);

/// <summary>How one element of an array is stored.</summary>
internal sealed record ElementType(int Size, Part Real, Part? Imaginary = null)
{
    private const int BlockBytes = 1 << 16;

    public bool IsComplex => Imaginary is not null;

    /// <summary>A number by NumPy's letter for its kind: i, u, f, or c for a pair of floats.</summary>
    public static ElementType Of(char kind, int size, bool isBigEndian) => kind switch
    {
        'c' => Pair(FloatType.Ieee(size / 2, isBigEndian)),
        'f' => new(size, new(FloatType.Ieee(size, isBigEndian))),
        _ => new(size, new(new IntegerType(size, isBigEndian, kind == 'i', 0, 8 * size))),
    };

    public static ElementType Pair(NumberType part) => new(2 * part.Size, new(part), new(part, part.Size));

    /// <summary>The size of an array. No claim can overflow it.</summary>
    public double BytesOf(long[] shape) => shape.Aggregate((double)Size, (bytes, length) => bytes * length);

    /// <summary>Decodes all of <paramref name="bytes"/> into <paramref name="array"/>, from an offset on.</summary>
    public void Decode(ReadOnlySpan<byte> bytes, DenseArray array, int offset)
    {
        var count = bytes.Length / Size;
        if (count > 0)
        {
            Real.Type.Decode(bytes[Real.Offset..], Size, array.Re.AsSpan(offset, count));
            Imaginary?.Type.Decode(bytes[Imaginary.Offset..], Size, array.Im.AsSpan(offset, count));
        }
    }

    /// <summary>A short list of numbers, such as an attribute.</summary>
    public DenseArray Decode(ReadOnlySpan<byte> bytes)
    {
        var array = DenseArray.Allocate([bytes.Length / Size], IsComplex);
        Decode(bytes, array, 0);
        return array;
    }

    /// <summary>A row-major array at a position in a file, which must hold all of it.</summary>
    /// <param name="file">The file.</param>
    /// <param name="position">Where the first element is.</param>
    /// <param name="shape">The shape that is claimed.</param>
    /// <param name="gap">The bytes of other data after each item of the first axis.</param>
    public StoredArray At(Stream file, long position, long[] shape, long gap = 0) => new(shape, box =>
    {
        var gaps = gap == 0 ? 0 : gap * (shape[0] - 1.0);
        file.Position = position >= 0 && position + BytesOf(shape) + gaps <= file.Length
            ? position
            : throw new EndOfStreamException();
        return Read(file, shape, box, gap);
    });

    /// <summary>
    /// Reads a part of the row-major array that comes next in a stream, and passes over the rest. It goes in blocks, so
    /// that the bytes are never all in memory beside the values.
    /// </summary>
    public DenseArray Read(Stream stream, long[] shape, Box box, long gap = 0)
    {
        var array = DenseArray.Allocate(box.Shape, IsComplex);
        var block = new byte[Math.Clamp(BlockBytes / Size, 1, array.Count) * Size];
        var offset = 0;
        ReadAxis(0, (long)BytesOf(shape));
        return array;

        void ReadAxis(int axis, long size)
        {
            if (axis == shape.Length)
            {
                ReadRun(Size);
                return;
            }

            var (item, between) = (size / shape[axis], axis == 0 ? gap : 0);
            stream.Skip(box.Start[axis] * (item + between));
            if (between == 0 && item == (long)Shapes.Count(box.Shape.AsSpan(axis + 1)) * Size)
            {
                ReadRun(box.Shape[axis] * item);
            }
            else
            {
                for (var index = 0; index < box.Shape[axis]; index++)
                {
                    stream.Skip(index == 0 ? 0 : between);
                    ReadAxis(axis + 1, item);
                }
            }

            stream.Skip((shape[axis] - box.Start[axis] - box.Shape[axis]) * (item + between));
        }

        void ReadRun(long size)
        {
            for (; size > 0; size -= block.Length)
            {
                var bytes = block.AsSpan(0, (int)Math.Min(size, block.Length));
                stream.ReadExactly(bytes);
                Decode(bytes, array, offset);
                offset += bytes.Length / Size;
            }
        }
    }

    /// <summary>Decodes what a block of a stored array has in common with the part that is being read.</summary>
    public void Place(ArraySegment<byte> block, long[] corner, int[] shape, Box box, DenseArray array)
    {
        PlaceAxis(0, 0, 0);

        void PlaceAxis(int axis, int source, int target)
        {
            var first = Math.Max(corner[axis], box.Start[axis]);
            var count = (int)(Math.Min(corner[axis] + shape[axis], box.Start[axis] + box.Shape[axis]) - first);
            source = source * shape[axis] + (int)(first - corner[axis]);
            target = target * box.Shape[axis] + (int)(first - box.Start[axis]);
            if (axis == shape.Length - 1)
            {
                Decode(block.AsSpan(source * Size, count * Size), array, target);
                return;
            }

            for (var index = 0; index < count; index++)
            {
                PlaceAxis(axis + 1, source + index, target + index);
            }
        }
    }
}
