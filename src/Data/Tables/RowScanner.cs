namespace Termwise.Data.Tables;

/// <summary>Cuts a text into rows and cells, and passes over comments and empty rows.</summary>
/// <param name="text">The text, whose lines end in \n.</param>
/// <param name="separator">What parts the cells. <see cref="Spaces"/> and <see cref="None"/> are special.</param>
/// <param name="position">Where to begin.</param>
internal sealed class RowScanner(string text, char separator, int position = 0)
{
    /// <summary>Any run of spaces and tabs.</summary>
    public const char Spaces = ' ';

    /// <summary>A line is one cell.</summary>
    public const char None = '\n';

    private char Current => position < text.Length ? text[position] : '\n';

    /// <summary>A spreadsheet's errors, such as #N/A and #DIV/0!, begin as comments do but are cells.</summary>
    public static bool IsSpreadsheetError(ReadOnlySpan<char> rest)
    {
        var end = rest.IndexOfAny(",;\t\n ");
        var word = end < 0 ? rest : rest[..end];
        return word is "#N/A" or "#NV" or "#N/D" or "#N/B"
            || (word is ['#', .. var name, '!' or '?'] && name.Length > 1 && !name.ContainsAnyInRange('a', 'z'))
            || (word.Length > 2 && !word.ContainsAnyExcept('#') && end >= 0 && rest[end] is ',' or ';');
    }

    public static bool IsComment(ReadOnlySpan<char> rest) =>
        rest is ['%' or '!', ..] or ['/', '/', ..] or ['`', '`', '`', ..]
            || (rest is ['#', ..] && !IsSpreadsheetError(rest));

    public IEnumerable<Row> Rows()
    {
        for (var row = new Row(text); Next(row); row = new Row(text))
        {
            yield return row;
        }
    }

    /// <summary>Fills <paramref name="row"/> with the next row, if there is one.</summary>
    public bool Next(Row row)
    {
        for (row.FollowsGap = false; position < text.Length; row.FollowsGap = true)
        {
            (row.Start, row.IsUnclosed) = (position, false);
            row.Cells.Clear();
            SkipSpaces();
            if (!IsCommentHere())
            {
                ScanCells(row);
            }

            var end = text.IndexOf('\n', position);
            position = end < 0 ? text.Length : end + 1;

            // A writer of one column marks a hole with a pair of quotes, since an empty line would not show.
            if (row.Extent > 0 || (row.Count == 1 && text[row.Start] == '"'))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsCommentHere() => IsComment(text.AsSpan(position));

    private void ScanCells(Row row)
    {
        var isPrinted = Current == '[' && SkipOpeningBrackets();
        while (Current != '\n' || (separator != Spaces && row.Count > 0))
        {
            var cell = Current == '"' ? ScanQuoted(row) : WithoutClosingBrackets(ScanBare());
            if (separator != Spaces || !JoinComplex(row.Cells, cell, isPrinted))
            {
                row.Cells.Add(cell);
            }

            if (separator != Spaces)
            {
                if (Current != separator || separator == None)
                {
                    return;
                }

                position++;
            }

            SkipSpaces();
            if (separator == Spaces && Current is '#' or '%' or '!'
                && row.IsNumber(row.Count - 1) && IsTrailingComment())
            {
                return;
            }
        }
    }

    /// <summary>A lone % after a number is a percent sign.</summary>
    private bool IsTrailingComment() =>
        IsCommentHere() && (Current != '%' || text.AsSpan(position) is ['%', ' ', > '9', ..]);

    private Cell ScanBare()
    {
        var rest = text.AsSpan(position);
        var length = separator == Spaces ? rest.IndexOfAny(' ', '\t', '\n') : rest.IndexOfAny(separator, '\n');
        var content = length < 0 ? rest : rest[..length];
        if (content.IndexOf('#') is > 0 and var hash && content[hash - 1] == ' '
            && NumberText.IsNumber(content[..hash].Trim()))
        {
            content = content[..hash];
        }

        position += content.Length;
        return Trim(position - content.Length, position);
    }

    /// <summary>Text after the closing quote stays in the cell, so that "1"5 is no number.</summary>
    private Cell ScanQuoted(Row row)
    {
        var opening = position;
        do
        {
            var closing = text.IndexOf('"', position + 1);
            if (closing < 0)
            {
                (row.IsUnclosed, position) = (true, opening);
                return ScanBare();
            }

            position = closing + 1;
        }
        while (Current == '"');

        var end = position - 1;
        return ScanBare().Length == 0 ? Trim(opening + 1, end) : Trim(opening, position);
    }

    /// <summary>
    /// MATLAB prints 1 + 2i as three words. NumPy pads the real part, as in [1. -2.j], and always prints it.
    /// </summary>
    private bool JoinComplex(List<Cell> cells, Cell last, bool isPrinted)
    {
        var word = text.AsSpan(last.Start, last.Length);
        if (cells.Count == 0 || word.TrimEnd(')') is not [var first, .., var unit] || !NumberText.IsImaginaryUnit(unit))
        {
            return false;
        }

        var words = cells is [_, .., { Length: 1 } sign] && NumberText.IsSign(text[sign.Start]) ? 2
            : first == '+' || (first == '-' && isPrinted) ? 1
            : 0;
        var start = words == 0 ? 0 : cells[^words].Start;
        var joined = new Cell(start, last.Start + last.Length - start);
        if (words == 0 || !NumberText.IsNumber(text.AsSpan(joined.Start, joined.Length)))
        {
            return false;
        }

        cells.RemoveRange(cells.Count - words, words);
        cells.Add(joined);
        return true;
    }

    /// <summary>The brackets of a printed array come before a number, and those of a unit such as [m] do not.</summary>
    private bool SkipOpeningBrackets()
    {
        var rest = text.AsSpan(position).TrimStart("[ ");
        var isPrinted = rest.TrimStart('-') is [>= '0' and <= '9', ..];
        position = isPrinted ? text.Length - rest.Length : position;
        return isPrinted;
    }

    private Cell WithoutClosingBrackets(Cell cell)
    {
        var content = text.AsSpan(cell.Start, cell.Length);
        return content.EndsWith(']') && !content.Contains('[')
            ? cell with { Length = content.TrimEnd("] ").Length }
            : cell;
    }

    private void SkipSpaces()
    {
        while (Current == ' ' || (Current == '\t' && separator != '\t'))
        {
            position++;
        }
    }

    private Cell Trim(int start, int end)
    {
        var content = text.AsSpan(start, end - start).TrimStart();
        return new(end - content.Length, content.TrimEnd().Length);
    }
}
