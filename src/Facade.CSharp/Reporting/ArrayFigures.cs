using Termwise.Data;
using Termwise.Data.Pictures;

namespace Termwise;

/// <summary>An array as what suits it: numbers, a curve, a picture, or the middle slices of a volume.</summary>
internal static class ArrayFigures
{
    private const int MostNumbers = 16;
    private const int MostPixels = 1024;
    private const int ShownPixels = 288;

    public static bool IsFew(NdArray array) => array.Count <= MostNumbers;

    public static string Declaration(NdArray array) =>
        (array.IsComplex ? "complex" : "real") + (array.Lengths is [] ? "" : Shapes.Describe(array.Lengths));

    /// <summary>The elements of a small array, a line for each row, or else their range.</summary>
    public static string Numbers(NdArray array, int digits = 8)
    {
        if (!IsFew(array))
        {
            var values = array.IsComplex ? array.Abs().Re : array.Re;
            return $"{(array.IsComplex ? "modulus " : "")}{Html.Number(values.Min())} to {Html.Number(values.Max())}";
        }

        string Imaginary(double part) => $"&nbsp;{(part < 0 ? '−' : '+')}&nbsp;{Html.Number(Math.Abs(part), digits)}i";
        var elements = array.ToComplexArray()
            .Select(z => Html.Number(z.Real, digits) + (array.IsComplex ? Imaginary(z.Imaginary) : ""));
        return string.Join(
            "<br>", elements.Chunk(array.Lengths.LastOrDefault(1)).Select(row => string.Join(", ", row)));
    }

    public static string Draw(NdArray array) =>
        Html.Figures(array.IsComplex
            ? Draw(array.Data.Modulus(), "modulus", null).Concat(Draw(array.Data.Phase(), "phase", (-Math.PI, Math.PI)))
            : Draw(array.Data, "value", null));

    private static IEnumerable<string> Draw(DenseArray values, string what, (double Black, double White)? greys)
    {
        int[] axes = [.. Enumerable.Range(0, values.Shape.Length).Where(axis => values.Shape[axis] > 1)];
        if (axes.Length < 2)
        {
            return [Html.Figure(Plot.Curve(values.Re), $"{what} by index")];
        }

        var (black, white) = greys ?? Picture.Range(values);
        (int Down, int Across)[] planes = axes is [.., var depth, var rows, var columns]
            ? [(rows, columns), (depth, columns), (depth, rows)]
            : [(axes[0], axes[1])];
        return planes.Select(plane =>
        {
            var subscripts = values.Shape.Select(
                (length, axis) => axis == plane.Down || axis == plane.Across ? ":" : $"{length / 2}");
            var where = axes.Length > 2 ? $" at [{string.Join(", ", subscripts)}]" : "";
            var slice = Thin(Picture.Slice(values, plane.Down, plane.Across));
            return Html.Figure(
                Image(Picture.Of(slice, black, white), what + where),
                $"{what}{where}<br>{Html.Number(black, 4)} <span class=\"greys\"></span> {Html.Number(white, 4)}");
        });
    }

    /// <summary>Every k-th row and column, so that a page stays small.</summary>
    private static DenseArray Thin(DenseArray matrix)
    {
        var (height, width) = (matrix.Shape[0], matrix.Shape[1]);
        var (down, across) = ((height - 1) / MostPixels + 1, (width - 1) / MostPixels + 1);
        var thin = DenseArray.Allocate([height / down, width / across], isComplex: false);
        for (var offset = 0; offset < thin.Count; offset++)
        {
            var (row, column) = Math.DivRem(offset, thin.Shape[1]);
            thin.Re[offset] = matrix.Re[row * down * width + column * across];
        }

        return thin;
    }

    private static string Image(Picture picture, string description)
    {
        using var png = new MemoryStream();
        PngWriter.Write(png, picture);
        int Shown(int pixels) =>
            Math.Max(ShownPixels / 8, ShownPixels * pixels / Math.Max(picture.Width, picture.Height));
        return $"<img alt=\"{description}\" width=\"{Shown(picture.Width)}\" height=\"{Shown(picture.Height)}\" "
            + $"src=\"data:image/png;base64,{Convert.ToBase64String(png.ToArray())}\">";
    }
}
