using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Termwise.Data;

namespace Termwise;

// Matrices that are held as their entries until something needs all their elements.
public sealed partial class NdArray
{
    private readonly SparseArray? entries;

    private NdArray(SparseArray entries) => this.entries = entries;

    /// <summary>The entries of a matrix, which for a dense one are the elements that are not 0.</summary>
    internal SparseArray Entries => entries ?? SparseArray.Of(Data);

    /// <summary>Reads a matrix as its entries, for an <see cref="Expr.SparseParameter"/>.</summary>
    /// <param name="reference">Matrix Market, SciPy's <c>.npz</c>, MATLAB's, or any file that holds a matrix.</param>
    /// <exception cref="TermwiseException">The file is missing or broken, or holds no matrix.</exception>
    public static NdArray LoadSparse(string reference)
    {
        ArgumentNullException.ThrowIfNull(reference);
        using var reader = new ArrayReader();
        var request = new Request(FileReference.Parse(reference), [Shapes.Open, Shapes.Open]);
        return new(Boundary.Guard(() => reader.ReadSparse(request))) { Origin = request.Origin };
    }

    /// <summary>The values, rows and columns of this matrix, for a sparse parameter with room for them.</summary>
    internal NdArray[] ConformSparse(int[] shape, bool complex, int room, string what) =>
    [
        .. Checked(() => Entries.Conform(shape, complex).Padded(room), what).Vectors
            .Select(vector => new NdArray(vector) { Origin = Origin }),
    ];

    private static NdArray FromSparse<T>(Matrix<T> matrix, Func<T, Complex> widen)
        where T : struct, IEquatable<T>, IFormattable
    {
        var stored = from entry in matrix.EnumerateIndexed(Zeros.AllowSkip)
                     let value = widen(entry.Item3)
                     select new Entry(entry.Item1, entry.Item2, value.Real, value.Imaginary);
        var shape = Checked(() => Shapes.AdmitSparse([matrix.RowCount, matrix.ColumnCount]));
        return new(SparseArray.Of(shape, typeof(T) == typeof(Complex), stored));
    }
}
