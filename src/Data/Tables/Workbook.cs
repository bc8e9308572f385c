namespace Termwise.Data.Tables;

/// <summary>An .xlsx file. Each sheet that is asked for becomes a table, and is read as one.</summary>
internal sealed class Workbook(Zip zip, string path) : DataFile
{
    private readonly Sheets sheets = new(zip);
    private readonly Dictionary<string, Table> tables = [];

    public override DenseArray Read(Request request) => Read(request, (table, own) => table.Read(own));

    public override LabelArray ReadLabels(Request request) => Read(request, (table, own) => table.ReadLabels(own));

    public override List<string> Contents() => sheets.Names.ConvertAll(name => "/" + name);

    /// <summary>A slash comes before the name of a sheet, and another before that of a column.</summary>
    private T Read<T>(Request request, Func<Table, Request, T> read)
    {
        T From(string sheet, string? columns)
        {
            var array = read(TableOf(sheet), request with { Source = request.Source with { Selector = columns } });
            request.Origin.Taken = [];
            return array;
        }

        if (request.Source.Selector is ['/', .. var rest] && rest.Split('/', 2) is var parts)
        {
            return From(Named(parts[0]), parts is [_, not "" and var columns] ? columns : null);
        }

        try
        {
            return From(sheets.FirstShown, request.Source.Selector);
        }
        catch (DataException error) when (sheets.Names.Count > 1)
        {
            throw error.Advising($"to read another sheet, name one of {Request.List(Contents())}");
        }
    }

    private Table TableOf(string sheet) =>
        tables.GetValueOrDefault(sheet)
        ?? (tables[sheet] = new(new(sheets.TextOf(sheet), $"{path}:/{sheet}", isSheet: true)));

    private string Named(string name) =>
        sheets.Names.Find(each => each == name)
        ?? sheets.Names.Find(each => each.Trim().Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw Request.Missing(Contents(), "sheet");
}
