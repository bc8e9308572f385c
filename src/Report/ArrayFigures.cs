using Termwise.Core;

namespace Termwise.Report;

/// <summary>A PNG file of a real matrix, in greys between two values.</summary>
internal delegate byte[] PngEncoder(Tensor matrix, double black, double white);

/// <summary>An array as what suits it: numbers, a curve, a picture, or the middle slices of a volume.</summary>
internal sealed class ArrayFigures(PngEncoder png)
{
    private const int MostNumbers = 16;
    private const int MostPixels = 1024;
    private const int ShownPixels = 288;

    public static bool IsFew(Tensor array) => array.Count <= MostNumbers;

    public static string Declaration(Tensor array) =>
        (IsComplex(array) ? "complex" : "real") + (array.Shape.IsEmpty ? "" : ShapeModule.describe(array.Shape));

    /// <summary>The elements of a small array, a line for each row, or else their range.</summary>
    public static string Numbers(Tensor array, int digits = 8)
    {
        if (!IsFew(array))
        {
            var (what, values) = IsComplex(array) ? ("modulus ", Modulus(array)) : ("", array.Re);
            return $"{what}{Html.Number(values.Min())} to {Html.Number(values.Max())}";
        }

        string Imaginary(double part) => $"&nbsp;{(part < 0 ? '−' : '+')}&nbsp;{Html.Number(Math.Abs(part), digits)}i";
        var elements = array.Re.Select(
            (re, index) => Html.Number(re, digits) + (IsComplex(array) ? Imaginary(array.Im[index]) : ""));
        return string.Join("<br>", elements.Chunk(array.Shape.LastOrDefault(1)).Select(row => string.Join(", ", row)));
    }

    /// <summary>The part of an array at one position of an axis.</summary>
    public static Tensor At(Tensor array, int axis, int position)
    {
        var (stride, length) = (ShapeModule.strides(array.Shape)[axis], array.Shape[axis]);
        double[] Part(double[] plane) =>
        [
            .. Enumerable.Range(0, plane.Length / length)
                .Select(index => plane[(index / stride * length + position) * stride + index % stride]),
        ];

        return new(ShapeModule.without([axis], array.Shape), Part(array.Re), Part(array.Im));
    }

    public string Draw(Tensor array)
    {
        int[] shape = [.. array.Shape];
        return Html.Figures(IsComplex(array)
            ? Draw(shape, Modulus(array), "modulus").Concat(Draw(shape, Phase(array), "phase", (-Math.PI, Math.PI)))
            : Draw(shape, array.Re, "value"));
    }

    private static bool IsComplex(Tensor array) => array.Im.Length > 0;

    private static double[] Modulus(Tensor array) => [.. array.Re.Zip(array.Im, double.Hypot)];

    private static double[] Phase(Tensor array) => [.. array.Im.Zip(array.Re, Math.Atan2)];

    private static (double Least, double Greatest) FiniteRange(double[] values)
    {
        var finite = values.Where(double.IsFinite).DefaultIfEmpty();
        return (finite.Min(), finite.Max());
    }

    /// <summary>
    /// The matrix along two axes, through the middle of the others. Of a large one it takes every k-th row and
    /// column, so that a page stays small.
    /// </summary>
    private static Tensor Section(int[] shape, double[] values, int down, int across)
    {
        int[] strides = [.. ShapeModule.strides([.. shape])];
        var origin = Enumerable.Range(0, shape.Length)
            .Where(axis => axis != down && axis != across)
            .Sum(axis => shape[axis] / 2 * strides[axis]);
        var (rows, columns) = (Offsets(down), Offsets(across));
        return new(
            [rows.Length, columns.Length],
            [.. from row in rows from column in columns select values[origin + row + column]],
            []);

        int[] Offsets(int axis)
        {
            var step = (shape[axis] - 1) / MostPixels + 1;
            return [.. Enumerable.Range(0, shape[axis] / step).Select(index => index * step * strides[axis])];
        }
    }

    private IEnumerable<string> Draw(
        int[] shape, double[] values, string what, (double Black, double White)? greys = null)
    {
        int[] axes = [.. Enumerable.Range(0, shape.Length).Where(axis => shape[axis] > 1)];
        if (axes.Length < 2)
        {
            return [Html.Figure(Plot.Curve(values), $"{what} by index")];
        }

        var (black, white) = greys ?? FiniteRange(values);
        (int Down, int Across)[] planes = axes is [.., var depth, var rows, var columns]
            ? [(rows, columns), (depth, columns), (depth, rows)]
            : [(axes[0], axes[1])];
        return planes.Select(plane =>
        {
            var subscripts = shape.Select(
                (length, axis) => axis == plane.Down || axis == plane.Across ? ":" : $"{length / 2}");
            var where = axes.Length > 2 ? $" at [{string.Join(", ", subscripts)}]" : "";
            return Html.Figure(
                Image(Section(shape, values, plane.Down, plane.Across), black, white, what + where),
                $"{what}{where}<br>{Html.Number(black, 4)} <span class=\"greys\"></span> {Html.Number(white, 4)}");
        });
    }

    private string Image(Tensor matrix, double black, double white, string description)
    {
        var (height, width) = (matrix.Shape[0], matrix.Shape[1]);
        int Shown(int pixels) => Math.Max(ShownPixels / 8, ShownPixels * pixels / Math.Max(width, height));
        return $"<img alt=\"{description}\" width=\"{Shown(width)}\" height=\"{Shown(height)}\" "
            + $"src=\"data:image/png;base64,{Convert.ToBase64String(png(matrix, black, white))}\">";
    }
}
