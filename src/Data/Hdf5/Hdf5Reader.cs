namespace Termwise.Data.Hdf5;

/// <summary>Reads a dataset of an HDF5 or MATLAB 7.3 file.</summary>
internal static class Hdf5Reader
{
    /// <summary>Up to this size an array may be mostly fill value, and a chunk mostly outside its array.</summary>
    private const long AlwaysAllowedBytes = 1 << 28;

    private static readonly string[] MatlabNumbers =
        ["double", "single", "logical", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64"];

    public static DenseArray Read(Stream stream, Request request)
    {
        using var file = new Hdf5Library(stream, Path.GetDirectoryName(Path.GetFullPath(request.Source.Location))!);
        var name = request.Source.Selector ?? request.Choose(file.ListDatasets(), "dataset");
        var dataset = file.Find("/" + name.Trim('/')) ?? throw Request.Missing(file.ListDatasets(), "dataset");
        if (dataset.MatlabClass is null)
        {
            return Decode(dataset, request.Admit(dataset.Shape), request, stream.Length);
        }

        if (!MatlabNumbers.Contains(dataset.MatlabClass))
        {
            throw new InvalidDataException($"the variable is a MATLAB {dataset.MatlabClass}, not an array of numbers");
        }

        var shape = request.Admit(Shapes.Reverse(dataset.Shape));
        return Decode(dataset, Shapes.Reverse(shape), request, stream.Length).ReverseAxes();
    }

    private static DenseArray Decode(Hdf5Dataset dataset, int[] shape, Request request, long fileLength)
    {
        var element = dataset.Element;
        var size = (long)Shapes.Count(shape) * element.Size;
        if (dataset.Storage is Contiguous contiguous)
        {
            return size <= contiguous.Available
                ? element.Read(shape, contiguous.ReadNext)
                : throw new EndOfStreamException();
        }

        if (request.Shape is null)
        {
            RefuseUnstored("the dataset", size, fileLength);
        }

        var array = DenseArray.Allocate(shape, element.IsComplex);
        element.Decode(dataset.Fill, array, 0);
        Array.Fill(array.Re, array.Re[0]);
        Array.Fill(array.Im, array.Im.FirstOrDefault());
        if (dataset.Storage is Chunked chunked)
        {
            var chunkShape = Shapes.Admit(chunked.Shape);
            var chunkSize = (long)Shapes.Count(chunkShape) * element.Size;
            RefuseUnstored("a chunk", chunkSize, fileLength);
            if (chunkShape.Length != shape.Length || shape.Length == 0 || chunkSize > int.MaxValue / 2)
            {
                throw new InvalidDataException($"chunks of {Shapes.Describe(chunkShape)} cannot be read");
            }

            new ChunkGrid(array, element, chunkShape).Fill(chunked);
        }

        return array;
    }

    private static void RefuseUnstored(string what, long size, long fileLength)
    {
        if (size > AlwaysAllowedBytes && !Limits.CanExpand(fileLength, size))
        {
            throw new InvalidDataException($"{what} claims {size} bytes, more than a file of {fileLength} can hold");
        }
    }
}
