namespace Termwise.Data.NumPy;

/// <summary>The sparse matrix that <c>scipy.sparse.save_npz</c> spreads over the arrays of an archive.</summary>
/// <param name="find">Gives the array of a name, or null if there is none.</param>
/// <param name="request">What is wanted.</param>
internal sealed class SciPyMatrix(Func<string, StoredArray?> find, Request request)
{
    private readonly Request whole = new(request.Source);

    public static bool IsIn(List<string> names) =>
        names.Contains("/format") && names.Contains("/shape") && names.Contains("/data");

    public StoredArray Open()
    {
        var shape = Member("shape").Re is [var rows, var columns]
            ? new[] { (long)rows, (long)columns }
            : throw new InvalidDataException("the sparse array is no matrix: it does not have two axes");
        return find("format")!.ReadLabels(null, whole).Texts[0] switch
        {
            "csr" => Compressed(shape, axis: 0),
            "csc" => Compressed(shape, axis: 1),
            "coo" => Coordinates(shape),
            "dia" => Diagonals(shape),
            var other => throw new InvalidDataException(
                $"SciPy's sparse format {Tables.Cells.Quote(other)} is not read; save the matrix after .tocsr()"),
        };
    }

    private StoredArray Compressed(long[] shape, int axis) =>
        SparseMatrix.FromLines(shape, axis, Member("indptr").Re, Member("indices").Re, Member("data"), request);

    /// <summary>SciPy may keep the rows and the columns in one array.</summary>
    private StoredArray Coordinates(long[] shape)
    {
        var values = Member("data");
        var places = find("coords")?.Read(null, whole).Re ?? [.. Member("row").Re, .. Member("col").Re];
        var entries = Enumerable.Range(0, values.Count).Select(entry => SparseMatrix.At(
            SparseMatrix.Index(places[entry], shape[0]),
            SparseMatrix.Index(places[values.Count + entry], shape[1]),
            values,
            entry));
        return places.Length == 2L * values.Count
            ? SparseMatrix.FromEntries(shape, values.IsComplex, entries, request)
            : throw SparseMatrix.Damaged();
    }

    /// <summary>Each row of the data is a diagonal by column, with room for places outside the matrix.</summary>
    private StoredArray Diagonals(long[] shape)
    {
        var (values, offsets) = (Member("data"), Member("offsets").Re);
        var width = values.Count == 0 || values.Shape[0] == offsets.Length
            ? values.Shape[^1]
            : throw SparseMatrix.Damaged();
        var entries =
            from entry in Enumerable.Range(0, values.Count)
            let column = entry % width
            let row = column - offsets[entry / width]
            where row >= 0 && row < shape[0] && column < shape[1]
            select SparseMatrix.At((long)row, column, values, entry);
        return SparseMatrix.FromEntries(shape, values.IsComplex, entries, request);
    }

    /// <summary>A matrix of zeros alone has empty arrays. They are decoded too, for their checksums.</summary>
    private DenseArray Member(string name) =>
        (find(name) ?? throw SparseMatrix.Damaged()) is var array && array.Shape.Contains(0)
            ? array.Decode(new(new long[array.Shape.Length], new int[array.Shape.Length]))
            : array.Read(null, whole);
}
