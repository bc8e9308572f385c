namespace Termwise.Data.Tables;

/// <summary>Reads columns of a table as names.</summary>
internal static class LabelColumns
{
    private const int JudgedRows = 100;

    /// <summary>
    /// Numbers show where a table's data begins and what parts its cells. If there are none beside the labels, the row
    /// that names the column shows it, and this is that layout.
    /// </summary>
    public static TableLayout? LayoutByName(TableText table, string selector)
    {
        string[] names = [selector.Trim(), .. selector.Split([",", ".."], StringSplitOptions.TrimEntries)];
        bool IsNamed(string cell) => names.Contains(cell, StringComparer.OrdinalIgnoreCase);

        foreach (var separator in table.IsSeparatorStated ? [table.Separator] : TableText.Candidates.ToCharArray())
        {
            var rows = new RowScanner(table.Text, separator, table.Start).Rows().Take(JudgedRows).ToList();
            if (rows.FindIndex(row => row.Names().Any(IsNamed)) is >= 0 and var top && top + 1 < rows.Count)
            {
                var header = rows[top];
                bool HasOtherNumbers(Row row) =>
                    row.CountWhere(column => row.IsNumber(column) && !IsNamed(header[column].ToString())) > 0;

                // A name that is alone in its row may be a title above the header.
                bool IsHeader(Row row) => row[0].ToString().Split(',', ';') is [_, _, ..] cells && cells.Any(IsNamed);

                return rows[(top + 1)..].Exists(row => HasOtherNumbers(row) || (header.Count == 1 && IsHeader(row)))
                    ? null
                    : new(table, separator, header, rows[top + 1]);
            }
        }

        return null;
    }

    public static LabelArray Read(TableText table, TableLayout layout, string selector, Request request)
    {
        var (columns, body) = (Columns.Select(table, layout, selector), layout.Body);
        var rowCount = layout.RowsOf(columns, request);
        var texts = new string[Shapes.Count(Shapes.Admit([rowCount, columns.Length]))];
        for (var offset = 0; offset < texts.Length; offset++)
        {
            var (row, column) = (offset / columns.Length, columns[offset % columns.Length]);
            texts[offset] = column < body.CountOf(row)
                ? Label(table, body, row, column)
                : throw layout.Ragged(body.RowAt(row));
        }

        if (columns.Contains(0) && LineLikeRow(table, layout, selector) is { } line)
        {
            request.Warn($"line {line} is taken for a comment; if it begins with a label, put that in quotes");
        }

        return new(columns.Length == 1 ? [rowCount] : [rowCount, columns.Length], texts);
    }

    /// <summary>The first comment that may be a row whose label begins as comments do, such as <c>#12</c>.</summary>
    private static int? LineLikeRow(TableText table, TableLayout layout, string selector)
    {
        var number = 0;
        foreach (var line in table.Text.AsSpan().EnumerateLines())
        {
            number++;
            if (RowScanner.IsComment(line) && line is [_, not ' ', ..] && line.ContainsAnyInRange('0', '9')
                && line.Count(layout.Separator) == layout.Width - 1
                && !line.Contains(selector, StringComparison.OrdinalIgnoreCase))
            {
                return number;
            }
        }

        return null;
    }

    /// <summary>R tells the label "NA" from a missing one by its quotes. A sheet has them round all text.</summary>
    private static string Label(TableText table, TableBody body, int row, int column)
    {
        var cell = body[row, column];
        var isQuoted = body.IsQuoted(row, column);
        var fault = cell.Trim() switch
        {
            "" => "the table has a hole: this label is empty",
            _ when RowScanner.IsSpreadsheetError(cell) =>
                $"the table has a hole: {Cells.Quote(cell)} marks a missing value",
            not "None" when !isQuoted && (Cells.IsMissing(cell) || cell is "NaN" or "nan") =>
                $"the table has a hole: {Cells.Quote(cell)} marks a missing value; if it is a label, put it in quotes",
            _ => null,
        };
        if (fault is not null)
        {
            throw table.Fault(body.RowAt(row), column, fault);
        }

        return table.IsSheet && !isQuoted && NumberText.Parse(cell, '.', out var number) == CellKind.Real
            ? LabelArray.Spell(number.Real)
            : Columns.Plain(isQuoted ? cell.ToString().Replace("\"\"", "\"") : cell.ToString());
    }
}
