using System.Numerics;

namespace Termwise.Runtime;

/// <summary>Joins the partial sums of tasks.</summary>
internal static unsafe class Sums
{
    [MethodImpl(AggressiveOptimization)]
    public static void Add(double* terms, double* sums, long count)
    {
        long i = 0;
        for (; i + Vector<double>.Count <= count; i += Vector<double>.Count)
        {
            (Vector.Load(sums + i) + Vector.Load(terms + i)).Store(sums + i);
        }

        for (; i < count; i++)
        {
            sums[i] += terms[i];
        }
    }
}
