using System.Text;
using ExcelDataReader;

namespace Termwise.Data.Tables;

/// <summary>The one file that knows ExcelDataReader. It turns a sheet into lines of cells between tabs.</summary>
internal sealed class Sheets
{
    private readonly IExcelDataReader reader;

    public Sheets(Zip zip)
    {
        // The library asks for a legacy code page, even for a format that has none.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        reader = Guard(() => ExcelReaderFactory.CreateOpenXmlReader(zip.Unpacked(ShowErrors)));
        var all = Guard(() => Each().Select(name => (Name: name, IsShown: reader.VisibleState == "visible")).ToList());
        Names = all.Count > 0
            ? all.ConvertAll(sheet => sheet.Name)
            : throw new InvalidDataException("there is no sheet");
        FirstShown = all.Find(sheet => sheet.IsShown).Name ?? Names[0];
    }

    public List<string> Names { get; }

    public string FirstShown { get; }

    /// <summary>A line for each row, empty ones too, so that a fault can name its cell.</summary>
    public string TextOf(string sheet) => Guard(() =>
    {
        _ = Each().First(name => name == sheet);
        if ((long)reader.RowCount * Math.Max(1, reader.FieldCount) > Limits.SheetCells)
        {
            throw new InvalidDataException(
                $"the sheet spans {reader.RowCount} rows of {reader.FieldCount} cells, "
                + $"and the limit is {Limits.SheetCells} cells");
        }

        var (text, tabs) = (new StringBuilder(), 0);
        while (reader.Read())
        {
            var start = text.Length;
            for (var column = 0; column < reader.FieldCount; column++)
            {
                if (CellAt(column) is not "" and var cell)
                {
                    text.Append('\t', column - tabs).Append(cell);
                    tabs = column;
                }
            }

            text.Append('\t', text.Length == start ? 0 : reader.FieldCount - 1 - tabs).Append('\n');
            tabs = text.Length <= Limits.TextBytes
                ? 0
                : throw new InvalidDataException($"the limit for a sheet is {Limits.TextBytes} characters");
        }

        return text.ToString();
    });

    /// <summary>
    /// The library gives a cell such as #N/A as an empty one, and a row of them would be passed over. With a type that
    /// it does not know, it gives the text.
    /// </summary>
    private static void ShowErrors(string name, byte[] content)
    {
        var rest = name.Contains("worksheets/", StringComparison.OrdinalIgnoreCase) ? content.AsSpan() : [];
        while (rest.IndexOf(" t=\"e\""u8) is >= 0 and var at)
        {
            " t=\"?\""u8.CopyTo(rest[at..]);
            rest = rest[at..];
        }
    }

    /// <summary>
    /// A number is spelt with no decimal mark, as 15E-1, so that it has no say in how numbers typed as text are read.
    /// </summary>
    private static string Spell(double value)
    {
        var parts = value.ToString("R", CultureInfo.InvariantCulture).Split('E');
        var decimals = parts[0].IndexOf('.') is >= 0 and var point ? parts[0].Length - point - 1 : 0;
        var exponent = (parts is [_, var written] ? int.Parse(written, CultureInfo.InvariantCulture) : 0) - decimals;
        return parts[0].Replace(".", "") + (exponent == 0 ? "" : FormattableString.Invariant($"E{exponent}"));
    }

    /// <summary>The library reports a broken file with exceptions of every type.</summary>
    private static T Guard<T>(Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception error) when (
            error is not (InvalidDataException or EndOfStreamException or OutOfMemoryException))
        {
            throw new InvalidDataException($"the workbook is damaged ({error.Message.TrimEnd('.')})", error);
        }
    }

    private IEnumerable<string> Each()
    {
        reader.Reset();
        for (var isThere = reader.ResultsCount > 0; isThere; isThere = reader.NextResult())
        {
            yield return reader.Name;
        }
    }

    private string CellAt(int column) => reader.GetValue(column) switch
    {
        null => "",
        double number => Spell(number),
        DateTime date => date.ToString("s", CultureInfo.InvariantCulture),
        var other => Quote(Convert.ToString(other, CultureInfo.InvariantCulture)!, isFirst: column == 0),
    };

    /// <summary>In quotes, "#1" and "% done" are no comments. "# note" is one, at the start of a row.</summary>
    private static string Quote(string text, bool isFirst) =>
        text.ReplaceLineEndings(" ").Replace('\t', ' ').Trim() switch
        {
            "" => "",
            ['#', ' ', ..] comment when isFirst => comment,
            var words => $"\"{words.Replace("\"", "\"\"")}\"",
        };
}
