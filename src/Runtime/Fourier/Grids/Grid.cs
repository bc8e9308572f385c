namespace Termwise.Runtime;

/// <summary>
/// One item of a transform over the last axes, seen as rows, and its layout between passes. Once the rows are
/// transformed, their frequencies are cut into blocks of one vector's width. A block holds all its rows end to end, so
/// the passes over the other axes read consecutive vectors. A single long line is folded: element j·Rows + r is element
/// j of row r, and frequency k·RowLength + c comes out in row k, as it would in two dimensions.
/// </summary>
internal sealed unsafe class Grid
{
    private Grid(FourierShape shape, int[] axes, int[] sizes, bool anyOrder = false)
    {
        (Width, Axes, Sizes) = (shape.Width, axes, sizes);
        Halved = shape.Symmetry != Symmetry.None;
        Mover = Mover.Of(Width);
        Count = shape.Product(axes[0], shape.Shape.Length);
        Items = checked((int)(shape.Count / Count));
        Rows = checked((int)(Count / RowLength));
        Frequencies = Halved ? RowLength / 2 + 1 : RowLength;
        Spread = (Halved && !anyOrder) || Folded ? 0 : SpreadStep.BlocksFor(RowLength, Halved, Width);
        Rest = Spread > 0 && Halved ? new Grid(shape with { Shape = [Rows, Spread] }, [0, 1], [Rows, Spread]) : null;
        Blocks = Rest is null ? (int)Lanes.Cover(Frequencies, Width) : Spread + Rest.Blocks;

        // The padding keeps the planes out of one another's cache sets.
        var plane = Lanes.RoundUp(Lanes.RoundUp(Rows, Width) * Width, Lanes.Line);
        PlanePitch = plane + (plane % 128 == 0 ? 5 * Lanes.Line : 0);
    }

    public int Width { get; }

    public Mover Mover { get; }

    /// <summary>The array's transformed axes.</summary>
    public int[] Axes { get; }

    /// <summary>The item's own shape.</summary>
    public int[] Sizes { get; }

    /// <summary>Whether the rows are real, so that half their frequencies are enough.</summary>
    public bool Halved { get; }

    public bool Folded => Axes.Length == 1;

    public long Count { get; }

    public int Items { get; }

    public int Rows { get; }

    public int RowLength => Sizes[^1];

    /// <summary>The length of the last axis but one, whose lines are consecutive vectors of a block.</summary>
    public int ColumnLength => Sizes[^2];

    public int Frequencies { get; }

    public int Blocks { get; }

    /// <summary>
    /// The blocks that a <see cref="SpreadStep"/> fills, or zero if the rows go by <see cref="Runtime.RowStep"/>.
    /// </summary>
    public int Spread { get; }

    /// <summary>The short real rows that spreading real rows leaves over, whose blocks come last.</summary>
    public Grid? Rest { get; }

    public long PlanePitch { get; }

    public long Length => 2 * PlanePitch * Blocks;

    /// <summary>
    /// Null unless the axes are the last ones, and are several or one that is worth folding. The blocks hold the lowest
    /// frequencies in order, unless any order will do.
    /// </summary>
    public static Grid? For(FourierShape shape, int[] axes, bool anyOrder = false)
    {
        if (axes.Length == 0 || Fourier.Trailing(shape, axes) < axes.Length)
        {
            return null;
        }

        if (axes.Length > 1)
        {
            var sizes = new int[axes.Length];
            for (var i = 0; i < axes.Length; i++)
            {
                sizes[i] = shape.Shape[axes[i]];
            }

            return new Grid(shape, axes, sizes, anyOrder);
        }

        var length = shape.Shape[axes[0]];
        return Fourier.IsBetterFolded(shape, axes[0]) && Fold(length, shape.Width) is > 0 and var rows
            ? new Grid(shape, axes, [rows, length / rows])
            : null;
    }

    public Planes Block(double* blocks, int block) =>
        new(blocks + 2 * PlanePitch * block, blocks + 2 * PlanePitch * block + PlanePitch);

    /// <summary>How many lanes of a block hold a frequency.</summary>
    public int LanesOf(int block) =>
        Rest is null ? Math.Min(Width, Frequencies - block * Width) : block < Spread ? Width : Rest.LanesOf(
            block - Spread);

    public int Frequency(int block, int lane) =>
        Rest is null ? block * Width + lane
        : block < Spread ? 2 * Width * block + lane + 1
        : 2 * Width * Rest.Frequency(block - Spread, lane);

    /// <summary>The step between the rows and the blocks.</summary>
    public GridStep RowStep(bool entering, bool inverse) =>
        Spread > 0 ? new SpreadStep(this, entering, inverse) : new RowStep(this, entering, inverse);

    /// <summary>Whether a frequency of real rows also stands for another, which is not held.</summary>
    public bool HasMirror(int frequency) => Halved && frequency > 0 && 2 * frequency < RowLength;

    /// <summary>The flat index of the opposite of a frequency of the whole item.</summary>
    public long Opposite(long index)
    {
        if (Folded)
        {
            return (Count - index) % Count;
        }

        long opposite = 0, stride = 1;
        for (var axis = Sizes.Length - 1; axis >= 0; stride *= Sizes[axis], index /= Sizes[axis--])
        {
            opposite += (Sizes[axis] - index % Sizes[axis]) % Sizes[axis] * stride;
        }

        return opposite;
    }

    /// <summary>
    /// The rows of the cheapest fold, or zero if the length has no fold that would fill half the lanes.
    /// </summary>
    private static int Fold(int length, int width)
    {
        var (best, bestCost) = (0, double.PositiveInfinity);
        for (var rows = Math.Max(2, width / 2); rows <= length / rows; rows++)
        {
            if (length % rows == 0)
            {
                var cost = Cost(rows, length / rows) + Cost(length / rows, rows);
                (best, bestCost) = cost < bestCost ? (rows, cost) : (best, bestCost);
            }
        }

        return best;

        // Lanes left empty cost as much as full ones, and a strip slows as it outgrows each cache.
        double Cost(int size, int lines) =>
            (Radices.Cost(size) + 4 + Math.Sqrt(size) / 4) * size
            * Lanes.RoundUp(lines, width) * (lines % width == 0 ? 1 : 1.1);
    }
}
