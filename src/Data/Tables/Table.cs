namespace Termwise.Data.Tables;

/// <summary>Reads a table of numbers, or some columns of it. What one request finds out serves the next.</summary>
internal sealed class Table(TableText table) : DataFile
{
    private readonly Dictionary<(char, bool), Lazy<TableLayout>> layouts = [];

    /// <summary>Parameters that name no column each try the whole table first.</summary>
    private readonly Dictionary<(TableLayout, string, bool), Lazy<TableReading>> wholes = [];

    public override DenseArray Read(Request request)
    {
        var (reading, array) = Choose(request);
        request.Origin.Taken = reading.Taken;
        if (reading.GuessesLabels)
        {
            request.Warn("the header is one name short, so the first column is taken for row labels, as R writes them");
        }

        if (request is { Shape: not null, IsSized: false } && LostLine(reading.Layout, request) is { } lost)
        {
            request.Warn($"{lost}, so the data is that much shorter; a missing value cannot be read");
        }

        return array;
    }

    /// <summary>What may be a missing value in a table of one column, where no written length would show it.</summary>
    private string? LostLine(TableLayout layout, Request request) => layout switch
    {
        { Width: > 1 } => null,
        { Body.AfterGap: { } row } =>
            $"the lines just above line {table.LineOf(layout.Body.RowAt(row).Start)} are empty or comments",
        { Above: [.., var header] } when request.Source.Selector is null && header[0] is [var first, .., var last]
            && (char.IsDigit(first) || last == '.') => $"{Cells.Quote(header[0])} is taken for a header",
        _ => null,
    };

    /// <summary>With no name after the colon, the column is that of the symbol.</summary>
    public override LabelArray ReadLabels(Request request)
    {
        var selector = request.Source.Selector ?? request.Symbol?.Name ?? "";
        TableLayout ByNumbers()
        {
            try
            {
                return Layout(table.Separator, hasNumbersInTitles: false);
            }
            catch (DataException)
            {
                throw table.Fault($"there is no column '{selector}' with rows of data below its name");
            }
        }

        var layout = LabelColumns.LayoutByName(table, selector) ?? ByNumbers();
        request.Origin.Taken = [];
        return LabelColumns.Read(table, layout, selector, request);
    }

    public override List<string> Contents() => Columns.Names(Layout(table.Separator, hasNumbersInTitles: false));

    private (TableReading, DenseArray) Choose(Request request)
    {
        TableReading? reading = null;
        try
        {
            reading = Reading(table.Separator, request);
            var array = Shape(reading, request);
            return request is { Shape: null, Source.Selector: null } && AsOneColumn(request, reading) is { } column
                ? (column, column.Vector)
                : (reading, array);
        }
        catch (DataException)
        {
            if (AsOneColumn(request, reading) is { } column)
            {
                return (column, column.Vector);
            }

            // Only a known number of rows can tell a title from a damaged first row.
            var other = AsAligned(request) ?? AsOwnColumn(request)
                ?? (request.IsSized ? Fitting(table.Separator, request, hasNumbersInTitles: true) : null);
            if (other is not null)
            {
                return (other, other.Matrix);
            }

            throw;
        }
    }

    private DenseArray Shape(TableReading reading, Request request)
    {
        var matrix = reading.Matrix;
        if (request.Source.Selector is null && table.Shape is { } stated)
        {
            var shape = request.Admit(stated);
            return Shapes.Count(shape) == matrix.Count && shape[^1] == matrix.Shape[1]
                ? matrix with { Shape = shape }
                : throw table.Fault(
                    $"the table is {Shapes.Describe(matrix.Shape)}, but its comment says {Shapes.Describe(shape)}");
        }

        var found = matrix.Shape[1] == 1 ? [matrix.Count] : matrix.Shape;
        if (request.Shape is not { } wanted)
        {
            return matrix with { Shape = request.Source.Selector is null ? Shapes.Squeeze(matrix.Shape) : found };
        }

        return Shapes.Fits(matrix.Shape, wanted)
            ? matrix
            : throw table.Fault(Shapes.Mismatch(found, wanted) + Hint(reading, wanted));
    }

