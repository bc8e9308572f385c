using System.Globalization;
using System.Net;

namespace Termwise.Report;

/// <summary>The pieces of a report. A name or a message goes through <see cref="Text"/>, so it stays text.</summary>
internal static class Html
{
    public static string Text(string text) => WebUtility.HtmlEncode(text);

    public static string Number(double value, int digits = 6) =>
        double.IsInfinity(value) ? (value > 0 ? "∞" : "−∞")
        : (value + 0.0).ToString($"g{digits}", CultureInfo.InvariantCulture)
            .Replace("e+0", "e").Replace("e+", "e").Replace("e-0", "e-").Replace('-', '−');

    public static string Code(string text) => $"<code>{Text(text)}</code>";

    public static string Figure(string content, string caption) =>
        $"<figure>{content}<figcaption>{caption}</figcaption></figure>\n";

    public static string Figures(IEnumerable<string> figures) =>
        $"<div class=\"figures\">\n{string.Concat(figures)}</div>\n";

    public static string Table(string[] headings, IReadOnlyList<string[]> rows) =>
        rows.Count == 0
            ? ""
            : $"<table>\n{Row("th", headings)}{string.Concat(rows.Select(row => Row("td", row)))}</table>\n";

    public static string More(int count) => count > 0 ? $"<p class=\"note\">and {count} more</p>\n" : "";

    private static string Row(string tag, string[] cells) =>
        $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{cell}</{tag}>"))}</tr>\n";
}
