using System.Numerics;

namespace Termwise.Examples;

/// <summary>Made-up data whose truth is known, so that an answer's error can be measured.</summary>
internal static class Synthetic
{
    /// <summary>Shepp and Logan's ellipses, with more contrast. Angles are in degrees.</summary>
    private static readonly (double Level, double Width, double Height, double X, double Y, double Angle)[] Ellipses =
    [
        (1.0, 0.69, 0.92, 0, 0, 0),
        (-0.55, 0.6624, 0.874, 0, -0.0184, 0),
        (-0.35, 0.11, 0.31, 0.22, 0, -18),
        (-0.35, 0.16, 0.41, -0.22, 0, 18),
        (0.3, 0.21, 0.25, 0, 0.35, 0),
        (0.3, 0.046, 0.046, 0, 0.1, 0),
        (0.3, 0.046, 0.046, 0, -0.1, 0),
        (0.3, 0.046, 0.023, -0.08, -0.605, 0),
        (0.3, 0.023, 0.023, 0, -0.606, 0),
        (0.3, 0.023, 0.046, 0.06, -0.605, 0),
    ];

    /// <summary>A head phantom from 0 to 1. Each pixel is the mean of 16 points in it.</summary>
    public static NdArray Head(int n) => Fill([n, n], at => Enumerable.Range(0, 16).Average(k =>
        HeadAt(Centred(at[1] + (k % 4 - 1.5) / 4, n), -Centred(at[0] + (k / 4 - 1.5) / 4, n))));

    /// <summary>A pixel's position, from −1 to 1 across an axis.</summary>
    public static double Centred(double index, int length) => (2 * index + 1) / length - 1;

    /// <summary>The real array with this value at each index.</summary>
    public static NdArray Fill(int[] shape, Func<int[], double> valueAt) =>
        NdArray.From([.. Indices(shape).Select(valueAt)], shape);

    /// <summary>The complex array with this value at each index.</summary>
    public static NdArray FillComplex(int[] shape, Func<int[], Complex> valueAt) =>
        NdArray.From([.. Indices(shape).Select(valueAt)], shape);

    /// <summary>
    /// A mask of ones on this share of k-space. A scanner reads whole lines along the last axis, and those of low
    /// frequency are the likeliest to be chosen.
    /// </summary>
    public static NdArray Lines(this Random random, int[] shape, double share)
    {
        double Frequency(int[] line) =>
            Math.Sqrt(line.Zip(shape, (k, n) => Math.Pow((double)Math.Min(k, n - k) / n, 2)).Sum());
        string Key(int[] line) => string.Join(',', line);
        var lines = Indices(shape[..^1]).OrderBy(line => Frequency(line) * (0.1 + random.NextDouble())).ToList();
        var chosen = lines[..(int)Math.Round(share * lines.Count)].Select(Key).ToHashSet();
        return Fill(shape, at => chosen.Contains(Key(at[..^1])) ? 1 : 0);
    }

    /// <summary>A standard normal number, by Box and Muller's transform.</summary>
    public static double Normal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    /// <summary>Complex normal noise with this standard deviation in each part.</summary>
    public static Expr Noise(this Random random, int[] shape, double deviation) =>
        Expr.Constant(FillComplex(shape, _ => deviation * new Complex(random.Normal(), random.Normal())));

    /// <summary>‖found − truth‖ / ‖truth‖.</summary>
    public static double Error(NdArray found, NdArray truth) =>
        ((Expr.Constant(found) - Expr.Constant(truth)).Norm() / Expr.Constant(truth).Norm()).Evaluate().ToScalar();

    private static double HeadAt(double x, double y) => Ellipses.Sum(each =>
    {
        var turned = new Complex(x - each.X, y - each.Y) * Complex.FromPolarCoordinates(1, -each.Angle * Math.PI / 180);
        return double.Hypot(turned.Real / each.Width, turned.Imaginary / each.Height) <= 1 ? each.Level : 0;
    });

    private static IEnumerable<int[]> Indices(int[] shape) =>
        shape.Length == 0
            ? [[]]
            : Indices(shape[..^1]).SelectMany(_ => Enumerable.Range(0, shape[^1]), int[] (outer, k) => [.. outer, k]);
}
