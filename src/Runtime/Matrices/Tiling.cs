namespace Termwise.Runtime;

/// <summary>A product covered by tiles of one kind, with smaller ones along its bottom and right edges.</summary>
internal abstract unsafe class Tiling(ProductShape shape)
{
    /// <summary>
    /// The doubles of the left factor that stay in the second-level cache while every panel passes by.
    /// </summary>
    private const int CachedLeft = 1 << 15;

    private readonly TileLoop?[] loops = new TileLoop?[4];

    /// <summary>The doubles that a copy of the right factor needs, or zero if it is read in place.</summary>
    public long PackedLength { get; protected init; }

    protected ProductShape Shape { get; } = shape;

    protected int TileRows { get; init; }

    /// <summary>The columns of a panel, which is a column of tiles.</summary>
    protected int TileColumns { get; init; }

    /// <summary>How much of the depth is summed in one sweep over the result.</summary>
    protected int Sweep { get; init; } = shape.Depth;

    /// <summary>The right factor's strides within a panel, as the tiles see them.</summary>
    protected Strides Right { get; init; } = shape.Right;

    /// <summary>From one panel of the right factor to the next.</summary>
    protected long PanelStride { get; init; }

    public abstract void Pack(double* right, double* packed);

    [MethodImpl(AggressiveOptimization)]
    public void Run(double* left, double* right, double* packed, double* result, bool accumulate)
    {
        right = PackedLength > 0 ? packed : right;
        var band = Math.Max(1, CachedLeft / Sweep / TileRows) * TileRows;
        for (var done = 0; done < Shape.Depth; done += Sweep, accumulate = true)
        {
            var depth = Math.Min(Sweep, Shape.Depth - done);
            for (int row = 0, rows; row < Shape.Rows; row += rows)
            {
                var tiles = Math.Min(band, Shape.Rows - row) / TileRows;
                rows = tiles > 0 ? tiles * TileRows : Shape.Rows - row;
                var panel = right + done * Right.Row;
                for (var column = 0; column < Shape.Columns; column += TileColumns, panel += PanelStride)
                {
                    var loop = loops[(tiles > 0 ? 0 : 2) + (column + TileColumns <= Shape.Columns ? 0 : 1)]!;
                    var target = result + row * Shape.Result.Row + column * Shape.Result.Column;
                    var source = left + row * Shape.Left.Row + done * Shape.Left.Column;
                    loop((nint)source, (nint)panel, (nint)target, depth, Math.Max(tiles, 1), accumulate ? 1 : 0);
                }
            }
        }
    }

    /// <summary>The size of the parts when a length is cut evenly into the fewest that keep to a limit.</summary>
    protected static int Evenly(long length, int limit) => (int)Lanes.Cover(length, Lanes.Cover(length, limit));

    protected void Compile(Func<ProductShape, Tile> tile)
    {
        for (var edge = 0; edge < loops.Length; edge++)
        {
            var rows = edge < 2 ? TileRows : Shape.Rows % TileRows;
            var columns = edge % 2 == 0 ? TileColumns : Shape.Columns % TileColumns;
            if (rows > 0 && columns > 0)
            {
                loops[edge] = tile(Shape with { Rows = rows, Columns = columns, Right = Right }).Compile();
            }
        }
    }
}
