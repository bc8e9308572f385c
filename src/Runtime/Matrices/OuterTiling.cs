namespace Termwise.Runtime;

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
        var across =
            Evenly(vectors, shape.Rows == 1 ? Lanes.Registers - 3 : Math.Max(Tile.Sums / 6, Tile.Sums / shape.Rows));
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
                var lines =
                    new Lines(Math.Min(Shape.Width, Shape.Columns - column), Shape.Right.Column, Shape.Right.Row);
                var target = packed + column / TileColumns * PanelStride + done * Right.Row + column % TileColumns;
                mover.Gather(right + done * Shape.Right.Row + column * Shape.Right.Column, lines, target, rows, 1);
            }
        }
    }
}
