namespace Termwise.Data.Tables;

/// <summary>What a cell that is not a number may be instead.</summary>
internal static class Cells
{
    private const int QuotedLength = 40;

    private static readonly string[] Summaries = ["total", "totals", "grand total", "sum", "mean", "average"];

    public static bool IsMissing(ReadOnlySpan<char> cell) =>
        cell is "" or "NA" or "N/A" or "n/a" or "NULL" or "null" or "None" || RowScanner.IsSpreadsheetError(cell);

    /// <summary>
    /// A value and not a name: a mark for a missing one, or digits among signs, as in (2), 5% and 1.2.3.
    /// </summary>
    public static bool IsSpoiltNumber(ReadOnlySpan<char> cell)
    {
        var isDate = cell.Count('-') > 1 || cell.Count('/') > 1 || cell.Contains(':');
        var hasLetter = cell.ToString().Any(letter => char.IsLetter(letter) && letter is not ('e' or 'E'));
        return IsMissing(cell)
            || (cell.ContainsAnyInRange('0', '9') && !hasLetter && !isDate && !char.IsLetter(cell[0]));
    }

    /// <summary>A number with a word beside it, as in "about 1.5" or "1.5 kg".</summary>
    public static bool IsRemarkedNumber(ReadOnlySpan<char> cell) =>
        cell.ToString().Split(' ').Any(word => NumberText.IsNumber(word));

    public static bool IsLabel(ReadOnlySpan<char> cell) => cell is [var first, ..] && char.IsLetterOrDigit(first);

    public static bool IsWord(ReadOnlySpan<char> cell) =>
        cell is [var first, ..] && char.IsLetter(first) && !cell.Contains('.') && !IsMissing(cell)
            && !NumberText.IsNumber(cell);

    public static bool IsSummary(ReadOnlySpan<char> cell) =>
        Summaries.Contains(cell.TrimEnd(':').ToString(), StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether a text begins with a line such as "1.0e+03 *".</summary>
    public static bool IsScaleFactor(ReadOnlySpan<char> rest) =>
        rest[..Math.Max(0, rest.IndexOf('\n'))].Trim() is [.. var factor, '*'] && NumberText.IsNumber(factor.Trim());

    public static string Quote(ReadOnlySpan<char> cell)
    {
        var shown = cell[..Math.Min(cell.Length, QuotedLength)].ToString().Select(c => char.IsControl(c) ? ' ' : c);
        return $"'{string.Concat(shown)}{(cell.Length > QuotedLength ? "…" : "")}'";
    }
}
