namespace Termwise.Data.Tables;

/// <summary>One way to read a table: with one separator.</summary>
internal sealed class TableReading
{
    private readonly TableText table;
    private readonly Request request;
    private readonly int[] columns;

    public TableReading(TableText table, TableLayout layout, Request request)
    {
        (this.table, Layout, this.request) = (table, layout, request);
        var named = request.Source.Selector is { } selector ? Columns.Select(table, layout, selector) : null;
        var rowCount = named is null ? Body.RowCount : layout.RowsOf(named, request);
        columns = named ?? Columns.All(layout, rowCount, request.Shape);
        if (table.IsSheet && !request.IsSized && layout.Extent == layout.Margin + 1 && Body.AfterGap is { } row)
        {
            throw table.Fault(Body.RowAt(row), "the sheet's only column has a hole above this row");
        }

        var shape = Shapes.Admit([rowCount, columns.Length]);
        RefuseRagged(rowCount);
        Matrix = Parse(shape);
    }

    public TableLayout Layout { get; }

    public DenseArray Matrix { get; }

    public DenseArray Vector => Matrix with { Shape = [Matrix.Count] };

    /// <summary>The names of the columns that were read, or null if they are all that there are.</summary>
    public string[]? Taken =>
        Enumerable.Range(0, Layout.Width).Except(columns).All(column => Body.IsEmptyFrom(0, column))
            ? null
            : [.. columns.Select(column => Columns.NameOf(Layout, column))];

    /// <summary>Whether the result rests on the guess that the first column has no name.</summary>
    public bool GuessesLabels => Layout.Labels == RowLabels.Likely && !columns.Contains(0);

    private TableBody Body => Layout.Body;

    private void RefuseRagged(int rowCount)
    {
        var last = columns.Max();
        var widest = request.Source.Selector is null ? Math.Max(Layout.Extent, last + 1) : Layout.Width;
        for (var row = 0; row < rowCount; row++)
        {
            if (Body.CountOf(row) <= last || Body.ExtentOf(row) > widest)
            {
                throw Layout.Ragged(Body.RowAt(row));
            }
        }
    }

    private DenseArray Parse(int[] shape)
    {
        var mark = table.DecimalMark ?? Layout.Marks.Find(columns);
        var marksThousands = table.DecimalMark is not null || Layout.Separator == ',';
        DataException? doubt = null;
        var (body, matrix, offset) = (Body, DenseArray.Allocate(shape, isComplex: false), 0);
        for (var row = 0; row < shape[0]; row++)
        {
            foreach (var column in columns)
            {
                var cell = body[row, column];
                var kind = NumberText.Parse(cell, mark, out var value);
                if (kind == CellKind.Text || (request.Symbol is not null && System.Numerics.Complex.IsNaN(value)))
                {
                    throw table.Fault(body.RowAt(row), column, Diagnose(cell, column, mark, kind));
                }

                // Beside 1,5 the number 2.125 may be a slip of the hand. 3.000 or 1.234,5 shows that it is not.
                if (!marksThousands && cell.Contains(mark == ',' ? '.' : ','))
                {
                    marksThousands = cell.EndsWith('0') || !NumberText.IsNumber(cell, mark == ',' ? '.' : ',');
                    doubt ??= Layout.Marks.Ambiguous(row, column);
                }

                if (kind == CellKind.Complex)
                {
                    matrix = matrix.IsComplex ? matrix : matrix with { Im = new double[matrix.Count] };
                    matrix.Im[offset] = value.Imaginary;
                }

                matrix.Re[offset++] = value.Real;
            }
        }

        return marksThousands || doubt is null ? matrix : throw doubt;
    }

    private string Diagnose(ReadOnlySpan<char> cell, int column, char mark, CellKind kind) => cell switch
    {
        _ when kind != CellKind.Text => "the value is NaN, and a model's data must be numbers",
        "" when table.IsSheet => "the table has a hole: the cell is empty, or its formula has no value",
        "" => $"the table has a hole: cell {column + 1} of this row is empty",
        _ when Cells.IsMissing(cell) => $"the table has a hole: {Cells.Quote(cell)} marks a missing value",
        _ when NumberText.IsNumber(cell) =>
            $"decimal marks are mixed: {Cells.Quote(cell)} is not a number where the mark is '{mark}'",
        _ when double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out _) =>
            $"{Cells.Quote(cell)} is too large for a double",
        _ when !Layout.IsNumeric(column) && request.Source.Selector is null && Layout.Header is { } header =>
            $"{Cells.Quote(cell)} is not a number; {Columns.Advice(header)}",
        _ => $"{Cells.Quote(cell)} is not a number",
    };
}
