using System.Reflection.Emit;

namespace Termwise.Runtime;

/// <summary>
/// Computes <paramref name="tiles"/> tiles, each below the last, and adds them if told to accumulate.
/// </summary>
internal delegate void TileLoop(nint left, nint right, nint result, nint depth, nint tiles, nint accumulate);

/// <summary>A piece of a product whose sums all stay in registers.</summary>
internal abstract record Tile(ProductShape Shape)
{
    /// <summary>The registers that can hold sums, beside those of the factors.</summary>
    public static int Sums => Lanes.Registers * 3 / 4;

    public TileLoop Compile() => KernelCache.Get(this, () =>
    {
        var code = new VectorCode($"{GetType().Name}{Shape.Rows}x{Shape.Columns}", Shape.Width, 6);
        var (left, right, result) = (code.Argument(0), code.Argument(1), code.Argument(2));
        var (depth, accumulate) = (code.Argument(3), code.Argument(5));
        code.Repeat(code.Argument(4), () =>
        {
            Emit(code, code.Copy(left), code.Copy(right), result, code.Copy(depth), accumulate);
            code.Advance(left, Shape.Rows * Shape.Left.Row);
            code.Advance(result, Shape.Rows * Shape.Result.Row);
        });
        return code.Finish<TileLoop>(loop => loop(0, 0, 0, 0, 0, 0));
    });

    protected abstract void Emit(
        VectorCode code,
        LocalBuilder left,
        LocalBuilder right,
        LocalBuilder result,
        LocalBuilder depth,
        LocalBuilder accumulate);

    protected static void AddIf(VectorCode code, LocalBuilder flag, LocalBuilder[] sums, Func<int, LocalBuilder> term)
    {
        code.If(flag, () =>
        {
            for (var i = 0; i < sums.Length; i++)
            {
                code.Accumulate(sums[i], term(i));
            }
        });
    }

    /// <summary>
    /// Adds every product of a row's and a column's factor to its sum, holding the fewer factors at once.
    /// </summary>
    protected static void AddProducts(
        VectorCode code, LocalBuilder[] sums, int rows, Func<int, LocalBuilder> row, Func<int, LocalBuilder> column)
    {
        var columns = sums.Length / rows;
        var byRow = columns <= rows;
        var held = byRow ? VectorCode.Each(columns, column) : VectorCode.Each(rows, row);
        for (var i = 0; i < (byRow ? rows : columns); i++)
        {
            var passing = byRow ? row(i) : column(i);
            for (var j = 0; j < held.Length; j++)
            {
                code.Accumulate(sums[byRow ? i * columns + j : j * columns + i], held[j], passing);
            }
        }
    }
}

/// <summary>
/// Lanes run along the rows of the right factor and of the result, and the left factor is broadcast.
/// A <paramref name="Padded"/> right factor may be read to the end of its last vector.
/// </summary>
internal sealed record OuterTile(ProductShape Shape, bool Padded) : Tile(Shape)
{
    /// <summary>Whether the product is taken away from the result, whatever the loop is told.</summary>
    public bool Subtracts { get; init; }

    protected override void Emit(
        VectorCode code,
        LocalBuilder left,
        LocalBuilder right,
        LocalBuilder result,
        LocalBuilder depth,
        LocalBuilder accumulate)
    {
        var (width, vectors) = (Shape.Width, (int)Lanes.Cover(Shape.Columns, Shape.Width));
        var sums = VectorCode.Each(Shape.Rows * vectors, _ => code.Constant(0));
        code.Repeat(depth, () =>
        {
            AddProducts(
                code,
                sums,
                Shape.Rows,
                i => code.Broadcast(left, i * Shape.Left.Row),
                j => code.Load(right, j * width, Padded ? width : LanesOf(j)));
            code.Advance(left, Shape.Left.Column);
            code.Advance(right, Shape.Right.Row);
        });
        if (!Subtracts)
        {
            AddIf(code, accumulate, sums, Former);
        }

        for (var i = 0; i < sums.Length; i++)
        {
            code.Store(result, Place(i), Subtracts ? code.Subtract(Former(i), sums[i]) : sums[i], LanesOf(i));
        }

        LocalBuilder Former(int i) => code.Load(result, Place(i), LanesOf(i));

        long Place(int i) => i / vectors * Shape.Result.Row + i % vectors * width;

        int LanesOf(int i) => Shape.Columns - i % vectors * width;
    }
}

/// <summary>Lanes run along the depth, which is the shape's own and at least one vector.</summary>
internal sealed record DotTile(ProductShape Shape) : Tile(Shape)
{
    protected override void Emit(
        VectorCode code,
        LocalBuilder left,
        LocalBuilder right,
        LocalBuilder result,
        LocalBuilder depth,
        LocalBuilder accumulate)
    {
        var sums = VectorCode.Each(Shape.Rows * Shape.Columns, _ => code.Constant(0));
        code.Repeat(code.Count(Shape.Depth / Shape.Width), () =>
        {
            Step(Shape.Width);
            code.Advance(left, Shape.Width);
            code.Advance(right, Shape.Width);
        });
        if (Shape.Depth % Shape.Width > 0)
        {
            Step(Shape.Depth % Shape.Width);
        }

        AddIf(code, accumulate, sums, i => code.Load(result, Place(i), lanes: 1));
        for (var i = 0; i < sums.Length; i++)
        {
            code.StoreSum(result, Place(i), sums[i]);
        }

        void Step(int lanes) => AddProducts(
            code, sums, Shape.Rows, i =>
                code.Load(left, i * Shape.Left.Row, lanes), j => code.Load(right, j * Shape.Right.Column, lanes));

        long Place(int i) => i / Shape.Columns * Shape.Result.Row + i % Shape.Columns * Shape.Result.Column;
    }
}
