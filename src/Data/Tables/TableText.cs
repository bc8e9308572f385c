namespace Termwise.Data.Tables;

/// <summary>The text of a table, and what it says of itself in the lines at its top.</summary>
internal sealed class TableText
{
    /// <summary>The separators that are found from the data.</summary>
    public const string Candidates = "\t;, ";

    private const int JudgedLines = 20;

    /// <summary>
    /// What a line counts for beside the one below it. Titles are at the top, so the end is the best guide.
    /// </summary>
    private const double Fading = 0.7;

    private readonly string path;

    /// <param name="text">The lines.</param>
    /// <param name="path">The file, and the sheet if it is one.</param>
    /// <param name="isSheet">Whether the lines are the rows of a sheet, with a tab between each two cells.</param>
    public TableText(string text, string path, bool isSheet = false)
    {
        (Text, this.path, IsSheet) = (text, path, isSheet);
        char? stated = isSheet ? '\t' : null;
        foreach (var range in text.AsSpan().Split('\n'))
        {
            var line = text.AsSpan(range).Trim(" \"");
            if (line is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var separator, ..] && stated is null)
            {
                (stated, Start) = (separator, Math.Min(text.Length, range.End.Value + 1));
            }
            else if (line is ['#', .. var comment])
            {
                var setting = comment.Trim();
                DecimalMark = setting is "decimal=." or "decimal=," ? setting[^1] : DecimalMark;
                Shape = setting.StartsWith(ShapeKey) ? ParseShape(setting[ShapeKey.Length..]) : Shape;
            }
            else if (!line.IsEmpty)
            {
                break;
            }
        }

        (IsSeparatorStated, Separator) = (stated is not null, stated ?? FindSeparator());
    }

    /// <summary>Begins the comment by which a table that we wrote keeps more than two axes.</summary>
    public static string ShapeKey => "shape=";

    public string Text { get; }

    /// <summary>The offset after Excel's sep= line.</summary>
    public int Start { get; }

    public bool IsSheet { get; }

    public char Separator { get; }

    public bool IsSeparatorStated { get; }

    public char? DecimalMark { get; }

    public long[]? Shape { get; }

    public int LineOf(int offset) => Text.AsSpan(0, offset).Count('\n') + 1;

    public DataException Fault(string cause) => new(path, cause);

    public DataException Fault(Row row, string cause) =>
        new($"{path}:{(IsSheet ? " row " : "")}{LineOf(row.Start)}", cause);

    public DataException Fault(Row row, int column, string cause)
    {
        var offset = row.Cells[column].Start;
        return IsSheet
            ? new($"{path}: cell {Letters(column)}{LineOf(offset)}", cause)
            : new($"{path}:{LineOf(offset)}:{offset - Text.AsSpan(0, offset).LastIndexOf('\n')}", cause);
    }

    private static string Letters(int column) =>
        (column < 26 ? "" : Letters(column / 26 - 1)) + (char)('A' + column % 26);

    private static long[]? ParseShape(ReadOnlySpan<char> lengths)
    {
        var shape = Array.ConvertAll(
            lengths.ToString().Split('x'), word => long.TryParse(word, NumberStyles.None, null, out var n) ? n : 0);
        return shape.Contains(0) ? null : shape;
    }

    /// <summary>The separator that makes the most of the last lines into numbers.</summary>
    private char FindSeparator()
    {
        var (start, lines) = (Text.Length, 0);
        while (start > 0 && lines < JudgedLines)
        {
            var end = start - 1;
            start = Text.AsSpan(0, end).LastIndexOf('\n') + 1;
            var line = Text.AsSpan(start, end + 1 - start).TrimStart();
            lines += line.ContainsAnyInRange('0', '9') && !RowScanner.IsComment(line) ? 1 : 0;
        }

        var (best, bestScore) = (RowScanner.Spaces, 0.0);
        foreach (var candidate in Candidates)
        {
            var score = candidate != DecimalMark && Text.AsSpan(start).Contains(candidate)
                ? Score(candidate, start)
                : 0;
            (best, bestScore) = score > bestScore ? (candidate, score) : (best, bestScore);
        }

        return best;
    }

    private double Score(char separator, int start)
    {
        var (score, line, end) = (0.0, 0, start);
        foreach (var row in new RowScanner(Text, separator, start).Rows())
        {
            (line, end) = (line + Text.AsSpan(end, row.Start - end).Count('\n'), row.Start);
            score += Score(row, separator) / Math.Pow(Fading, Math.Min(line, 1000));
        }

        return score;
    }

    private double Score(Row row, char separator)
    {
        var (numeric, all) = (0, 0);
        for (var column = 0; column < row.Count; column++)
        {
            all += row[column].Length;
            numeric += row.IsNumber(column) ? row[column].Length : 0;
        }

        // Words with spaces between them are one cell, if something else may part the cells.
        var isProse = separator == RowScanner.Spaces && numeric < all
            && Text.AsSpan(row.Start, row.Cells[^1].Start + row.Cells[^1].Length - row.Start) is var line
            && (line.Contains('\t')
                || row.CountWhere(column => row[column].ContainsAny(',', ';') && row.IsText(column)) > 0);
        return row.Count < 2 || numeric == 0 || isProse ? 0 : 1 + (double)numeric / all;
    }
}
