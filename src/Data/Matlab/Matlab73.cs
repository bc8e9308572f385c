using Termwise.Data.Hdf5;

namespace Termwise.Data.Matlab;

/// <summary>MATLAB's conventions in the HDF5 file that <c>save -v7.3</c> writes.</summary>
internal static class Matlab73
{
    private const string ClassKey = "MATLAB_class", SparseKey = "MATLAB_sparse";

    public static bool Wrote(ObjectHeader found) => found.Attributes.ContainsKey(ClassKey) || IsSparse(found);

    public static bool IsSparse(ObjectHeader found) => found.IsGroup && found.Attributes.ContainsKey(SparseKey);

    public static StoredArray Open(ObjectHeader found, Request request)
    {
        if (found.Attributes.GetValueOrDefault(ClassKey)?.Text is { } name && !MatlabClass.IsNumeric(name))
        {
            throw MatlabClass.NoNumbers(name);
        }

        return IsSparse(found) ? OpenSparse(found, request)
            : found.Attributes.ContainsKey("MATLAB_empty") ? throw new InvalidDataException("the dataset is empty")
            : new Dataset(found, request).Array.ReverseAxes();
    }

    /// <summary>A matrix of zeros alone has no rows and no values.</summary>
    private static StoredArray OpenSparse(ObjectHeader group, Request request)
    {
        var whole = new Request(request.Source);
        DenseArray Member(string name) =>
            group.Links.TryGetValue(name, out var link)
            && new Dataset(group.Volume.ObjectAt(link.Address), whole).Array is { Shape: not [0] } array
                ? array.Read(null, whole)
                : new([0], [], []);

        var (starts, rows) = (Member("jc").Re, Member("ir").Re);
        return group.Attributes[SparseKey].Numbers is [var height]
            ? SparseMatrix.FromLines([(long)height, starts.Length - 1], axis: 1, starts, rows, Member("data"), request)
            : throw SparseMatrix.Damaged();
    }
}
