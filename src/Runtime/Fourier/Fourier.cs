namespace Termwise.Runtime;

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

    /// <summary>
    /// Whether the lines along the last axis are too few to fill the lanes, or too long to go side by side.
    /// </summary>
    public static bool IsBetterFolded(FourierShape shape, int axis) =>
        shape.Shape[axis] > LongLine || (shape.Shape[axis] >= 64 && 2 * shape.Product(0, axis) <= shape.Width);

    /// <summary>How many of the axes follow one another up to the end of the shape.</summary>
    public static int Trailing(FourierShape shape, int[] axes)
    {
        var (count, next) = (0, shape.Shape.Length);
        while (count < axes.Length && shape.Product(axes[^(count + 1)] + 1, next) == 1)
        {
            next = axes[^++count];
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
