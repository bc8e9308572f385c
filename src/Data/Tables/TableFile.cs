using System.Text;

namespace Termwise.Data.Tables;

/// <summary>A file of text: a table, unless it says that it is something else.</summary>
internal sealed class TableFile : DataFile
{
    private readonly byte[] bytes;
    private readonly string path;
    private readonly Encoding? unicode;
    private readonly Encoding usual;

    /// <summary>There is more than one only if the names that are sought suggest several legacy code pages.</summary>
    private readonly Dictionary<Encoding, DataFile> readings = [];

    public TableFile(Stream stream, string path)
    {
        (bytes, this.path) = (TextFile.ReadBytes(stream), path);
        unicode = TextFile.Unicode(bytes);
        usual = unicode ?? TextFile.Legacy(bytes, sought: null);
    }

    public override DenseArray Read(Request request) => Decoded(request).Read(request);

    public override SparseArray ReadSparse(Request request) => Decoded(request).ReadSparse(request);

    public override LabelArray ReadLabels(Request request) => Decoded(request).ReadLabels(request);

    public override List<string> Contents() => Decoded(usual).Contents();

    private DataFile Decoded(Request request)
    {
        var sought = unicode is null ? Columns.Telling(request.Source.Selector) : null;
        return Decoded(sought is null ? usual : TextFile.Legacy(bytes, sought));
    }

    private DataFile Decoded(Encoding encoding)
    {
        if (!readings.TryGetValue(encoding, out var reading))
        {
            var text = TextFile.Decode(bytes, encoding);
            readings[encoding] = reading =
                MatrixMarket.Begins(text) ? new SingleArray(request => MatrixMarket.Open(text, request))
                : (Foreign.OfText(text) ?? Formats.Misnamed(path)) is { } fault ? throw new InvalidDataException(fault)
                : new Table(new(text, path));
        }

        return reading;
    }
}
