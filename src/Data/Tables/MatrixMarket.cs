namespace Termwise.Data.Tables;

/// <summary>Matrix Market: a banner, the shape, and then each entry, or each element column by column.</summary>
internal sealed class MatrixMarket
{
    private readonly string text;
    private readonly string path;
    private readonly bool isSparse;
    private readonly int valueCount;
    private readonly string symmetry;
    private readonly Row row;
    private readonly RowScanner scanner;

    private MatrixMarket(string text, string path)
    {
        (this.text, this.path, row, scanner) = (text, path, new(text), new(text, RowScanner.Spaces));
        var banner = text.AsSpan().TrimStart();
        var words = banner[..(banner.IndexOf('\n') is >= 0 and var end ? end : banner.Length)].ToString()
            .ToLowerInvariant().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        (isSparse, valueCount, symmetry) = words is
        [
            _, "matrix", "coordinate" or "array",
            "real" or "double" or "integer" or "unsigned-integer" or "complex" or "pattern",
            "general" or "symmetric" or "skew-symmetric" or "hermitian"
        ] and not [_, _, "array", "pattern", _]
            ? (words[2] == "coordinate", words[3] switch { "pattern" => 0, "complex" => 2, _ => 1 }, words[4])
            : throw Fault($"{Cells.Quote(string.Join(' ', words.Skip(1)))} is no kind of Matrix Market file");
    }

    private bool IsComplex => valueCount == 2;

    public static bool Begins(string text) =>
        text.AsSpan().TrimStart() is ['%', .. var rest]
        && rest.TrimStart("% ").StartsWith("MatrixMarket", StringComparison.OrdinalIgnoreCase);

    public static StoredArray Open(string text, Request request)
    {
        var file = new MatrixMarket(text, request.Source.Path);
        file.NextRow(file.isSparse ? 3 : 2, "the line of sizes");
        var (rows, columns, count) = (file.Whole(0), file.Whole(1), file.isSparse ? file.Whole(2) : 0);
        var entries = file.Values(file.isSparse ? file.Places(rows, columns, count) : file.Elements(rows, columns));

        // A symmetric matrix lists half of its elements, each with a digit and a line end.
        DenseArray Dense(Box box) => rows * (columns - 1.0) <= text.Length
            ? SparseMatrix.Fill(DenseArray.Allocate(box.Shape, file.IsComplex), box, entries)
            : throw new EndOfStreamException();

        return rows != columns && file.symmetry != "general"
            ? throw file.Fault($"a {file.symmetry} matrix must be square")
            : file.isSparse ? SparseMatrix.FromEntries([rows, columns], file.IsComplex, entries, request)
            : new([rows, columns], Dense);
    }

    private IEnumerable<Entry> Values(IEnumerable<(long, long)> places)
    {
        var (side, first) = (0, isSparse ? 2 : 0);
        foreach (var (down, across) in places)
        {
            var (re, im) = (valueCount == 0 ? 1 : Real(first), IsComplex ? Real(first + 1) : 0);
            yield return new(down, across, re, im);
            if (symmetry != "general" && down != across)
            {
                side = side != Math.Sign(across - down)
                    ? Math.Sign(down - across)
                    : throw Fault($"a {symmetry} matrix lists one triangle, and this entry is in the other");
                var (sign, imaginarySign) = (symmetry == "skew-symmetric" ? -1 : 1, symmetry == "symmetric" ? 1 : -1);
                yield return new(across, down, sign * re, imaginarySign * im);
            }
        }

        if (scanner.Next(row))
        {
            throw Fault("there are more entries than the line of sizes says");
        }
    }

    private IEnumerable<(long, long)> Places(long rows, long columns, long count)
    {
        for (var entry = 0L; entry < count; entry++)
        {
            NextRow(2 + valueCount, "an entry");
            var (down, across) = (Whole(0), Whole(1));
            yield return down >= 1 && down <= rows && across >= 1 && across <= columns
                ? (down - 1, across - 1)
                : throw Fault($"({down}, {across}) is outside a matrix of [{rows}, {columns}], which starts at (1, 1)");
        }
    }

    private IEnumerable<(long, long)> Elements(long rows, long columns)
    {
        for (var across = 0L; across < columns; across++)
        {
            var top = symmetry switch { "general" => 0, "skew-symmetric" => across + 1, _ => across };
            for (var down = top; down < rows; down++)
            {
                NextRow(valueCount, "an element");
                yield return (down, across);
            }
        }
    }

    private void NextRow(int cells, string what)
    {
        if (!scanner.Next(row))
        {
            throw new EndOfStreamException();
        }

        if (row.Count != cells)
        {
            throw Fault($"{what} has {cells} numbers here, and this line has {row.Count}");
        }
    }

    private long Whole(int cell) =>
        long.TryParse(row[cell], NumberStyles.None, null, out var value)
            ? value
            : throw Fault($"{Cells.Quote(row[cell])} is not a whole number");

    private double Real(int cell) =>
        !row[cell].Contains(',') && NumberText.Parse(row[cell], '.', out var value) == CellKind.Real
            ? value.Real
            : throw Fault($"{Cells.Quote(row[cell])} is not a number");

    private DataException Fault(string cause) => new($"{path}:{text.AsSpan(0, row.Start).Count('\n') + 1}", cause);
}
