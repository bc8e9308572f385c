namespace Termwise.Runtime;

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
