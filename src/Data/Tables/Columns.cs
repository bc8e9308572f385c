using System.Text;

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
        bool Fits(int[] choice) => wanted is null || Shapes.Fits([rowCount, choice.Length], wanted);
        var usual = layout.Labels == RowLabels.Likely ? columns : unlabelled;
        if (wanted is null || (wanted.Contains(Shapes.Open) && Fits(usual)))
        {
            return usual;
        }

        columns = layout.Labels == RowLabels.Sure ? unlabelled : columns;
        var numeric = Array.FindAll(unlabelled, column => layout.IsNumeric(column) || layout.IsBlank[column]);
        return !Fits(columns) && Fits(numeric) ? numeric : columns;
    }

    /// <summary>The column of that very name, or else those of a list such as <c>y,x0..x19</c>.</summary>
    public static int[] Select(TableText table, TableLayout layout, string selector)
    {
        var headers = layout.Above.AsEnumerable().Reverse().Concat(CommentedHeaders(table, layout)).ToList();
        int? Find(string name) => Columns.Find(table, layout, headers, name);
        int Named(string name) => Find(name) ?? throw Missing(table, layout, headers, name.Trim());
        IEnumerable<int> Range(string item)
        {
            if (Find(item) is not null || item.Split("..", 2) is not [var from, var to])
            {
                return [Named(item)];
            }

            var (first, last) = (Named(from), Named(to));
            return first <= last
                ? Enumerable.Range(first, last - first + 1)
                : throw table.Fault($"the column '{to.Trim()}' comes before '{from.Trim()}', so the range is empty");
        }

        return Find(selector) is { } column ? [column] : [.. selector.Split(',').SelectMany(Range)];
    }

    /// <summary>The part of a selector that can tell legacy code pages apart, if it has one.</summary>
    public static string? Telling(string? selector) =>
        selector?.Split([",", ".."], StringSplitOptions.TrimEntries).FirstOrDefault(name => !Ascii.IsValid(name));

    /// <summary>The columns of a table that has a header.</summary>
    public static List<string> Names(TableLayout layout) =>
    [
        .. Enumerable.Range(0, layout.Width)
            .Where(column => layout.Header is { } header && !(layout.IsBlank[column] && header[column].IsEmpty))
            .Select(column => NameOf(layout, column)),
    ];

    public static string NameOf(TableLayout layout, int column) =>
        layout.Header?.Names().ElementAtOrDefault(column) is { Length: > 0 } name ? name : $"column {column + 1}";

    /// <summary>A name as it looks, whatever spaces and line breaks it was typed with.</summary>
    public static string Plain(string name) => name.Replace('\u00A0', ' ').Replace('\n', ' ').Trim();

    public static string Advice(Row header) =>
        $"to read one column, add a colon and its name to the file's. The columns are {List(header)}";

    /// <summary>The column of a name, in the header or in a comment above the data, as NumPy writes it.</summary>
    private static int? Find(TableText table, TableLayout layout, List<Row> headers, string name)
    {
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

        return null;
    }

    private static DataException Missing(TableText table, TableLayout layout, List<Row> headers, string name) =>
        headers.Find(row => Matches(row, name, StringComparison.OrdinalIgnoreCase).Length > 0) is { } askew
            ? table.Fault(askew, $"the header has {askew.Extent} names, but the rows have {layout.Extent} cells")
            : (layout.Header ?? headers.Find(layout.IsAligned)) is { } names
            ? table.Fault(names, $"there is no column '{name}'; the columns are {List(names)}")
            : table.Fault(layout.First, $"there is no column '{name}': no row of names stands above the data");

    private static string List(Row header) => Request.List(Array.FindAll(header.Names(), name => name != ""));

    private static int[] Matches(Row header, string name, StringComparison comparison) =>
    [
        .. header.Names().Index()
            .Where(cell => cell.Item != "" && Plain(cell.Item).Equals(Plain(name), comparison))
            .Select(cell => cell.Index),
    ];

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
