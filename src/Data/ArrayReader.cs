namespace Termwise.Data;

/// <summary>Reads arrays from files of any format. A file is parsed once, however many arrays come from it.</summary>
/// <param name="open">Gives the bytes of a file.</param>
internal sealed class ArrayReader(Func<FileReference, Stream> open) : IDisposable
{
    private readonly Dictionary<string, DataFile> files = [];
    private readonly List<Stream> streams = [];

    public ArrayReader()
        : this(InputFile.Open)
    {
    }

    public DenseArray Read(Request request) => Use(request, file =>
    {
        var array = file.Read(request);
        return request is { Shape: { } shape, Symbol: { } symbol }
            ? array.Conform(shape, symbol.IsComplex)
            : request.Shaped(array);
    });

    /// <summary>A matrix as its entries, whether or not it is stored so.</summary>
    public SparseArray ReadSparse(Request request) => Use(request, file =>
    {
        var matrix = file.ReadSparse(request);
        return request is { Shape: { } shape, Symbol: { } symbol } ? matrix.Conform(shape, symbol.IsComplex) : matrix;
    });

    public LabelArray ReadLabels(Request request) => Use(request, file =>
    {
        var labels = file.ReadLabels(request);
        return labels with { Shape = request.ShapeFor(labels.Shape) };
    });

    /// <inheritdoc cref="DataFile.Contents"/>
    public List<string> Contents(FileReference source) => Use(source, file => file.Contents());

    public void Dispose() => Close(0);

    private T Use<T>(Request request, Func<DataFile, T> use) => Use(request.Source, file =>
    {
        request.Origin.Files.Add(Path.GetFullPath(request.Source.Location));
        return use(file);
    });

    private T Use<T>(FileReference source, Func<DataFile, T> use)
    {
        var (location, opened) = (source.Location, streams.Count);
        try
        {
            var file = files.GetValueOrDefault(location) ?? Formats.Open(Open(source), source, Open);
            if (file is not SingleArray)
            {
                files[location] = file;
            }

            return use(file);
        }
        catch (EndOfStreamException error)
        {
            throw new DataException(source.ToString(), "the file is cut short", error);
        }
        catch (OutOfMemoryException error)
        {
            throw new DataException(source.ToString(), "there is not enough memory for the array", error);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw new DataException(source.ToString(), error.Message, error);
        }
        finally
        {
            // A model may have more files of one array than a process may keep open.
            Close(files.ContainsKey(location) ? streams.Count : opened);
        }
    }

    private Stream Open(FileReference source)
    {
        streams.Add(open(source));
        return streams[^1];
    }

    private void Close(int first)
    {
        streams[first..].ForEach(stream => stream.Dispose());
        streams.RemoveRange(first, streams.Count - first);
    }
}
