namespace Termwise.Runtime;

/// <summary>
/// A matrix product on one thread. Whole vectors of columns are summed as outer products. A few columns left over, or
/// the one of a matrix·vector product, would leave lanes empty, so theirs run along the left factor instead.
/// </summary>
internal sealed unsafe class BlockProduct
{
    /// <summary>The longest run of a result's column that is summed on the stack.</summary>
    private const int ColumnRun = 512;

    private readonly ProductShape shape;
    private readonly int wideColumns;
    private readonly Tiling? wide, dots, transposed, transposedEnd;

    public BlockProduct(ProductShape shape)
    {
        this.shape = shape;
        var (width, spare) = (shape.Width, shape.Columns % shape.Width);
        var alongRows = shape.Left.Column == 1 && shape.Depth >= 4 * width * Math.Max(1, Math.Min(spare, 2));
        var alongColumns = shape.Left.Row == 1 && shape.Rows >= width && (shape.Depth >= 16 || shape.Result.Row == 1);
        wideColumns = alongRows && shape.Right.Row == 1 && Math.Min(shape.Rows, shape.Columns) < width ? 0
            : 2 * spare <= width && (alongColumns || (alongRows && shape.Rows >= 8)) ? shape.Columns - spare
            : shape.Columns;

        wide = wideColumns > 0 ? new OuterTiling(shape with { Columns = wideColumns }, mayPack: true) : null;
        var narrow = shape with { Columns = shape.Columns - wideColumns };
        if (narrow.Columns > 0 && alongRows)
        {
            dots = new DotTiling(narrow);
        }
        else if (narrow.Columns > 0 && shape.Result.Row == 1)
        {
            transposed = new OuterTiling(narrow.Transpose(), mayPack: false);
        }
        else if (narrow.Columns > 0)
        {
            (transposed, transposedEnd) =
                (OnStack(Math.Min(shape.Rows, ColumnRun)), OnStack((shape.Rows - 1) % ColumnRun + 1));
        }

        PackedLength = (wide?.PackedLength ?? 0) + (dots?.PackedLength ?? 0);

        Tiling OnStack(int rows) =>
            new OuterTiling((narrow with { Rows = rows, Result = new(1, ColumnRun) }).Transpose(), mayPack: false);
    }

    /// <summary>If this is not zero, the right factor must be packed before a run, and again when it changes.</summary>
    public long PackedLength { get; }

    public void Pack(nint right, nint packed)
    {
        wide?.Pack((double*)right, (double*)packed);
        dots?.Pack((double*)right + wideColumns * shape.Right.Column, (double*)packed + (wide?.PackedLength ?? 0));
    }

    public void Run(nint left, nint right, nint packed, nint result, bool accumulate)
    {
        wide?.Run((double*)left, (double*)right, (double*)packed, (double*)result, accumulate);
        var rest = (double*)right + wideColumns * shape.Right.Column;
        var target = (double*)result + wideColumns;
        dots?.Run((double*)left, rest, (double*)packed + (wide?.PackedLength ?? 0), target, accumulate);
        if (transposedEnd is null)
        {
            transposed?.Run(rest, (double*)left, null, target, accumulate);
        }
        else
        {
            RunOnStack((double*)left, rest, target, accumulate);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void RunOnStack(double* left, double* right, double* result, bool accumulate)
    {
        var sums = stackalloc double[ColumnRun * Lanes.Line / 2];
        var pitch = shape.Result.Row;
        for (var row = 0; row < shape.Rows; row += ColumnRun)
        {
            var rows = Math.Min(ColumnRun, shape.Rows - row);
            (rows == ColumnRun ? transposed : transposedEnd)!.Run(right, left + row, null, sums, accumulate: false);
            for (var column = 0; column < shape.Columns - wideColumns; column++)
            {
                var target = result + row * pitch + column;
                for (var i = 0; i < rows; i++, target += pitch)
                {
                    *target = sums[column * ColumnRun + i] + (accumulate ? *target : 0);
                }
            }
        }
    }
}
