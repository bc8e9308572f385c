using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.LinearAlgebra;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Termwise.Benchmarks;

/// <summary>
/// The models that have a use for Math.NET's managed transforms or matrices, with gradients derived by hand.
/// </summary>
internal sealed class MathNetModels : IContender
{
    private readonly Func<double> evaluate;
    private readonly double[] point, data;
    private readonly int[] sizes;
    private double[] gradient;

    public MathNetModels(Workload workload)
    {
        Control.UseSingleThread();
        (point, data, sizes, gradient) = (workload.Point, workload.Data, workload.Sizes, workload.Point);
        evaluate = workload.Model switch
        {
            "mri" => Mri,
            "logistic" => Logistic(),
            _ => Network(),
        };
    }

    public static bool Has(string workload) => workload.Split(' ')[0] is "mri" or "logistic" or "network";

    /// <summary>Math.NET's managed provider has only transforms of one line.</summary>
    public static void Transform(Complex[] values, int[] shape, FourierOptions options)
    {
        var inner = values.Length;
        foreach (var length in shape)
        {
            var line = new Complex[length];
            inner /= length;
            for (var index = 0; index < values.Length / length; index++)
            {
                var start = index / inner * inner * length + index % inner;
                for (var k = 0; k < length; k++)
                {
                    line[k] = values[start + k * inner];
                }

                Fourier.Forward(line, options);
                for (var k = 0; k < length; k++)
                {
                    values[start + k * inner] = line[k];
                }
            }
        }
    }

    public double Evaluate() => evaluate();

    public double[] Gradient() => gradient;

    public void Dispose()
    {
    }

    private static Matrix Rows(double[] values, int start, int rows, int columns) =>
        Matrix.Build.DenseOfRowMajor(rows, columns, values.Skip(start).Take(rows * columns));

    private static double Softplus(double x) => Math.Max(x, 0) + Math.Log(1 + Math.Exp(-Math.Abs(x)));

    private double Mri()
    {
        var (count, columns, total) = (point.Length, sizes[1], 0.0);
        var spectrum = Array.ConvertAll(point, value => (Complex)value);
        Transform(spectrum, sizes, FourierOptions.NoScaling);
        for (var k = 0; k < count; k++)
        {
            var residual = data[k] * (spectrum[k] - new Complex(data[count + k], data[2 * count + k]));
            total += residual.MagnitudeSquared();
            spectrum[k] = 2 * data[k] * residual;
        }

        Transform(spectrum, sizes, FourierOptions.NoScaling | FourierOptions.InverseExponent);
        for (var k = 0; k < count; k++)
        {
            var row = k - k % columns;
            var beside = point[row + (k + 1) % columns] + point[row + (k + columns - 1) % columns];
            var curvature = 4 * point[k] - beside - point[(k + columns) % count] - point[(k + count - columns) % count];
            total += 3000 * curvature * point[k];
            gradient[k] = spectrum[k].Real + 6000 * curvature;
        }

        return total;
    }

    private Func<double> Logistic()
    {
        var (features, weights) = (Rows(data, 0, sizes[0], sizes[1]), CreateVector.Dense(point));
        var labels = CreateVector.Dense(data[^sizes[0]..]);
        return () =>
        {
            var scores = features * weights;
            gradient =
                (features.TransposeThisAndMultiply(scores.Map(SpecialFunctions.Logistic) - labels) + weights).AsArray();
            return scores.Map(Softplus).Sum() - labels * scores + weights * weights / 2;
        };
    }

    private Func<double> Network()
    {
        var (features, labels) =
            (Rows(data, 0, sizes[0], sizes[1]), Rows(data, sizes[0] * sizes[1], sizes[0], sizes[3]));
        var (first, second) =
            (Rows(point, 0, sizes[1], sizes[2]), Rows(point, sizes[1] * sizes[2], sizes[2], sizes[3]));
        return () =>
        {
            var hidden = (features * first).Map(SpecialFunctions.Logistic);
            var scores = hidden * second;
            var errors = scores.Map(SpecialFunctions.Logistic) - labels;
            var back = errors.TransposeAndMultiply(second).PointwiseMultiply(hidden.Map(h => h * (1 - h)));
            gradient =
            [
                .. (features.TransposeThisAndMultiply(back) + first).ToRowMajorArray(),
                .. (hidden.TransposeThisAndMultiply(errors) + second).ToRowMajorArray(),
            ];
            var losses = scores.Map(Softplus) - labels.PointwiseMultiply(scores);
            return losses.ColumnSums().Sum() + point.Sum(x => x * x) / 2;
        };
    }
}
