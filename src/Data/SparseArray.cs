using System.Runtime.InteropServices;

namespace Termwise.Data;

/// <summary>One stored element of a matrix.</summary>
internal readonly record struct Entry(long Row, long Column, double Re, double Im);

/// <summary>
/// A matrix as its entries, row by row and with one at most in each place. Rows and columns are doubles, as a model's
/// indices are. There is always an entry, since no array is empty.
/// </summary>
internal sealed record SparseArray(int[] Shape, double[] Rows, double[] Columns, DenseArray Values)
{
    /// <summary>The values, the rows and the columns.</summary>
    public DenseArray[] Vectors => [Values, new(Values.Shape, Rows, []), new(Values.Shape, Columns, [])];

    /// <summary>The entries may come in any order. Those in one place add up.</summary>
    public static SparseArray Of(int[] shape, bool isComplex, IEnumerable<Entry> entries)
    {
        var (places, re, im) = (new List<long>(), new List<double>(), new List<double>());
        foreach (var entry in entries.DefaultIfEmpty())
        {
            places.Add(entry.Row * shape[1] + entry.Column);
            re.Add(entry.Re);
            if (isComplex)
            {
                im.Add(entry.Im);
            }
        }

        int[] order = [.. Enumerable.Range(0, places.Count)];
        CollectionsMarshal.AsSpan(places).Sort(order.AsSpan());
        bool IsNew(int entry) => entry == 0 || places[entry] != places[entry - 1];

        var count = Enumerable.Range(0, places.Count).Count(IsNew);
        var values = DenseArray.Allocate([count], isComplex);
        var matrix = new SparseArray(shape, new double[count], new double[count], values);
        for (int entry = 0, kept = -1; entry < places.Count; entry++)
        {
            kept += IsNew(entry) ? 1 : 0;
            (matrix.Rows[kept], matrix.Columns[kept]) = Math.DivRem(places[entry], shape[1]);
            SparseMatrix.Add(values, kept, re[order[entry]], isComplex ? im[order[entry]] : 0);
        }

        return matrix;
    }

    /// <summary>The elements of a dense matrix that are not 0.</summary>
    public static SparseArray Of(DenseArray dense) =>
        dense.Shape is [_, var width]
            ? Of(
                dense.Shape,
                dense.IsComplex,
                from offset in Enumerable.Range(0, dense.Count)
                let im = dense.IsComplex ? dense.Im[offset] : 0
                where dense.Re[offset] != 0 || im != 0
                select new Entry(offset / width, offset % width, dense.Re[offset], im))
            : throw new InvalidDataException($"the data is {Shapes.Describe(dense.Shape)}, but a matrix is needed");

    public DenseArray ToDense()
    {
        var dense = DenseArray.Allocate(Shapes.Admit([Shape[0], Shape[1]]), Values.IsComplex);
        for (var entry = 0; entry < Rows.Length; entry++)
        {
            var offset = (int)Rows[entry] * Shape[1] + (int)Columns[entry];
            SparseMatrix.Add(dense, offset, Values.Re[entry], Values.IsComplex ? Values.Im[entry] : 0);
        }

        return dense;
    }

    /// <inheritdoc cref="DenseArray.Conform"/>
    public SparseArray Conform(int[] shape, bool isComplex)
    {
        _ = Shapes.Require(Shape, shape);
        var (re, im) = (Array.FindIndex(Values.Re, double.IsNaN), Array.FindIndex(Values.Im, double.IsNaN));
        return Math.Max(re, im) is >= 0 and var entry
            ? throw new InvalidDataException(
                $"element [{(int)Rows[entry]}, {(int)Columns[entry]}] is NaN, and a model's data must be numbers")
            : this with { Values = Values.Conform(Values.Shape, isComplex) };
    }

    /// <summary>The same matrix with so many entries. The new ones are zeros in the place of the last.</summary>
    public SparseArray Padded(int count)
    {
        double[] Longer(double[] values, double filler) =>
            values.Length == count || values.Length == 0
                ? values
                : [.. values, .. Enumerable.Repeat(filler, count - values.Length)];

        return Rows.Length <= count
            ? new(
                Shape,
                Longer(Rows, Rows[^1]),
                Longer(Columns, Columns[^1]),
                new([count], Longer(Values.Re, 0), Longer(Values.Im, 0)))
            : throw new InvalidDataException($"the data has {Rows.Length} entries, but there is room for {count}");
    }
}
