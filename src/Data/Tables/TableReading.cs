namespace Termwise.Data.Tables;

/// <summary>One way to read a table: with one separator.</summary>
internal sealed class TableReading
{
    private readonly TableText table;
    private readonly Request request;
    private readonly int[] columns;

    public TableReading(TableText table, char separator, Request request, bool hasNumbersInTitles = false)
    {
        (this.table, this.request) = (table, request);
        Layout = new TableLayout(table, separator, hasNumbersInTitles);
        var named = request.Source.Selector is { } name ? Columns.Named(table, Layout, name) : (int?)null;
        var rowCount = CountRows();
        columns = named is { } column ? [column] : Columns.All(Layout, rowCount, request.Shape);
        if (named is not null && request.Shape is { } wanted && Shapes.Count(wanted) is var count && count < rowCount
            && Rows().Skip(count).All(row => row[columns[0]].IsEmpty))
        {
            // A column that is shorter than its neighbours, and as long as it is declared to be.
            rowCount = count;
        }

        var shape = Shapes.Admit([rowCount, columns.Length]);
        Matrix = (long)rowCount * columns.Length <= table.Text.Length + 1 ? Parse(shape) : throw FirstHole();
    }

    public TableLayout Layout { get; }

    public DenseArray Matrix { get; }

    /// <summary>The rows of data, in one object that is filled again for each.</summary>
    private IEnumerable<Row> Rows()
    {
        var (scanner, row) = (new RowScanner(table.Text, Layout.Separator, Layout.First.Start), new Row(table.Text));
        while (scanner.Next(row))
        {
            yield return row;
        }
    }

    private int CountRows()
    {
        var count = 0;
        foreach (var row in Rows())
        {
            if (row.IsUnclosed)
            {
                throw table.Fault(row, "a quote opens in this row and never closes");
            }

            if (row.Count < Layout.Extent || row.Extent > Layout.Width)
            {
                throw row.CountWhere(row.IsNumber) == 0
                    ? table.Fault(
                        row, 0, $"{Cells.Quote(row[0])} stands among the rows of numbers; make it a comment with #")
                    : Ragged(row);
            }

            if (!Layout.IsNumeric(0) && count > 0 && Cells.IsSummary(row[0]))
            {
                throw table.Fault(
                    row,
                    0,
                    $"the row {Cells.Quote(row[0])} sums up the others; remove it, or make it a comment with #");
            }

            count++;
        }

        return count;
    }

    private DataException Ragged(Row row) =>
        table.Fault(row, $"the table is ragged: this row has {row.Extent} cells, and the others have {Layout.Extent}");

    private DataException FirstHole() => Ragged(Rows().First(row => row.Count <= columns[^1]));

    private DenseArray Parse(int[] shape)
    {
        var mark = table.DecimalMark ?? FindDecimalMark();
        var marksThousands = table.DecimalMark is not null || Layout.Separator == ',';
        DataException? doubt = null;
        var matrix = DenseArray.Allocate(shape, isComplex: false);
        var widest = request.Source.Selector is null ? Math.Max(Layout.Extent, columns[^1] + 1) : Layout.Width;
        var offset = 0;
        foreach (var row in Rows().Take(shape[0]))
        {
            if (row.Count <= columns[^1] || row.Extent > widest)
            {
                throw Ragged(row);
            }

            foreach (var column in columns)
            {
                var kind = NumberText.Parse(row[column], mark, out var value);
                if (kind == CellKind.Text || (request.Symbol is not null && System.Numerics.Complex.IsNaN(value)))
                {
                    throw table.Fault(row, column, Diagnose(row[column], column, mark, kind));
                }

                // Beside 1,5 the number 2.125 may be a slip of the hand. 3.000 or 1.234,5 shows that it is not.
                if (!marksThousands && row[column].Contains(mark == ',' ? '.' : ','))
                {
                    marksThousands = row[column].EndsWith('0')
                        || !NumberText.IsNumber(row[column], mark == ',' ? '.' : ',');
                    doubt ??= Ambiguous(row, column);
                }

                if (kind == CellKind.Complex)
                {
                    matrix = matrix.IsComplex ? matrix : matrix with { Im = new double[matrix.Count] };
                    matrix.Im[offset] = value.Imaginary;
                }

                matrix.Re[offset++] = value.Real;
            }
        }

        return marksThousands || doubt is null ? matrix : throw doubt;
    }

    private string Diagnose(ReadOnlySpan<char> cell, int column, char mark, CellKind kind) => cell switch
    {
        _ when kind != CellKind.Text => "the value is NaN, and a model's data must be numbers",
        "" => $"the table has a hole: cell {column + 1} of this row is empty",
        _ when Cells.IsMissing(cell) => $"the table has a hole: {Cells.Quote(cell)} marks a missing value",
        _ when NumberText.IsNumber(cell) =>
            $"decimal marks are mixed: {Cells.Quote(cell)} is not a number where the mark is '{mark}'",
        _ when double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out _) =>
            $"{Cells.Quote(cell)} is too large for a double",
        _ when !Layout.IsNumeric(column) && request.Source.Selector is null && Layout.Header is { } header =>
            $"{Cells.Quote(cell)} is not a number; {Columns.Advice(header)}",
        _ => $"{Cells.Quote(cell)} is not a number",
    };

    /// <summary>
    /// The mark of the first number that can be read in only one way. 1.234 and 1,234 can be read in two, and without
    /// such a number only the usual pairings are taken: a comma with semicolons, and a point with the rest.
    /// </summary>
    private char FindDecimalMark()
    {
        var usual = Layout.Separator == ';' ? ',' : '.';
        DataException? doubt = null;
        var others = Enumerable.Range(0, Layout.Width).Where(Layout.IsNumeric).Except(columns).ToArray();
        foreach (var group in new[] { columns, others }.Where(group => group.Length > 0))
        {
            foreach (var row in Rows())
            {
                foreach (var column in group.TakeWhile(column => column < row.Count))
                {
                    var cell = row[column];
                    var (withPoint, withComma) = cell.ContainsAny('.', ',')
                        ? (NumberText.IsNumber(cell, '.'), NumberText.IsNumber(cell, ','))
                        : (false, false);
                    if (withPoint != withComma)
                    {
                        return withPoint ? '.' : ',';
                    }

                    doubt ??= withPoint && group == columns && !cell.Contains(usual) ? Ambiguous(row, column) : null;
                }
            }
        }

        return doubt is null ? usual : throw doubt;
    }

    private DataException Ambiguous(Row row, int column) => table.Fault(
        row,
        column,
        $"{Cells.Quote(row[column])} is ambiguous, since its mark may part decimals or thousands; "
        + "begin the file with the line \"# decimal=.\" or \"# decimal=,\"");
}
