namespace Termwise.Data.Pictures;

/// <summary>Grey pixels, row by row, and the values that black and white stand for.</summary>
internal sealed record Picture(int Height, int Width, byte[] Pixels, double Black, double White)
{
    /// <summary>The modulus of a complex array, and the middle slice of a volume, from its least to its greatest.</summary>
    public static Picture Of(DenseArray array)
    {
        var values = array.IsComplex ? array.Modulus() : array;
        var slice = Slice(values, values.Shape.Length - 2, values.Shape.Length - 1);
        var finite = slice.Re.Where(double.IsFinite).DefaultIfEmpty();
        return Of(slice, finite.Min(), finite.Max());
    }

    /// <summary>A real matrix between two values. NaN is black.</summary>
    public static Picture Of(DenseArray matrix, double black, double white)
    {
        // Halves keep the range finite.
        var range = white / 2 - black / 2;
        var pixels = Array.ConvertAll(
            matrix.Re, value => byte.CreateSaturating(Math.Round((value / 2 - black / 2) / range * byte.MaxValue)));
        return new(matrix.Shape[0], matrix.Shape[1], pixels, black, white);
    }

    /// <summary>The matrix along two axes of a real array, through the middle of the others. Axis -1 has length 1.</summary>
    public static DenseArray Slice(DenseArray array, int down, int across)
    {
        int Stride(int axis) => axis < 0 ? 0 : Shapes.Count(array.Shape.AsSpan(axis + 1));
        int Length(int axis) => axis < 0 ? 1 : array.Shape[axis];

        var origin = Enumerable.Range(0, array.Shape.Length)
            .Where(axis => axis != down && axis != across)
            .Sum(axis => array.Shape[axis] / 2 * Stride(axis));
        var (width, rowStride, columnStride) = (Length(across), Stride(down), Stride(across));
        var slice = DenseArray.Allocate([Length(down), width], isComplex: false);
        for (var offset = 0; offset < slice.Count; offset++)
        {
            slice.Re[offset] = array.Re[origin + offset / width * rowStride + offset % width * columnStride];
        }

        return slice;
    }
}
