namespace Termwise.Runtime;

/// <summary>
/// Takes the product of two blocks away from a third. The strides are fixed and the sizes are not, so a few tiles serve
/// a whole factorisation. A block's rows begin at a multiple of <see cref="Leaf"/> and end at one or at the matrix's
/// order, and its columns fill whole vectors.
/// </summary>
internal sealed unsafe class Update
{
    /// <summary>The side of the squares on the diagonal, which are worked on without tiles.</summary>
    public const int Leaf = 8;

    private const int MostVectors = 3;

    /// <summary>The rows of the left block that stay in the first-level cache while the right one passes by.</summary>
    private const int Band = 16;

    private readonly long leftPitch, pitch;
    private readonly int width;
    private readonly (int Rows, TileLoop Whole, TileLoop? Last)[] tiles;

    /// <summary>The right block and the result have rows that lie <paramref name="pitch"/> apart.</summary>
    public Update(int order, Strides left, long pitch, int width)
    {
        (leftPitch, this.pitch, this.width) = (left.Row, pitch, width);
        tiles = new (int, TileLoop, TileLoop?)[order > Leaf ? Math.Min(MostVectors, pitch / width) : 0];
        for (var vectors = 1; vectors <= tiles.Length; vectors++)
        {
            var rows = Leaf * vectors <= Tile.Sums ? Leaf : Leaf / 2;
            var last = order % rows > 0 ? Compile(order % rows, vectors) : null;
            tiles[vectors - 1] = (rows, Compile(rows, vectors), last);
        }

        TileLoop Compile(int rows, int vectors)
        {
            var shape = new ProductShape(rows, 0, vectors * width, left, new(pitch, 1)) { Width = width };
            return new OuterTile(shape with { Result = shape.Right }, Padded: false) { Subtracts = true }.Compile();
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void Run(double* left, double* right, double* result, int rows, int depth, int columns)
    {
        for (; rows > 0 && depth > 0; rows -= Band, left += Band * leftPitch, result += Band * pitch)
        {
            for (int column = 0, vectors; column < columns; column += vectors * width)
            {
                for (vectors = MostVectors; column + vectors * width > columns;)
                {
                    vectors--;
                }

                var (height, whole, last) = tiles[vectors - 1];
                var (count, spare) = Math.DivRem(Math.Min(Band, rows), height);
                var (panel, done) = ((nint)(right + column), count * height);
                if (count > 0)
                {
                    whole((nint)left, panel, (nint)(result + column), depth, count, 0);
                }

                if (spare > 0)
                {
                    last!((nint)(left + done * leftPitch), panel, (nint)(result + done * pitch + column), depth, 1, 0);
                }
            }
        }
    }
}
