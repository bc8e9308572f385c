namespace Termwise.Runtime;

/// <summary>
/// A transform along some axes of dense row-major planes, times a scale. A real source has no imaginary plane, and a
/// real result is the real part of the transform. The result may take the source's place.
/// </summary>
internal sealed record FourierShape(int[] Shape, int[] Axes, bool Inverse, double Scale, bool RealSource, bool RealResult)
{
    /// <summary>For each axis, the indices at which the source may be other than zero. Null stands for all.</summary>
    public bool[]?[]? Nonzero { get; init; }

    /// <summary>For each axis, the indices at which the result is needed. Elsewhere it is left undefined.</summary>
    public bool[]?[]? Kept { get; init; }

    public int Width { get; init; } = Lanes.Width;

    public long Count => Product(0, Shape.Length);

    public Symmetry Symmetry => RealSource ? Symmetry.RealToHalf : RealResult ? Symmetry.HalfToReal : Symmetry.None;

    public long Product(int first, int end)
    {
        long product = 1;
        for (var axis = first; axis < end; axis++)
        {
            product *= Shape[axis];
        }

        return product;
    }
}

/// <summary>Chooses how to run a transform.</summary>
internal static class Fourier
{
    /// <summary>A stage on fewer elements than this ends before a second thread would be of use.</summary>
    public const int SharedCount = 1 << 15;

    /// <summary>Past this length a strip of lines outgrows the cache, and each line is better folded.</summary>
    private const int LongLine = 4096;

    public static StagedPlan Plan(FourierShape shape)
    {
        var axes = Moving(shape);
        var trailing = Trailing(shape, axes);
        if (axes.Length > Math.Max(trailing, 1))
        {
            return new ChainPlan(shape, axes, Math.Max(trailing, 1));
        }

        if (Grid.For(shape, axes) is { } grid)
        {
            return new GridPlan(shape, grid);
        }

        return trailing == 1 && IsBetterFolded(shape, axes[0]) && !Radices.IsSmooth(shape.Shape[axes[0]])
            ? new ChirpPlan(shape, shape.Shape[axes[0]])
            : new LinePlan(shape, axes.Length == 0 ? -1 : axes[0]);
    }

    /// <summary>Whether the lines along the last axis are too few to fill the lanes, or too long to go side by side.</summary>
    public static bool IsBetterFolded(FourierShape shape, int axis) =>
        shape.Shape[axis] > LongLine || (shape.Shape[axis] >= 64 && 2 * shape.Product(0, axis) <= shape.Width);

    /// <summary>How many of the axes follow one another up to the end of the shape.</summary>
    public static int Trailing(FourierShape shape, int[] axes)
    {
        var count = 0;
        while (count < axes.Length && shape.Product(axes[^(count + 1)] + 1, count == 0 ? shape.Shape.Length : axes[^count]) == 1)
        {
            count++;
        }

        return count;
    }

    /// <summary>The transformed axes that hold more than one element, in order.</summary>
    private static int[] Moving(FourierShape shape)
    {
        List<int> axes = [];
        for (var axis = 0; axis < shape.Shape.Length; axis++)
        {
            if (shape.Shape[axis] > 1 && Array.IndexOf(shape.Axes, axis) >= 0)
            {
                axes.Add(axis);
            }
        }

        return axes.ToArray();
    }
}
