namespace Termwise.Data.Tables;

/// <summary>Whether a header that is one name short has left out that of a column of row labels, as R does.</summary>
internal enum RowLabels
{
    None,
    Likely,
    Sure,
}

/// <summary>Where the data of a table begins, how wide it is, and what stands above it.</summary>
/// <remarks>
/// The danger is to take a damaged first row for a title and drop it. So a row that has the width of the data, touches
/// it, and holds a number where the data does is data, and reading it gives an error. Only a declared shape can tell
/// that such a row is a title after all, as "Run 7" and "wavelength,450,550" are.
/// </remarks>
internal sealed class TableLayout
{
    private const int SampleRows = 1000;

    private readonly TableText table;
    private readonly bool[] isNumeric;
    private readonly Lazy<TableBody> allRows;

    public TableLayout(TableText table, char separator, bool hasNumbersInTitles)
    {
        (this.table, Separator) = (table, separator);
        var rows = Sample();
        var last = rows.FindLastIndex(HasNumber);
        if (last < 0)
        {
            throw rows.Count == 0
                ? table.Fault("the file holds no data")
                : table.Fault(rows[^1], $"the file holds no numbers, and {Cells.Quote(rows[^1][0])} is not one");
        }

        var body = rows[(rows.FindLastIndex(last, row => !HasNumber(row)) + 1)..(last + 1)];
        var clean = body.FindAll(row => row.CountWhere(row.IsText) == 0);
        Width = (clean.Count > 0 ? clean : body).CountBy(row => row.Count).MaxBy(width => width.Value).Key;
        body = body.FindAll(row => row.Count == Width);
        Extent = body.Max(row => row.Extent);
        isNumeric = [.. Enumerable.Range(0, Width).Select(column => Holds(body, column))];
        IsBlank = [.. Enumerable.Range(0, Width).Select(column => body.All(row => row[column].IsEmpty))];

        var first = FindFirst(rows);
        for (var end = hasNumbersInTitles ? rows.Count - 1 : 0; first < end && Cells.IsWord(rows[first][0]); first++)
        {
            // Where the data too begins with words, only one row can be told from it.
            end = isNumeric[0] ? end : 0;
        }

        (First, Above) = (rows[first], rows[..first]);
        if (Above.Find(row => row.Count <= 2 && Cells.IsScaleFactor(table.Text.AsSpan(row.Start))) is { } scale)
        {
            throw table.Fault(
                scale, "MATLAB's display has taken a factor out of the numbers; save them with writematrix");
        }

        Labels = FindLabels(rows[first..]);
        if (Labels != RowLabels.None)
        {
            Above[^1].Cells.Insert(0, new(Above[^1].Start, 0));
        }

        (allRows, Marks) = (new(() => new(table, this)), new(table, this));
        Header = Above.Where(IsAligned).Reverse().MaxBy(row => row.Names().Distinct().Count(name => name != ""));
    }

    /// <summary>A table of text, whose header is known.</summary>
    public TableLayout(TableText table, char separator, Row header, Row first)
    {
        (this.table, Separator, Header, First, Above) = (table, separator, header, first, [header]);
        (Width, Extent) = (header.Count, header.Extent);
        (isNumeric, IsBlank) = (new bool[Width], new bool[Width]);
        (allRows, Marks) = (new(() => new(table, this)), new(table, this));
    }

    public char Separator { get; }

    /// <summary>The number of cells in a row of data.</summary>
    public int Width { get; }

    /// <summary>The same without the empty cells that a trailing separator makes.</summary>
    public int Extent { get; }

    /// <summary>For each column, whether it seems to hold nothing.</summary>
    public bool[] IsBlank { get; }

    public Row First { get; }

    /// <summary>Titles, names and units.</summary>
    public List<Row> Above { get; }

    /// <summary>The row above the data that names the most columns.</summary>
    public Row? Header { get; }

    public RowLabels Labels { get; }

    /// <summary>The number of empty columns on the left.</summary>
    public int Margin => Array.IndexOf(IsBlank, false);

    public bool HasNumbers => isNumeric.Contains(true);

    public TableBody Body => allRows.Value;

    public DecimalMarks Marks { get; }

    public DataException Ragged(Row row) =>
        table.Fault(row, $"the table is ragged: this row has {row.Extent} cells, and the others have {Extent}");

