namespace Termwise.Data.Tables;

/// <summary>An .xlsx file. Each sheet that is asked for becomes a table, and is read as one.</summary>
internal sealed class Workbook(Zip zip, string path) : DataFile
{
    private readonly Sheets sheets = new(zip);
    private readonly Dictionary<string, Table> tables = [];

    /// <summary>A slash comes before the name of a sheet, and another before that of a column.</summary>
    public override DenseArray Read(Request request)
    {
        if (request.Source.Selector is ['/', .. var rest] && rest.Split('/', 2) is var parts)
        {
            return Read(Named(parts[0]), parts is [_, not "" and var columns] ? columns : null, request);
        }

        try
        {
            return Read(sheets.FirstShown, request.Source.Selector, request);
        }
        catch (DataException error) when (sheets.Names.Count > 1)
        {
            throw error.Advising($"to read another sheet, name one of {Request.List(Contents())}");
        }
    }

    public override List<string> Contents() => sheets.Names.ConvertAll(name => "/" + name);

    private DenseArray Read(string sheet, string? columns, Request request)
    {
        if (!tables.TryGetValue(sheet, out var table))
        {
            tables[sheet] = table = new(new(sheets.TextOf(sheet), $"{path}:/{sheet}", isSheet: true));
        }

        var array = table.Read(request with { Source = request.Source with { Selector = columns } });
        request.Origin.Taken = [];
        return array;
    }

    private string Named(string name) =>
        sheets.Names.Find(each => each == name)
        ?? sheets.Names.Find(each => each.Trim().Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw Request.Missing(Contents(), "sheet");
}
