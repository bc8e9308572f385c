namespace Termwise.Data.Tables;

/// <summary>Where a cell's text lies, without its quotes and the spaces round it.</summary>
internal readonly record struct Cell(int Start, int Length)
{
    public bool IsQuotedIn(string text) => Start > 0 && text[Start - 1] == '"';
}

/// <summary>The cells of one row of a text.</summary>
internal sealed class Row(string text)
{
    private string[]? names;

    /// <summary>The offset of the row in the text.</summary>
    public int Start { get; set; }

    public List<Cell> Cells { get; } = [];

    public int Count => Cells.Count;

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Extent => Cells.FindLastIndex(cell => cell.Length > 0) + 1;

    /// <summary>Whether an empty line or a comment comes before the row.</summary>
    public bool FollowsGap { get; set; }

    /// <summary>Whether a quote opens in the row and never closes.</summary>
    public bool IsUnclosed { get; set; }

    /// <summary>A cell's text, which is empty past the end of the row.</summary>
    public ReadOnlySpan<char> this[int column] =>
        column < Count ? text.AsSpan(Cells[column].Start, Cells[column].Length) : [];

    public bool IsNumber(int column) => NumberText.IsNumber(this[column]);

    public bool IsText(int column) => !this[column].IsEmpty && !IsNumber(column);

    public bool IsQuoted(int column) => Cells[column].IsQuotedIn(text);

    public int CountWhere(Func<int, bool> holds) => Enumerable.Range(0, Count).Count(holds);

    /// <summary>The cells of a row that is complete, which are worked out once.</summary>
    public string[] Names() => names ??=
        [.. Enumerable.Range(0, Extent).Select(column => this[column].ToString().Replace("\"\"", "\""))];
}
