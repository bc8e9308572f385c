using System.Numerics;

namespace Termwise.Runtime.Tests;

/// <summary>The textbook's recursive transform, a line at a time.</summary>
internal static class Reference
{
    public static Complex[] Transform(Complex[] values, int[] shape, int[] axes, bool inverse)
    {
        Complex[] result = [.. values];
        foreach (var axis in axes)
        {
            var (length, inner) = (shape[axis], shape[(axis + 1)..].Aggregate(1, (a, b) => a * b));
            var turn = (inverse ? 2 : -2) * Math.PI / length;
            var roots = Enumerable.Range(0, length).Select(k => Complex.FromPolarCoordinates(1, turn * k)).ToArray();
            for (var index = 0; index < result.Length / length; index++)
            {
                var start = index / inner * length * inner + index % inner;
                var line = Transform(result, start, inner, length, roots);
                for (var k = 0; k < length; k++)
                {
                    result[start + k * inner] = line[k];
                }
            }
        }

        return result;
    }

    private static Complex[] Transform(Complex[] values, int start, int stride, int n, Complex[] roots)
    {
        if (n == 1)
        {
            return [values[start]];
        }

        var factor = Enumerable.Range(2, n).First(p => n % p == 0);
        var result = new Complex[n];
        for (var j = 0; j < factor; j++)
        {
            var part = Transform(values, start + j * stride, stride * factor, n / factor, roots);
            for (var k = 0; k < n; k++)
            {
                result[k] += part[k % part.Length] * roots[(long)j * k % n * (roots.Length / n)];
            }
        }

        return result;
    }
}
