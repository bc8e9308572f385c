namespace Termwise.Data.Tables;

/// <summary>Finds out whether a table has decimal points or commas. Each column is searched once.</summary>
internal sealed class DecimalMarks(TableText table, TableLayout layout)
{
    private const int Nowhere = int.MaxValue;

    private readonly Dictionary<int, Evidence> byColumn = [];

    private char Usual => layout.Separator == ';' ? ',' : '.';

    /// <summary>
    /// The mark of the first number that can be read in only one way. 1.234 and 1,234 can be read in two, and without
    /// such a number only the usual pairings are taken: a comma with semicolons, and a point with the rest.
    /// </summary>
    public char Find(int[] columns)
    {
        var others = Enumerable.Range(0, layout.Width).Where(layout.IsNumeric).Except(columns);
        if ((FirstSure(columns) ?? FirstSure(others)) is { } mark)
        {
            return mark;
        }

        var column = columns.MinBy(column => Search(column).DoubtRow);
        return Search(column).DoubtRow is var row && row == Nowhere ? Usual : throw Ambiguous(row, column);
    }

    public DataException Ambiguous(int row, int column) => table.Fault(
        layout.Body.RowAt(row),
        column,
        $"{Cells.Quote(layout.Body[row, column])} is ambiguous, since its mark may part decimals or thousands; "
        + "begin the file with the line \"# decimal=.\" or \"# decimal=,\"");

    private char? FirstSure(IEnumerable<int> columns) => columns.Select(Search).MinBy(found => found.SureRow)?.Mark;

    private Evidence Search(int column)
    {
        if (byColumn.TryGetValue(column, out var known))
        {
            return known;
        }

        var (body, doubtRow) = (layout.Body, Nowhere);
        for (var row = 0; row < body.RowCount; row++)
        {
            var cell = body[row, column];
            var (withPoint, withComma) = cell.ContainsAny('.', ',')
                ? (NumberText.IsNumber(cell, '.'), NumberText.IsNumber(cell, ','))
                : (false, false);
            if (withPoint != withComma)
            {
                return byColumn[column] = new(withPoint ? '.' : ',', row, doubtRow);
            }

            doubtRow = withPoint && !cell.Contains(Usual) ? Math.Min(row, doubtRow) : doubtRow;
        }

        return byColumn[column] = new(null, Nowhere, doubtRow);
    }

    /// <summary>The first row that settles the mark, and the first that would be misread with the usual one.</summary>
    private sealed record Evidence(char? Mark, int SureRow, int DoubtRow);
}
