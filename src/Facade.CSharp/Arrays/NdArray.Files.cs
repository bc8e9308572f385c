using Termwise.Data;

namespace Termwise;

public sealed partial class NdArray
{
    /// <summary>The name in a container of an array that was given none.</summary>
    private const string DefaultName = "data";

    /// <summary>Where the array was read from, if it was.</summary>
    internal Origin? Origin { get; init; }

    /// <summary>
    /// Reads an array from HDF5, netCDF, MATLAB, NumPy, NIfTI, BART or Matrix Market, a grey PNG or TIFF, a workbook
    /// or a table.
    /// </summary>
    /// <param name="reference">
    /// The file, then after a colon an array, a slice or columns in it: <c>scan.h5:/kspace[3]</c>,
    /// <c>table.csv:dose</c>, <c>book.xlsx:/Run 2/x0..x9</c>.
    /// </param>
    /// <returns>The array as stored. A table of one row or one column is a vector.</returns>
    /// <exception cref="TermwiseException">The file is missing, broken or ambiguous.</exception>
    public static NdArray Load(string reference) => LoadAlone(reference, null);

    /// <summary>Reads an array of a known shape. Data of another shape is refused before it is read.</summary>
    /// <param name="reference">The file, then after a colon an array or a column in it.</param>
    /// <param name="shape">
    /// The shape of the result, with -1 for a length that the data decides. The file may have more or fewer axes of
    /// length 1.
    /// </param>
    /// <exception cref="TermwiseException">The file is missing, broken or ambiguous, or has another shape.</exception>
    public static NdArray Load(string reference, IReadOnlyList<int> shape)
    {
        ArgumentNullException.ThrowIfNull(shape);
        return LoadAlone(reference, [.. shape]);
    }

    /// <summary>Writes several arrays to one file, which is replaced only once all are written.</summary>
    /// <param name="path">
    /// A <c>.h5</c>, <c>.mat</c> or <c>.npz</c> file, or a <c>.csv</c> file if each array is a vector or a scalar. A
    /// name after a colon picks one array, which any format holds.
    /// </param>
    /// <param name="arrays">The arrays, by name.</param>
    /// <exception cref="TermwiseException">The file cannot be written, or cannot hold these arrays.</exception>
    public static void Save(string path, IEnumerable<KeyValuePair<string, NdArray>> arrays)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(arrays);
        NamedArray[] named = [.. arrays.Select(array => new NamedArray(array.Key, array.Value.Data))];
        Boundary.Guard(() => ArrayWriter.Write(FileReference.Parse(path), named));
    }

    /// <summary>Finds out, before a long solve, whether its result could be saved. Nothing is written.</summary>
    /// <param name="path">Where the result is to go.</param>
    /// <param name="variables">The variables to be saved there, if there are several.</param>
    /// <exception cref="TermwiseException">The file cannot be written, or cannot hold these variables.</exception>
    public static void CheckWritable(string path, params IEnumerable<Expr> variables)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(variables);
        var shapes = variables.Select(
            variable => new Outline(variable.Name ?? DefaultName, [.. variable.Shape], variable.IsComplex));
        Boundary.Guard(() => ArrayWriter.Check(FileReference.Parse(path), [.. shapes]));
    }

    /// <summary>Writes the array to a file, which is replaced only once all is written.</summary>
    /// <param name="path">
    /// A <c>.h5</c>, <c>.mat</c>, <c>.npy</c>, <c>.npz</c>, <c>.csv</c>, <c>.nii</c>, <c>.cfl</c> or <c>.png</c> file.
    /// In a container the array is called <c>data</c>, or what follows a colon. A picture runs from black at the least
    /// value to white at the greatest, and shows the modulus of complex values and the middle slice of a volume.
    /// </param>
    /// <exception cref="TermwiseException">The file cannot be written.</exception>
    public void Save(string path) => Save(path, [new(DefaultName, this)]);

    internal static NdArray Load(ArrayReader reader, Request request) =>
        new(Boundary.Guard(() => reader.Read(request))) { Origin = request.Origin };

    private static NdArray LoadAlone(string reference, int[]? shape)
    {
        ArgumentNullException.ThrowIfNull(reference);
        using var reader = new ArrayReader();
        return Load(reader, new(FileReference.Parse(reference), shape));
    }
}