    private string Hint(TableReading reading, int[] wanted)
    {
        var (layout, rows, columns) = (reading.Layout, reading.Matrix.Shape[0], reading.Matrix.Shape[1]);
        return layout switch
        {
            { Above: [.., var last] } when Shapes.Fits([rows + 1, columns], wanted) =>
                $"; line {table.LineOf(last.Start)} is not a row of numbers, and was taken for a header",
            _ when Shapes.Fits([rows - 1, columns], wanted) && TableLayout.IsNumbered(layout.First, 0) =>
                $"; if line {table.LineOf(layout.First.Start)} numbers the columns, make it a comment with #",
            { Header: { } header } when columns > 1 && Shapes.Fits([rows], wanted) => $"; {Columns.Advice(header)}",
            _ => "",
        };
    }

    /// <summary>
    /// One column with decimal commas looks like two of whole numbers. It is read as one where a vector is wanted and
    /// the file agrees: it has one name, or rows with no comma. So is one column whose name has spaces.
    /// </summary>
    private TableReading? AsOneColumn(Request request, TableReading? split)
    {
        var mayBeOne = table.Separator == ','
            || (table.Separator == RowScanner.Spaces && request.Source.Selector is not null);
        if (!mayBeOne || table.IsSeparatorStated || split is { Layout.Width: > 2 }
            || Attempt(RowScanner.None, request) is not { } column)
        {
            return null;
        }

        var vector = column.Vector;
        var hasOneName = column.Layout is { Above: [.., var header], First.FollowsGap: false }
            && !header[0].Contains(',');
        var isWanted = request.Shape is { } wanted
            ? Shapes.Fits(vector.Shape, wanted) && (request.IsSized || wanted.Length == 1)
            : request.Source.Selector is not null;

        // Any table has a length that fits an open one, so that is no sign that it has one column.
        var isConfirmed = isWanted && (request.IsSized || request.Source.Selector is not null || hasOneName);
        var isSure = split is null ? isConfirmed || (hasOneName && request.Shape is null) : isWanted && hasOneName;
        if (isSure)
        {
            return column;
        }

        return (isWanted && split is not null) || (request.Shape is null && hasOneName)
            ? throw table.Fault(
                column.Layout.First,
                $"the table is ambiguous: it is [{vector.Count}, 2], or [{vector.Count}] with decimal commas; "
                + "begin the file with the line \"sep=,\" or \"sep=;\"")
            : null;
    }

    /// <summary>
    /// Tabs that only line the columns up look like holes, and the shape wanted tells that they are not.
    /// </summary>
    private TableReading? AsAligned(Request request) =>
        table is { Separator: '\t', IsSheet: false }
        && request is { Source.Selector: null, Shape: not [.., Shapes.Open] }
            ? Fitting(RowScanner.Spaces, request)
            : null;

    /// <summary>In a result with several variables, each has the column of its name.</summary>
    private TableReading? AsOwnColumn(Request request) =>
        request is { Source.Selector: null, Symbol.Name: { } name }
            ? Fitting(table.Separator, request with { Source = request.Source with { Selector = name } })
            : null;

    private TableReading? Fitting(char separator, Request request, bool hasNumbersInTitles = false) =>
        request.Shape is { } wanted && Attempt(separator, request, hasNumbersInTitles) is { } reading
        && Shapes.Fits(reading.Matrix.Shape, wanted)
            ? reading
            : null;

    private TableReading? Attempt(char separator, Request request, bool hasNumbersInTitles = false)
    {
        try
        {
            return Reading(separator, request, hasNumbersInTitles);
        }
        catch (DataException)
        {
            return null;
        }
    }

    private TableReading Reading(char separator, Request request, bool hasNumbersInTitles = false)
    {
        var layout = Layout(separator, hasNumbersInTitles);
        var key = (layout, request.Shape is { } shape ? Shapes.Describe(shape) : "", request.Symbol is null);
        return request.Source.Selector is null
            ? Once(wholes, key, () => new(table, layout, request))
            : new(table, layout, request);
    }

    private TableLayout Layout(char separator, bool hasNumbersInTitles) =>
        Once(layouts, (separator, hasNumbersInTitles), () => new(table, separator, hasNumbersInTitles));

    /// <summary>A failure is remembered too.</summary>
    private static T Once<TKey, T>(Dictionary<TKey, Lazy<T>> known, TKey key, Func<T> make)
        where TKey : notnull =>
        (known.TryGetValue(key, out var value) ? value : known[key] = new(make)).Value;
}
