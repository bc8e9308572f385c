using Termwise.Data.Hdf5;
using Termwise.Data.NumPy;
using Termwise.Data.Pictures;
using Termwise.Data.Tables;

namespace Termwise.Data;

/// <summary>Reads one array from a file of any format.</summary>
internal static class ArrayReader
{
    public static DenseArray Read(Request request)
    {
        using var stream = InputFile.Open(request.Source);
        return Read(stream, request);
    }

    public static DenseArray Read(Stream stream, Request request)
    {
        try
        {
            var array = Decode(stream, request);
            return request switch
            {
                { Shape: { } shape, Symbol: { } symbol } => array.Conform(shape, symbol.IsComplex),
                { Shape: { } shape } => array with { Shape = shape },
                _ => array,
            };
        }
        catch (EndOfStreamException error)
        {
            throw new DataException(request.Source.ToString(), "the file is cut short", error);
        }
        catch (OutOfMemoryException error)
        {
            throw new DataException(request.Source.ToString(), "there is not enough memory for the array", error);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw new DataException(request.Source.ToString(), error.Message, error);
        }
    }

    /// <summary>
    /// The paths of the arrays in a container. Any other file, and one that cannot be read, has none.
    /// </summary>
    public static List<string> List(FileReference source)
    {
        try
        {
            using var stream = InputFile.Open(source);
            var format = Formats.Detect(stream, source.Path);
            using var hdf5 = format is Format.Hdf5 ? new Hdf5Library(stream, "") : null;
            return hdf5?.ListDatasets() ?? (format is Format.Npz ? NpzFile.ListArrays(stream) : []);
        }
        catch (Exception error) when (error is DataException or InvalidDataException or IOException)
        {
            return [];
        }
    }

    private static DenseArray Decode(Stream stream, Request request)
    {
        var format = Formats.Detect(stream, request.Source.Path);
        if (format is Format.Npy or Format.Png && request.Source.Selector is not null)
        {
            throw new InvalidDataException("the file holds one array with no name; leave out the part after the colon");
        }

        return format switch
        {
            Format.Hdf5 => Hdf5Reader.Read(stream, request),
            Format.Npy => NpyFile.Read(stream, stream.Length, request),
            Format.Npz => NpzFile.Read(stream, request),
            Format.Png => PngReader.Read(stream, request),
            _ => TableReader.Read(TextFile.Read(stream, request.Source.Selector), request),
        };
    }
}
