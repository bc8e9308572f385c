using System.Numerics;

namespace Termwise.Runtime;

/// <summary>Arithmetic on consecutive doubles.</summary>
internal static unsafe class Row
{
    private static int Step => Vector<double>.Count;

    /// <summary>Room for a row: an odd number of cache lines, so that a column uses all of the cache.</summary>
    public static int Pitch(int length) => ((int)Lanes.Cover(length, Lanes.Line) | 1) * Lanes.Line;

    /// <summary>The greatest magnitude, times the weights if there are any. NaN may be passed over.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static double Largest(double* row, int count, double* weights = null)
    {
        var (i, largest) = (0, 0.0);
        if (count >= Step)
        {
            var lanes = Vector<double>.Zero;
            for (; i + Step <= count; i += Step)
            {
                var values = weights is null ? Vector.Load(row + i) : Vector.Load(row + i) * Vector.Load(weights + i);
                lanes = Vector.MaxNative(lanes, Vector.Abs(values));
            }

            for (var lane = 0; lane < Step; lane++)
            {
                largest = double.MaxNative(largest, lanes[lane]);
            }
        }

        for (; i < count; i++)
        {
            largest = double.MaxNative(largest, Math.Abs(weights is null ? row[i] : row[i] * weights[i]));
        }

        return largest;
    }

    /// <summary>Raises each of the sizes to the magnitude of its element of the row.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void KeepLargest(double* row, double* sizes, int count)
    {
        var i = 0;
        for (; i + Step <= count; i += Step)
        {
            Vector.MaxNative(Vector.Load(sizes + i), Vector.Abs(Vector.Load(row + i))).Store(sizes + i);
        }

        for (; i < count; i++)
        {
            sizes[i] = double.MaxNative(sizes[i], Math.Abs(row[i]));
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static void Scale(double* source, double factor, double* target, int count)
    {
        var i = 0;
        for (; i + Step <= count; i += Step)
        {
            (Vector.Load(source + i) * factor).Store(target + i);
        }

        for (; i < count; i++)
        {
            target[i] = source[i] * factor;
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static void SubtractMultiple(double* source, double factor, double* target, int count)
    {
        var i = 0;
        for (; i + Step <= count; i += Step)
        {
            (Vector.Load(target + i) - Vector.Load(source + i) * factor).Store(target + i);
        }

        for (; i < count; i++)
        {
            target[i] -= source[i] * factor;
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static double Dot(double* a, double* b, int count, bool ofMagnitudes = false)
    {
        var (i, sums) = (0, Vector<double>.Zero);
        for (; i + Step <= count; i += Step)
        {
            var products = Vector.Load(a + i) * Vector.Load(b + i);
            sums += ofMagnitudes ? Vector.Abs(products) : products;
        }

        var sum = Vector.Sum(sums);
        for (; i < count; i++)
        {
            sum += ofMagnitudes ? Math.Abs(a[i] * b[i]) : a[i] * b[i];
        }

        return sum;
    }

    /// <summary>Swaps two rows of whole vectors.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Swap(double* a, double* b, int count)
    {
        for (var i = 0; i < count; i += Step)
        {
            var kept = Vector.Load(a + i);
            Vector.Load(b + i).Store(a + i);
            kept.Store(b + i);
        }
    }
}
