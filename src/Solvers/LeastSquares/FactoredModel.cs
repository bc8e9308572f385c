using MathNet.Numerics.Providers.LinearAlgebra;

namespace Termwise.Solvers;

/// <summary>
/// The Jacobian as a matrix. One QR factorisation a point makes it square, and the singular values of that square give
/// the step for any damping, without the normal equations' loss of digits.
/// </summary>
internal sealed class FactoredModel(IMap map, int size) : ILinearModel
{
    private const double Negligible = 1e-14;

    // Matrices are stored by column. The residuals are one more column, so the factorisation rotates them too.
    private readonly int rows = Math.Max(map.Count, size + 1), width = size + 1;
    private readonly double[] columns = new double[Math.Max(map.Count, size + 1) * (size + 1)];
    private readonly double[] triangle = new double[(size + 1) * (size + 1)];

    /// <summary>Whether factoring a Jacobian of this size at every step is cheaper than iterating.</summary>
    public static bool Suits(int residuals, int variables) =>
        variables <= 200 && (double)residuals * variables <= 2e7 && (double)residuals * variables * variables <= 2e8;

    // The managed provider, so that no native library is looked for and the result is the same everywhere.
    private static ManagedLinearAlgebraProvider Algebra => ManagedLinearAlgebraProvider.Instance;

    public void Linearize(double[] x, double[] residuals, double[] gradient, double[] columnNorms)
    {
        Array.Clear(columns);
        TakeColumns(x);
        for (var j = 0; j < size; j++)
        {
            var column = columns.AsSpan(j * rows, map.Count);
            (gradient[j], columnNorms[j]) = (Dense.Dot(column, residuals), Dense.Norm(column));
        }

        if (Dense.IsFinite(columnNorms))
        {
            residuals.CopyTo(columns, size * rows);
            Algebra.ThinQRFactor(columns, rows, width, triangle, new double[width]);
        }
    }

    public bool Minimize(bool[] free, double[] scales, double radius, double accuracy, double[] step)
    {
        var target = Column(size).ToArray();
        for (var j = 0; j < size; j++)
        {
            Dense.Add(target, free[j] ? 0 : step[j], Column(j));
        }

        var (chosen, values, left, right) = Decompose(free, scales);
        var parts = new double[chosen.Length];
        for (var k = 0; k < parts.Length; k++)
        {
            parts[k] = values[k] > Negligible * values[0]
                ? -values[k] * Dense.Dot(left.AsSpan(k * width, size), target)
                : 0;
        }

        var damping = Damping(values, parts, radius);
        for (var j = 0; j < chosen.Length; j++)
        {
            var sum = 0.0;
            for (var k = 0; k < parts.Length; k++)
            {
                sum += parts[k] == 0 ? 0 : right[j * parts.Length + k] * parts[k] / (values[k] * values[k] + damping);
            }

            step[chosen[j]] = sum / scales[chosen[j]];
        }

        return damping == 0;
    }

    public double Curvature(double[] step)
    {
        var change = new double[size];
        for (var j = 0; j < size; j++)
        {
            Dense.Add(change, step[j], Column(j));
        }

        return Dense.Dot(change, change);
    }

    /// <summary>
    /// The roots of the diagonal of s²(JᵀJ)⁻¹, where s² is the residuals' variance: NaN for a variable on a bound, and
    /// infinite for one that the data do not determine. Null if there are no more residuals than variables.
    /// </summary>
    public double[]? StandardErrors(bool[] free, double[] columnNorms, double sumOfSquares)
    {
        var (chosen, values, _, right) = Decompose(free, Array.ConvertAll(columnNorms, norm => norm > 0 ? norm : 1));
        var freedom = map.Count - values.Count(value => value > Negligible * values[0]);
        if (freedom <= 0)
        {
            return null;
        }

        var errors = Dense.Filled(size, double.NaN);
        for (var j = 0; j < chosen.Length; j++)
        {
            var variance = 0.0;
            for (var k = 0; k < chosen.Length; k++)
            {
                var share = right[j * chosen.Length + k];
                variance += values[k] > Negligible * values[0] ? Math.Pow(share / values[k], 2)
                    : Math.Abs(share) > 1e-7 ? double.PositiveInfinity
                    : 0;
            }

            errors[chosen[j]] = double.IsFinite(variance)
                ? Math.Sqrt(variance * sumOfSquares / freedom) / columnNorms[chosen[j]]
                : variance;
        }

        return errors;
    }

    /// <summary>
    /// The damping at which the step is as long as the radius, by Newton's method on the length's reciprocal.
    /// </summary>
    private static double Damping(double[] values, double[] parts, double radius)
    {
        var damping = 0.0;
        for (var attempt = 0; attempt < 100; attempt++)
        {
            double squares = 0, slope = 0;
            for (var k = 0; k < parts.Length; k++)
            {
                var divisor = values[k] * values[k] + damping;
                var square = parts[k] == 0 ? 0 : Math.Pow(parts[k] / divisor, 2);
                (squares, slope) = (squares + square, slope + (square == 0 ? 0 : square / divisor));
            }

            if (Math.Sqrt(squares) <= 1.01 * radius)
            {
                break;
            }

            damping += (Math.Sqrt(squares) / radius - 1) * squares / slope;
        }

        return damping;
    }

    /// <summary>Takes the Jacobian, as many columns at a time as the map likes.</summary>
    private void TakeColumns(double[] x)
    {
        var (breadth, count) = (map.Breadth, map.Count);
        var units = new double[breadth * size];
        for (var next = 0; next < size; next += breadth)
        {
            var first = Math.Min(next, size - breadth);
            Array.Clear(units);
            for (var k = 0; k < breadth; k++)
            {
                units[k * size + first + k] = 1;
            }

            map.PushAllForward(x, units, columns.AsSpan(first * count, breadth * count));
        }

        // They came end to end, and zeros belong between them if there are few residuals.
        for (var j = size - 1; j >= 0 && rows > count; j--)
        {
            Array.Copy(columns, j * count, columns, j * rows, count);
            Array.Clear(columns, j * rows + count, rows - count);
        }
    }

    private Span<double> Column(int index) => triangle.AsSpan(index * width, size);

    /// <summary>The singular value decomposition of the triangle's free columns, each divided by its scale.</summary>
    private (int[] Chosen, double[] Values, double[] Left, double[] Right) Decompose(bool[] free, double[] scales)
    {
        var chosen = Enumerable.Range(0, size).Where(j => free[j]).ToArray();
        var matrix = new double[width * chosen.Length];
        for (var k = 0; k < chosen.Length; k++)
        {
            Dense.Add(matrix.AsSpan(k * width, size), 1 / scales[chosen[k]], Column(chosen[k]));
        }

        // The library takes what is below a fixed size for zero, so the largest entry is made 1.
        var largest = Dense.Largest(matrix);
        double[] values = new double[chosen.Length], left = new double[width * width];
        var right = new double[chosen.Length * chosen.Length];
        if (largest > 0)
        {
            Dense.Scale(matrix, 1 / largest);
            Algebra.SingularValueDecomposition(true, matrix, width, chosen.Length, values, left, right);
            Dense.Scale(values, largest);
        }
        else
        {
            for (var k = 0; k < chosen.Length; k++)
            {
                right[k * chosen.Length + k] = 1;
            }
        }

        return (chosen, values, left, right);
    }
}
