namespace Termwise.Data;

/// <summary>Makes a dense array of a matrix that is stored as its entries.</summary>
internal static class SparseMatrix
{
    /// <summary>The zeros, which the file need not hold, so that a small one can claim any number.</summary>
    public static DenseArray Zeros(Box box, bool isComplex, Request request)
    {
        if (request.Shape is null && (long)box.Count * sizeof(double) > Limits.UnstoredBytes)
        {
            throw new InvalidDataException(
                $"the sparse matrix is {Shapes.Describe(box.Shape)}, which takes more than {Limits.UnstoredBytes} "
                + "bytes as a dense one; give its shape to read it all the same");
        }

        return DenseArray.Allocate(box.Shape, isComplex);
    }

    /// <summary>A matrix in compressed columns, as MATLAB keeps it.</summary>
    /// <param name="shape">The rows and the columns.</param>
    /// <param name="starts">The first entry of each column, and then the number of entries.</param>
    /// <param name="rows">The row of each entry.</param>
    /// <param name="values">The value of each entry.</param>
    /// <param name="request">What is wanted.</param>
    public static StoredArray FromColumns(
        long[] shape, double[] starts, double[] rows, DenseArray values, Request request) => new(shape, box =>
    {
        var isSound = shape.Length == 2 && starts.Length - 1 == shape[1] && starts[0] == 0
            && starts[^1] <= Math.Min(rows.Length, values.Count)
            && starts.Zip(starts.Skip(1)).All(pair => pair.First <= pair.Second);
        var array = isSound ? Zeros(box, values.IsComplex, request) : throw Damaged();
        for (var column = 0; column < shape[1]; column++)
        {
            for (var entry = (int)starts[column]; entry < (int)starts[column + 1]; entry++)
            {
                var row = rows[entry] >= 0 && rows[entry] < shape[0] ? (long)rows[entry] : throw Damaged();
                Add(array, box.OffsetOf(row, column), values.Re[entry], values.IsComplex ? values.Im[entry] : 0);
            }
        }

        return array;
    });

    /// <summary>Entries in one place add up. An offset of -1 is outside the part that is read.</summary>
    public static void Add(DenseArray array, int offset, double re, double im)
    {
        if (offset >= 0)
        {
            array.Re[offset] += re;
            if (array.IsComplex)
            {
                array.Im[offset] += im;
            }
        }
    }

    public static InvalidDataException Damaged() => new("the sparse matrix is damaged: its indices do not fit it");
}
