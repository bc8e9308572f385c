using System.Text;
using Termwise.Data.Binary;

namespace Termwise.Data.NumPy;

internal static class NpyFile
{
    /// <summary>Reads a stream from its start to its end, and need not seek.</summary>
    public static StoredArray Open(Stream stream)
    {
        var header = NpyHeader.Read(stream);
        if (header.TextWidth is { } width && header.Shape.Length <= 1)
        {
            return new(header.Shape, _ => throw NpyHeader.HoldsText())
            {
                DecodeText = box => Texts(stream, header, width, box),
            };
        }

        var element = header.ElementType();
        var shape = header.IsFortranOrder ? Shapes.Reverse(header.Shape) : header.Shape;
        var array = new StoredArray(shape, box =>
        {
            var (claimed, stored) = ((long)element.BytesOf(shape), stream.Length - header.Length);
            var fault = claimed > stored ? "is cut short" : "holds more than one array, or is damaged";
            if (claimed != stored)
            {
                throw new InvalidDataException(
                    $"the file {fault}: its header claims {claimed} bytes of data, and {stored} follow");
            }

            return claimed > 0 ? element.Read(stream, shape, box) : new(box.Shape, [], []);
        });
        return header.IsFortranOrder ? array.ReverseAxes() : array;
    }

    public static void Write(Stream stream, DenseArray array)
    {
        NpyHeader.Write(stream, array);
        stream.WriteElements(array);
    }

    /// <summary>Each text fills its width with zeros.</summary>
    private static string[] Texts(Stream stream, NpyHeader header, int width, Box box)
    {
        if ((double)width * header.Shape.SingleOrDefault(1) != stream.Length - header.Length)
        {
            throw new InvalidDataException("the file is cut short or damaged: its data is not as its header claims");
        }

        var encoding = header.Descriptor.Contains('S') ? Encoding.UTF8 : new UTF32Encoding(header.IsBigEndian, false);
        stream.Skip(box.Start.SingleOrDefault() * width);
        string Next() => encoding.GetString(stream.ReadBytes(width)).TrimEnd('\0');

        return [.. Enumerable.Range(0, box.Count).Select(_ => Next())];
    }
}
