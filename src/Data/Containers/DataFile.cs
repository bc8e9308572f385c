namespace Termwise.Data;

/// <summary>An open file of some format, which answers any number of requests.</summary>
internal abstract class DataFile
{
    public abstract DenseArray Read(Request request);

    public virtual SparseArray ReadSparse(Request request) => SparseArray.Of(request.Shaped(Read(request)));

    public virtual LabelArray ReadLabels(Request request) => LabelArray.Of(Read(request));

    /// <summary>The name of everything in the file, be it numbers or not. What has no name is left out.</summary>
    public abstract List<string> Contents();
}
