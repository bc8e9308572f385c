using System.Runtime.InteropServices;

[module: SkipLocalsInit]

namespace Termwise.Solvers;

/// <summary>Plain vector arithmetic, for the work that is not worth fusing.</summary>
internal static class Dense
{
    /// <summary>The distance from 1 to the next double.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    public static double[] Filled(int length, double value)
    {
        var filled = new double[length];
        filled.AsSpan().Fill(value);
        return filled;
    }

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var left = MemoryMarshal.Cast<double, Vector<double>>(a);
        var right = MemoryMarshal.Cast<double, Vector<double>>(b);
        var lanes = Vector<double>.Zero;
        for (var i = 0; i < left.Length; i++)
        {
            lanes += left[i] * right[i];
        }

        var sum = Vector.Sum(lanes);
        for (var i = left.Length * Vector<double>.Count; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    public static double Norm(ReadOnlySpan<double> a) => Math.Sqrt(Dot(a, a));

    /// <summary>The largest magnitude, or NaN if there is one.</summary>
    public static double Largest(ReadOnlySpan<double> a)
    {
        var largest = 0.0;
        foreach (var value in a)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        return largest;
    }

    public static bool IsFinite(ReadOnlySpan<double> a) => double.IsFinite(Largest(a));

    /// <summary>target += factor · source.</summary>
    public static void Add(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        var to = MemoryMarshal.Cast<double, Vector<double>>(target);
        var from = MemoryMarshal.Cast<double, Vector<double>>(source);
        for (var i = 0; i < to.Length; i++)
        {
            to[i] += from[i] * factor;
        }

        for (var i = to.Length * Vector<double>.Count; i < target.Length; i++)
        {
            target[i] += source[i] * factor;
        }
    }

    public static void Scale(Span<double> target, double factor)
    {
        foreach (ref var value in target)
        {
            value *= factor;
        }
    }

    /// <summary>
    /// Solves a small system in place by elimination with row pivoting. Each row of the matrix ends with its right
    /// side, where the answer is left. Loading a library for this would cost more than most solves take.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Solve(Span<double> augmented, int size)
    {
        var width = size + 1;
        for (var k = 0; k < size; k++)
        {
            var best = k;
            for (var i = k + 1; i < size; i++)
            {
                best = Math.Abs(augmented[i * width + k]) > Math.Abs(augmented[best * width + k]) ? i : best;
            }

            var pivot = augmented.Slice(k * width + k, width - k);
            var other = augmented.Slice(best * width + k, width - k);
            for (var j = 0; j < pivot.Length; j++)
            {
                (pivot[j], other[j]) = (other[j], pivot[j]);
            }

            for (var i = k + 1; i < size; i++)
            {
                var row = augmented.Slice(i * width + k, pivot.Length);
                var factor = row[0] / pivot[0];
                for (var j = 1; j < row.Length; j++)
                {
                    row[j] -= factor * pivot[j];
                }
            }
        }

        for (var k = size - 1; k >= 0; k--)
        {
            var answer = augmented[k * width + size] /= augmented[k * width + k];
            for (var i = 0; i < k; i++)
            {
                augmented[i * width + size] -= augmented[i * width + k] * answer;
            }
        }
    }
}
