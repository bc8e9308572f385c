namespace Termwise.Data.Tables;

/// <summary>Writes tables that read back exactly, here and in NumPy.</summary>
internal static class TableWriter
{
    public static void Write(Stream stream, IReadOnlyList<NamedArray> arrays, char separator)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        if (arrays is [{ Array: var single }])
        {
            WriteRows(writer, single, separator);
            return;
        }

        writer.WriteLine(string.Join(separator, arrays.Select(named => Name(named.Name))));
        for (int row = 0, count = arrays.Max(named => named.Array.Count); row < count; row++)
        {
            var cells = arrays.Select(named => row < named.Array.Count ? Number(named.Array, row) : "");
            writer.WriteLine(string.Join(separator, cells));
        }
    }

    private static void WriteRows(StreamWriter writer, DenseArray array, char separator)
    {
        if (array.Shape.Length > 2)
        {
            writer.WriteLine($"# {TableText.ShapeKey}{string.Join('x', array.Shape)}");
        }

        var width = array.Shape.Length < 2 ? 1 : array.Shape[^1];
        for (var offset = 0; offset < array.Count; offset++)
        {
            writer.Write(Number(array, offset));
            writer.Write((offset + 1) % width == 0 ? '\n' : separator);
        }
    }

    /// <summary>A spreadsheet runs a cell that begins like a formula, unless a space comes first.</summary>
    private static string Name(string name) =>
        name.All(letter => char.IsLetterOrDigit(letter) || letter == '_')
            ? name
            : $"\"{(name is ['=' or '+' or '-' or '@', ..] ? " " : "")}{name.Replace("\"", "\"\"")}\"";

    private static string Number(DenseArray array, int offset) =>
        array.IsComplex
            ? $"{Number(array.Re[offset])}{(Number(array.Im[offset]) is var im && im[0] == '-' ? "" : "+")}{im}j"
            : Number(array.Re[offset]);

    private static string Number(double value) => value switch
    {
        double.PositiveInfinity => "inf",
        double.NegativeInfinity => "-inf",
        double.NaN => "nan",
        _ => value.ToString("R", CultureInfo.InvariantCulture),
    };
}
