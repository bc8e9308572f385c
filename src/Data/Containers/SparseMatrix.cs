namespace Termwise.Data;

/// <summary>A matrix that is stored as its entries, to be read as it is or as a dense array.</summary>
internal static class SparseMatrix
{
    /// <summary>The entries are gone through once, when the matrix is decoded, and must lie within it.</summary>
    public static StoredArray FromEntries(long[] shape, bool isComplex, IEnumerable<Entry> entries, Request request) =>
        new(shape, box => Fill(Zeros(box, isComplex, request), box, entries))
        {
            DecodeSparse = box => SparseArray.Of(
                box.Shape,
                isComplex,
                from entry in entries
                where box.Holds(entry.Row, entry.Column)
                select entry with { Row = entry.Row - box.Start[0], Column = entry.Column - box.Start[1] }),
        };

    /// <summary>A matrix in compressed columns, as MATLAB keeps it, or in compressed rows.</summary>
    /// <param name="shape">The rows and the columns.</param>
    /// <param name="axis">1 if the lines that are compressed are columns, and 0 if they are rows.</param>
    /// <param name="starts">The first entry of each line, and then the number of entries.</param>
    /// <param name="places">The place of each entry in its line.</param>
    /// <param name="values">The value of each entry.</param>
    /// <param name="request">What is wanted.</param>
    public static StoredArray FromLines(
        long[] shape, int axis, double[] starts, double[] places, DenseArray values, Request request)
    {
        IEnumerable<Entry> Entries()
        {
            for (var line = 0; line < shape[axis]; line++)
            {
                for (var entry = (int)starts[line]; entry < (int)starts[line + 1]; entry++)
                {
                    var place = Index(places[entry], shape[1 - axis]);
                    yield return axis == 0 ? At(line, place, values, entry) : At(place, line, values, entry);
                }
            }
        }

        var isSound = shape.Length == 2 && shape[axis] >= 0 && starts.Length - 1 == shape[axis] && starts[0] == 0
            && starts[^1] <= Math.Min(places.Length, values.Count)
            && starts.Zip(starts.Skip(1)).All(pair => pair.First <= pair.Second);
        return isSound ? FromEntries(shape, values.IsComplex, Entries(), request) : throw Damaged();
    }

    public static Entry At(long row, long column, DenseArray values, int entry) =>
        new(row, column, values.Re[entry], values.IsComplex ? values.Im[entry] : 0);

    public static long Index(double stored, long length) =>
        stored >= 0 && stored < length ? (long)stored : throw Damaged();

    /// <summary>Adds the entries that lie in a part of the matrix to the array of that part.</summary>
    public static DenseArray Fill(DenseArray array, Box box, IEnumerable<Entry> entries)
    {
        foreach (var (row, column, re, im) in entries.Where(entry => box.Holds(entry.Row, entry.Column)))
        {
            Add(array, box.OffsetOf(row, column), re, im);
        }

        return array;
    }

    /// <summary>Entries in one place add up.</summary>
    public static void Add(DenseArray array, int offset, double re, double im)
    {
        array.Re[offset] += re;
        if (array.IsComplex)
        {
            array.Im[offset] += im;
        }
    }

    public static InvalidDataException Damaged() => new("the sparse matrix is damaged: its indices do not fit it");

    /// <summary>The zeros, which the file need not hold, so that a small one can claim any number.</summary>
    private static DenseArray Zeros(Box box, bool isComplex, Request request) =>
        request.IsSized || (long)box.Count * sizeof(double) <= Limits.UnstoredBytes
            ? DenseArray.Allocate(box.Shape, isComplex)
            : throw new InvalidDataException(
                $"the sparse matrix is {Shapes.Describe(box.Shape)}, which takes more than {Limits.UnstoredBytes} "
                + "bytes as a dense one; read it as sparse, or give its shape to read it all the same");
}
