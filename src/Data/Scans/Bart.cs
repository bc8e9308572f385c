using System.Runtime.InteropServices;
using System.Text;
using Termwise.Data.Binary;

namespace Termwise.Data.Scans;

/// <summary>BART's pair of files: complex floats in column-major order in a .cfl, and their shape in a .hdr.</summary>
internal static class Bart
{
    private const string Key = "# Dimensions";
    private const int Axes = 16, BlockCount = 4096;

    private static readonly ElementType Element = ElementType.Of('c', 8, isBigEndian: false);

    public static bool IsHeader(ReadOnlySpan<byte> start) => start.StartsWith("# Dimensions"u8);

    public static string HeaderOf(string path) => Path.ChangeExtension(path, ".hdr");

    /// <summary>Either file may be the one that was named.</summary>
    public static StoredArray Open(Request request, Func<FileReference, Stream> open)
    {
        var source = request.Source with { Selector = null };
        var header = source with { Path = HeaderOf(source.Path) };
        var data = header == source ? source with { Path = Path.ChangeExtension(source.Path, ".cfl") } : source;
        request.Origin.Files.AddRange([Path.GetFullPath(header.Location), Path.GetFullPath(data.Location)]);
        var shape = ParseShape(TextFile.Read(open(header)), header.Path);
        var stream = open(data);
        if (Element.BytesOf(shape) != stream.Length)
        {
            throw new InvalidDataException(FormattableString.Invariant(
                $"{header.Path} claims {Element.BytesOf(shape):0} bytes, and {data.Path} has {stream.Length}"));
        }

        // Masks and trajectories are real, but BART has no other type for them.
        var stored = Element.At(stream, 0, Shapes.Reverse(shape)).ReverseAxes();
        return new(shape, box => stored.Decode(box) is var array
            && request.Symbol is not { IsComplex: true } && Array.TrueForAll(array.Im, part => part == 0)
                ? array with { Im = [] }
                : array);
    }

    /// <summary>Both files are written in full before either takes its name.</summary>
    public static void Write(Stream stream, DenseArray array, string path)
    {
        var (columns, block) = (array.ReverseAxes(), new float[2 * BlockCount]);
        for (var first = 0; first < array.Count; first += BlockCount)
        {
            var count = Math.Min(BlockCount, array.Count - first);
            for (var index = 0; index < count; index++)
            {
                block[2 * index] = Narrow(columns.Re[first + index]);
                block[2 * index + 1] = array.IsComplex ? Narrow(columns.Im[first + index]) : 0;
            }

            stream.Write(MemoryMarshal.AsBytes(block.AsSpan(0, 2 * count)));
        }

        stream.Flush();
        var lengths = array.Shape.Concat(Enumerable.Repeat(1, Axes - array.Shape.Length));
        var text = $"{Key}\n{string.Join(' ', lengths)} \n";
        AtomicFile.Write(HeaderOf(path), header => header.Write(Encoding.ASCII.GetBytes(text)));
    }

    private static float Narrow(double value) =>
        float.IsFinite((float)value) || !double.IsFinite(value)
            ? (float)value
            : throw new IOException(FormattableString.Invariant($"{value} is too large for its single precision"));

    /// <summary>Most of BART's axes have the length 1, and are left out.</summary>
    private static long[] ParseShape(string text, string path)
    {
        var lines = text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var line = lines.Skip(Array.IndexOf(lines, Key) + 1).FirstOrDefault(each => each[0] != '#');
        var shape = Array.ConvertAll(
            (line ?? "?").Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries),
            word => long.TryParse(word, NumberStyles.None, null, out var length)
                ? length
                : throw new InvalidDataException($"{path} does not give the lengths of the axes after \"{Key}\""));
        return Array.FindAll(shape, length => length != 1);
    }
}
