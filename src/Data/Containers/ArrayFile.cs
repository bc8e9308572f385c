namespace Termwise.Data;

/// <summary>A file whose arrays each have a header, which is read before their elements.</summary>
internal abstract class ArrayFile : DataFile
{
    public sealed override DenseArray Read(Request request)
    {
        var (array, subscripts) = Locate(request);
        return array.Read(subscripts, request);
    }

    public sealed override SparseArray ReadSparse(Request request)
    {
        var (array, subscripts) = Locate(request);
        return array.ReadSparse(subscripts, request);
    }

    public sealed override LabelArray ReadLabels(Request request)
    {
        var (array, subscripts) = Locate(request);
        return array.ReadLabels(subscripts, request);
    }

    /// <summary>The array that is meant, and the subscripts of the slice of it, if one is.</summary>
    protected abstract (StoredArray Array, string? Subscripts) Locate(Request request);
}
