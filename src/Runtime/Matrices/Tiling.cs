namespace Termwise.Runtime;

/// <summary>A product covered by tiles of one kind, with smaller ones along its bottom and right edges.</summary>
internal abstract unsafe class Tiling(ProductShape shape)
{
    /// <summary>The doubles of the left factor that stay in the second-level cache while every panel passes by.</summary>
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

/// <summary>Sums of outer products, for a result whose rows are consecutive doubles.</summary>
internal sealed unsafe class OuterTiling : Tiling
{
    private const int DeepestSweep = 512;

    /// <summary>Rows of a wide matrix that the prefetcher can follow at once.</summary>
    private const int Streams = 16;

    private readonly Mover? mover;
    private readonly long[] places = [];

    public OuterTiling(ProductShape shape, bool mayPack)
        : base(shape)
    {
        var (width, vectors) = (shape.Width, Lanes.Cover(shape.Columns, shape.Width));
        var across = Evenly(vectors, shape.Rows == 1 ? Lanes.Registers - 3 : Math.Max(Tile.Sums / 6, Tile.Sums / shape.Rows));
        TileColumns = Math.Min(shape.Columns, across * width);
        TileRows = Math.Min(shape.Rows, Math.Clamp(Tile.Sums / across, 1, 12));
        PanelStride = TileColumns;
        var reused = shape.Rows > 4 * TileRows;
        Sweep = Evenly(shape.Depth, vectors > across && shape.Rows == TileRows ? Streams : DeepestSweep);
        if (shape.Right.Column != 1 && shape.Columns > 1 || (mayPack && reused && shape.Right.Row != across * width))
        {
            Right = new(across * width, 1);
            PanelStride = shape.Depth * Right.Row;
            PackedLength = Lanes.RoundUp(Lanes.Cover(vectors, across) * PanelStride, Lanes.Line);
            mover = Mover.Of(width);
            places = new long[Math.Min(shape.Depth, DeepestSweep)];
            for (var i = 0; i < places.Length; i++)
            {
                places[i] = i * Right.Row;
            }
        }

        Compile(tile => new OuterTile(tile with { Depth = 0 }, PackedLength > 0));
    }

    public override void Pack(double* right, double* packed)
    {
        for (var done = 0; mover is not null && done < Shape.Depth; done += places.Length)
        {
            var rows = places.AsSpan(0, Math.Min(places.Length, Shape.Depth - done));
            for (var column = 0; column < Shape.Columns; column += Shape.Width)
            {
                var lines = new Lines(Math.Min(Shape.Width, Shape.Columns - column), Shape.Right.Column, Shape.Right.Row);
                var target = packed + column / TileColumns * PanelStride + done * Right.Row + column % TileColumns;
                mover.Gather(right + done * Shape.Right.Row + column * Shape.Right.Column, lines, target, rows, 1);
            }
        }
    }
}

/// <summary>Dot products, for a left factor whose rows are consecutive doubles.</summary>
internal sealed unsafe class DotTiling : Tiling
{
    public DotTiling(ProductShape shape)
        : base(shape)
    {
        TileColumns = Evenly(shape.Columns, shape.Rows == 1 ? 8 : Tile.Sums / 6);
        TileRows = Math.Min(shape.Rows, Math.Min(8, Tile.Sums / TileColumns));
        if (shape.Right.Row != 1)
        {
            Right = new(1, Lanes.RoundUp(shape.Depth, Lanes.Line));
            PackedLength = shape.Columns * Right.Column;
        }

        PanelStride = TileColumns * Right.Column;
        Compile(tile => new DotTile(tile));
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Pack(double* right, double* packed)
    {
        for (var column = 0; PackedLength > 0 && column < Shape.Columns; column++)
        {
            for (var k = 0; k < Shape.Depth; k++)
            {
                packed[column * Right.Column + k] = right[k * Shape.Right.Row + column * Shape.Right.Column];
            }
        }
    }
}
