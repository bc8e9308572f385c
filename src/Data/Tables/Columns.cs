namespace Termwise.Data.Tables;

/// <summary>Chooses the columns of a table to read.</summary>
internal static class Columns
{
    /// <summary>
    /// Every column, but for empty margins and, where that gives the shape wanted, labels and remarks.
    /// </summary>
    public static int[] All(TableLayout layout, int rowCount, int[]? wanted)
    {
        var header = layout.Header;
        var columns = Enumerable.Range(0, Math.Clamp(header?.Extent ?? 0, layout.Extent, layout.Width))
            .SkipWhile(column => layout.IsBlank[column] && (header is null || header[column].IsEmpty))
            .ToArray();

        // pandas and R write row labels under an empty name.
        var hasLabels = header is not null && columns.Length > 1 && header[0].IsEmpty
            && columns.Skip(1).All(column => !header[column].IsEmpty);
        var unlabelled = Array.FindAll(columns, column => column > 0 || !hasLabels);
        if (wanted is null)
        {
            return unlabelled;
        }

        var numeric = Array.FindAll(unlabelled, column => layout.IsNumeric(column) || layout.IsBlank[column]);
        bool Fits(int[] choice) => Shapes.Fits([rowCount, choice.Length], wanted);
        return !Fits(columns) && Fits(numeric) ? numeric : columns;
    }

    /// <summary>The column of a name, in the header or in a comment above the data, as NumPy writes it.</summary>
    public static int Named(TableText table, TableLayout layout, string name)
    {
        var headers = layout.Above.AsEnumerable().Reverse().Concat(CommentedHeaders(table, layout)).ToList();
        foreach (var comparison in new[] { StringComparison.Ordinal, StringComparison.OrdinalIgnoreCase })
        {
            foreach (var header in headers.Where(layout.IsAligned))
            {
                var matches = Matches(header, name, comparison);
                if (matches.Length > 1)
                {
                    throw table.Fault(header, matches[1], $"two columns are called '{name}'");
                }

                if (matches is [var column] && column < layout.Width)
                {
                    RefuseDataAbove(table, layout, header, column);
                    return column;
                }
            }
        }

        throw headers.Find(row => Matches(row, name, StringComparison.OrdinalIgnoreCase).Length > 0) is { } askew
            ? table.Fault(askew, $"the header has {askew.Extent} names, but the rows have {layout.Extent} cells")
            : (layout.Header ?? headers.Find(layout.IsAligned)) is { } names
            ? table.Fault(names, $"there is no column '{name}'; the columns are {Request.List(names.Names())}")
            : table.Fault(layout.First, $"there is no column '{name}': no row of names stands above the data");
    }

    public static string Advice(Row header) =>
        $"to read one column, add a colon and its name to the file's. The columns are {Request.List(header.Names())}";

    private static int[] Matches(Row header, string name, StringComparison comparison) =>
    [
        .. header.Names().Index()
            .Where(cell => Plain(cell.Item).Equals(Plain(name), comparison))
            .Select(cell => cell.Index),
    ];

    private static string Plain(string name) => name.Replace('\u00A0', ' ').Replace('\n', ' ').Trim();

    /// <summary>
    /// Between the names and the data there may be a row of units, which has no label as the data has.
    /// </summary>
    private static void RefuseDataAbove(TableText table, TableLayout layout, Row header, int column)
    {
        foreach (var (index, row) in layout.Above.Where(row => row.Start > header.Start).Index())
        {
            var labels = row.CountWhere(
                other => other < layout.Width && !layout.IsNumeric(other) && Cells.IsLabel(row[other]));
            if (index > 0 || labels > 0 || Cells.IsRemarkedNumber(row[column]))
            {
                throw table.Fault(
                    row,
                    Math.Min(column, row.Count - 1),
                    "this row is not like the rows of numbers below it; if it is no data, make it a comment with #");
            }
        }
    }

    private static IEnumerable<Row> CommentedHeaders(TableText table, TableLayout layout)
    {
        var text = table.Text;
        for (var end = layout.First.Start - 1; end > 0; end = text.LastIndexOf('\n', end - 1))
        {
            var start = text.LastIndexOf('\n', end - 1) + 1;
            var names = text.AsSpan(start, end - start).TrimStart("#%! ");
            if (RowScanner.IsComment(text.AsSpan(start, end - start).TrimStart()) && !names.IsWhiteSpace())
            {
                var first = end - names.Length;
                return new[] { layout.Separator, RowScanner.Spaces }
                    .SelectMany(separator => new RowScanner(text, separator, first).Rows().Take(1))
                    .Where(row => row.Start < end);
            }
        }

        return [];
    }
}
