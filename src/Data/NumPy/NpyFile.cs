using Termwise.Data.Binary;

namespace Termwise.Data.NumPy;

internal static class NpyFile
{
    /// <summary>Reads a stream from its start to its end, and need not seek.</summary>
    public static StoredArray Open(Stream stream)
    {
        var header = NpyHeader.Read(stream);
        var element = header.ElementType();
        var shape = header.IsFortranOrder ? Shapes.Reverse(header.Shape) : header.Shape;
        var array = new StoredArray(shape, box =>
        {
            var (claimed, stored) = ((long)element.BytesOf(shape), stream.Length - header.Length);
            var fault = claimed > stored ? "is cut short" : "holds more than one array, or is damaged";
            return claimed == stored
                ? element.Read(stream, shape, box)
                : throw new InvalidDataException(
                    $"the file {fault}: its header claims {claimed} bytes of data, and {stored} follow");
        });
        return header.IsFortranOrder ? array.ReverseAxes() : array;
    }

    public static void Write(Stream stream, DenseArray array)
    {
        NpyHeader.Write(stream, array);
        stream.WriteElements(array);
    }
}
