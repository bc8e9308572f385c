namespace Termwise.Data.Tables;

/// <summary>The rows of data, cut into cells once for all the columns that are read.</summary>
internal sealed class TableBody
{
    private readonly TableText table;
    private readonly List<Cell> cells = [];
    private readonly List<(int Start, int FirstCell, int Count, int Extent)> rows = [];

    public TableBody(TableText table, TableLayout layout)
    {
        this.table = table;
        var (scanner, row) = (new RowScanner(table.Text, layout.Separator, layout.First.Start), new Row(table.Text));
        while (scanner.Next(row))
        {
            if (row.IsUnclosed)
            {
                throw table.Fault(row, "a quote opens in this row and never closes");
            }

            if (row.Count < layout.Extent || row.Extent > layout.Width)
            {
                throw row.CountWhere(row.IsNumber) == 0 && layout.HasNumbers
                    ? table.Fault(
                        row, 0, $"{Cells.Quote(row[0])} stands among the rows of numbers; make it a comment with #")
                    : layout.Ragged(row);
            }

            if (!layout.IsNumeric(layout.Margin) && rows.Count > 0 && Cells.IsSummary(row[layout.Margin]))
            {
                throw table.Fault(
                    row,
                    layout.Margin,
                    $"the row {Cells.Quote(row[layout.Margin])} sums up the others; "
                    + "remove it, or make it a comment with #, or put it in quotes if it is a label");
            }

            AfterGap ??= row.FollowsGap ? rows.Count : null;
            rows.Add((row.Start, cells.Count, row.Count, row.Extent));
            cells.AddRange(row.Cells);
        }
    }

    /// <summary>The first row that follows an empty one or a comment, if any does.</summary>
    public int? AfterGap { get; }

    public int RowCount => rows.Count;

    /// <summary>A cell's text, which is empty past the end of its row.</summary>
    public ReadOnlySpan<char> this[int row, int column] =>
        column < rows[row].Count && cells[rows[row].FirstCell + column] is var cell
            ? table.Text.AsSpan(cell.Start, cell.Length)
            : [];

    public bool IsQuoted(int row, int column) => cells[rows[row].FirstCell + column].IsQuotedIn(table.Text);

    public bool IsEmptyFrom(int first, int column) =>
        Enumerable.Range(first, RowCount - first).All(row => this[row, column].IsEmpty);

    public int CountOf(int row) => rows[row].Count;

    public int ExtentOf(int row) => rows[row].Extent;

    public Row RowAt(int index)
    {
        var row = new Row(table.Text) { Start = rows[index].Start };
        row.Cells.AddRange(cells.GetRange(rows[index].FirstCell, rows[index].Count));
        return row;
    }
}
