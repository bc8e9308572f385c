using System.Runtime.InteropServices;

namespace Termwise.Data.NumPy;

internal static class NpyFile
{
    private const int BlockCount = 4096;

    /// <summary>Reads a stream of <paramref name="length"/> bytes from its start, without seeking.</summary>
    public static DenseArray Read(Stream stream, long length, Request request)
    {
        var header = NpyHeader.Read(stream);
        var element = header.ElementType();
        var shape = request.Admit(header.Shape);
        var (claimed, stored) = ((long)Shapes.Count(shape) * element.Size, length - header.Length);
        if (claimed != stored)
        {
            var fault = claimed > stored ? "is cut short" : "holds more than one array, or is damaged";
            throw new InvalidDataException(
                $"the file {fault}: its header claims {claimed} bytes of data, and {stored} follow");
        }

        return header.IsFortranOrder
            ? element.Read(Shapes.Reverse(shape), stream.ReadExactly).ReverseAxes()
            : element.Read(shape, stream.ReadExactly);
    }

    public static void Write(Stream stream, DenseArray array)
    {
        NpyHeader.Write(stream, array);
        var block = new double[2 * BlockCount];
        for (var offset = 0; offset < array.Count; offset += BlockCount)
        {
            var values = array.Re.AsSpan(offset, Math.Min(BlockCount, array.Count - offset));
            if (array.IsComplex)
            {
                for (var index = 0; index < values.Length; index++)
                {
                    (block[2 * index], block[2 * index + 1]) = (values[index], array.Im[offset + index]);
                }

                values = block.AsSpan(0, 2 * values.Length);
            }

            stream.Write(MemoryMarshal.AsBytes(values));
        }
    }
}
