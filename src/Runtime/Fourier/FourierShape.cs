namespace Termwise.Runtime;

/// <summary>
/// A transform along some axes of dense row-major planes, times a scale. A real source has no imaginary plane, and a
/// real result is the real part of the transform. The result may take the source's place.
/// </summary>
internal sealed record FourierShape(
    int[] Shape, int[] Axes, bool Inverse, double Scale, bool RealSource, bool RealResult)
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