    /// <summary>Columns may be shorter than their neighbours, if they are as long as they are declared to be.</summary>
    public int RowsOf(int[] columns, Request request) =>
        request is { IsSized: true, Shape: { } wanted } && Shapes.Count(wanted) / columns.Length is > 0 and var count
        && count < Body.RowCount && columns.All(column => Body.IsEmptyFrom(count, column))
            ? count
            : Body.RowCount;

    public bool IsNumeric(int column) => isNumeric[column];

    /// <summary>Whether a row's cells stand over the columns of the data.</summary>
    public bool IsAligned(Row row) => row.Count == Width || (row.Extent >= Extent && row.Extent <= Width);

    /// <summary>Whether a row reads 0, 1, 2, …, as the names that pandas makes up do.</summary>
    public static bool IsNumbered(Row row, int from) =>
        row.Count > from
            && row.CountWhere(column => column < from || row[column].SequenceEqual($"{column - from}")) == row.Count;

    private static bool HasNumber(Row row) => Enumerable.Range(0, row.Count).Any(row.IsNumber);

    private static bool Holds(List<Row> rows, int column) =>
        rows.Count(row => row.IsNumber(column)) is > 0 and var numbers
            && numbers >= rows.Count(row => row.IsText(column));

    private List<Row> Sample()
    {
        var (rows, numeric) = (new List<Row>(), 0);
        foreach (var row in new RowScanner(table.Text, Separator, table.Start).Rows())
        {
            rows.Add(row);
            numeric += HasNumber(row) ? 1 : 0;
            if (numeric == SampleRows || rows.Count == 100 * SampleRows)
            {
                break;
            }
        }

        return rows;
    }

    /// <summary>R quotes names and labels, and no numbers. Bare labels are distinct words, or 1, 2, 3, ….</summary>
    private RowLabels FindLabels(List<Row> data)
    {
        if (Above is not [.., var names] || names.Count != Width - 1 || names.Extent != names.Count || Extent != Width
            || data[0].FollowsGap || Above.Exists(IsAligned)
            || data.DistinctBy(row => row[0].ToString()).Count() < data.Count)
        {
            return RowLabels.None;
        }

        var isQuoted = names.CountWhere(names.IsQuoted) == names.Count && data.TrueForAll(row => row.IsQuoted(0))
            && data[0].CountWhere(data[0].IsQuoted) < Width;

        // Between commas, 1,5 and 2,5 may as well be two numbers.
        var counts = Separator != ',' && data.Index().All(row => row.Item[0].SequenceEqual($"{row.Index + 1}"));
        return isQuoted ? RowLabels.Sure
            : isNumeric[^1] && (counts || !isNumeric[0]) && !HasNumber(names) ? RowLabels.Likely
            : RowLabels.None;
    }

    private int FindFirst(List<Row> rows)
    {
        var first = rows.FindIndex(row => HasNumber(row) && CountInData(row, row.IsText) == 0 && !IsNote(row));
        first = first < 0 ? rows.FindIndex(HasNumber) : first;
        while (first > 0 && IsDamagedData(rows[first - 1], touches: !rows[first].FollowsGap))
        {
            first--;
        }

        var isFrame = first + 1 < rows.Count && rows[first][0].IsEmpty && rows[first + 1][0] is "0"
            && IsNumbered(rows[first], 1);
        return isFrame ? first + 1 : first;
    }

    /// <summary>A line such as "Samples,100" above a header, where the data too has text in its first column.</summary>
    private bool IsNote(Row row) => row.IsText(0) && row.Extent < Extent && row.Count != Width;

    private bool IsDamagedData(Row row, bool touches)
    {
        var (numbers, texts) = (CountInData(row, row.IsNumber), CountInData(row, row.IsText));
        if (numbers == 0)
        {
            var spoilt = CountInData(row, column => row.IsText(column) && Cells.IsSpoiltNumber(row[column]));
            var isLabelled = row.CountWhere(
                column => row.IsText(column) != (column < Width && !isNumeric[column] && !IsBlank[column])) == 0;
            return touches && IsAligned(row) && (texts == 0 ? isLabelled : spoilt == texts);
        }

        var isSentence = row.IsText(0) && isNumeric[0]
            && (Separator == RowScanner.Spaces ? texts > 1 || row.Count != Width : row.Extent < Extent);
        return touches ? !isSentence : !row.IsText(0) && IsAligned(row);
    }

    private int CountInData(Row row, Func<int, bool> holds) =>
        row.CountWhere(column => column < Width && isNumeric[column] && holds(column));
}
