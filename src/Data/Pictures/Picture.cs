namespace Termwise.Data.Pictures;

/// <summary>Grey pixels, row by row.</summary>
internal sealed record Picture(int Height, int Width, byte[] Pixels)
{
    /// <summary>
    /// The modulus of a complex array, and the middle slice of a volume, from its least to its greatest.
    /// </summary>
    public static Picture Of(DenseArray array)
    {
        var values = array.IsComplex ? array.Modulus() : array;
        var slice = Slice(values, values.Shape.Length - 2, values.Shape.Length - 1);
        var (least, greatest) = Range(slice);
        return Of(slice, least, greatest);
    }

    public static InvalidDataException NotGrey(int row, int column) =>
        new($"pixel [{row}, {column}] is coloured or transparent, and only grey pictures are read");

    /// <summary>The extremes of the finite values of a real array.</summary>
    public static (double Least, double Greatest) Range(DenseArray array)
    {
        var finite = array.Re.Where(double.IsFinite).DefaultIfEmpty();
        return (finite.Min(), finite.Max());
    }

    /// <summary>A real matrix between two values. NaN is black.</summary>
    public static Picture Of(DenseArray matrix, double black, double white)
    {
        // Halves keep the range finite.
        var range = white / 2 - black / 2;
        var pixels = Array.ConvertAll(
            matrix.Re, value => byte.CreateSaturating(Math.Round((value / 2 - black / 2) / range * byte.MaxValue)));
        return new(matrix.Shape[0], matrix.Shape[1], pixels);
    }

    /// <summary>
    /// The matrix along two axes of a real array, through the middle of the others. Axis -1 has length 1.
    /// </summary>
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
