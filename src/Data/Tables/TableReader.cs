namespace Termwise.Data.Tables;

/// <summary>Reads a table of numbers, or one column of it.</summary>
internal static class TableReader
{
    public static DenseArray Read(string text, Request request)
    {
        var table = new TableText(text, request.Source.Path);
        TableReading? reading = null;
        try
        {
            reading = new TableReading(table, table.Separator, request);
            var array = Shape(table, reading, request);
            return request is { Shape: null, Source.Selector: null }
                && AsOneColumn(table, request, reading) is { } column
                ? column
                : array;
        }
        catch (DataException)
        {
            var array = AsOneColumn(table, request, reading)
                ?? AsAligned(table, request)
                ?? AsOwnColumn(table, request)
                ?? Fitting(table, table.Separator, request, hasNumbersInTitles: true);
            if (array is not null)
            {
                return array;
            }

            throw;
        }
    }

    private static DenseArray Shape(TableText table, TableReading reading, Request request)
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
            : throw table.Fault(Shapes.Mismatch(found, wanted) + Hint(table, reading, wanted));
    }

    private static string Hint(TableText table, TableReading reading, int[] wanted)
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
    private static DenseArray? AsOneColumn(TableText table, Request request, TableReading? split)
    {
        var mayBeOne = table.Separator == ','
            || (table.Separator == RowScanner.Spaces && request.Source.Selector is not null);
        if (!mayBeOne || table.IsSeparatorStated || split is { Layout.Width: > 2 }
            || Attempt(table, RowScanner.None, request) is not { } column)
        {
            return null;
        }

        var vector = column.Matrix with { Shape = [column.Matrix.Count] };
        var hasOneName = column.Layout is { Above: [.., var header], First.FollowsGap: false }
            && !header[0].Contains(',');
        var isWanted = request.Shape is { } wanted
            ? Shapes.Fits(vector.Shape, wanted)
            : request.Source.Selector is not null;
        var isSure = split is null ? isWanted || (hasOneName && request.Shape is null) : isWanted && hasOneName;
        if (isSure)
        {
            return vector;
        }

        return isWanted || (request.Shape is null && hasOneName)
            ? throw table.Fault(
                column.Layout.First,
                $"the table is ambiguous: it is [{vector.Count}, 2], or [{vector.Count}] with decimal commas; "
                + "begin the file with the line \"sep=,\" or \"sep=;\"")
            : null;
    }

    /// <summary>
    /// Tabs that only line the columns up look like holes, and the shape wanted tells that they are not.
    /// </summary>
    private static DenseArray? AsAligned(TableText table, Request request) =>
        table.Separator == '\t' && request.Source.Selector is null ? Fitting(table, RowScanner.Spaces, request) : null;

    /// <summary>In a result with several variables, each has the column of its name.</summary>
    private static DenseArray? AsOwnColumn(TableText table, Request request) =>
        request is { Source.Selector: null, Symbol.Name: { } name }
            ? Fitting(table, table.Separator, request with { Source = request.Source with { Selector = name } })
            : null;

    private static DenseArray? Fitting(
        TableText table, char separator, Request request, bool hasNumbersInTitles = false) =>
        request.Shape is { } wanted && Attempt(table, separator, request, hasNumbersInTitles)?.Matrix is { } matrix
        && Shapes.Fits(matrix.Shape, wanted)
            ? matrix
            : null;

    private static TableReading? Attempt(
        TableText table, char separator, Request request, bool hasNumbersInTitles = false)
    {
        try
        {
            return new TableReading(table, separator, request, hasNumbersInTitles);
        }
        catch (DataException)
        {
            return null;
        }
    }
}
