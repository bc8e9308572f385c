namespace Termwise.Solvers;

/// <summary>Works on the lanes from <paramref name="first"/> up to <paramref name="end"/>, and writes totals.</summary>
internal unsafe delegate void BlockKernel(int first, int end, double* totals);

/// <summary>
/// Vectors of one length, padded with zeros to whole lanes, and the passes over them. A pass works in fixed blocks
/// whose totals are added in a fixed order, so the number of threads never changes a bit.
/// </summary>
internal sealed unsafe class Blocks : IDisposable
{
    /// <summary>The doubles in a block: three temporaries of this length stay in the first-level cache.</summary>
    public const int Length = 1024;

    private const int BlocksWorthSharing = 32;

    private readonly NativeBuffer buffer;
    private readonly Workers? workers;
    private readonly TaskRange runBlocks;
    private readonly int lanes, count;
    private readonly long stride;
    private readonly double* totals;
    private BlockKernel? kernel;
    private int width, taken;

    public Blocks(int size, int vectors, int mostTotals, Workers? workers)
    {
        var padded = Lanes.RoundUp(Math.Max(size, 1), Lanes.Line);
        lanes = (int)(padded / Vector<double>.Count);
        count = (int)((padded + Length - 1) / Length);

        // Vectors a power of two apart would compete for the same lines of the cache.
        stride = padded + 5 * Lanes.Line;
        buffer = new NativeBuffer(stride * vectors + count * Lanes.RoundUp(mostTotals, Lanes.Line));
        totals = (double*)buffer.Address + stride * vectors;
        this.workers = count >= BlocksWorthSharing ? workers : null;
        runBlocks = RunBlocks;
    }

    /// <summary>The next of the vectors, all zero.</summary>
    public Vector<double>* Take() => (Vector<double>*)((double*)buffer.Address + stride * taken++);

    /// <summary>
    /// Runs a pass whose kernel writes some sums and then some maxima. The next pass overwrites them.
    /// </summary>
    public ReadOnlySpan<double> Run(BlockKernel pass, int sums, int maxima = 0)
    {
        (kernel, width) = (pass, (int)Lanes.RoundUp(sums + maxima, Lanes.Line));
        if (workers is null)
        {
            RunBlocks(0, count, 0);
        }
        else
        {
            workers.Run(count, runBlocks);
        }

        for (var block = 1; block < count; block++)
        {
            var next = totals + (long)block * width;
            for (var k = 0; k < sums + maxima; k++)
            {
                totals[k] = k < sums ? totals[k] + next[k] : Math.Max(totals[k], next[k]);
            }
        }

        return new ReadOnlySpan<double>(totals, sums + maxima);
    }

    public void Dispose() => buffer.Dispose();

    [MethodImpl(AggressiveInlining)]
    public static double Largest(Vector<double> values)
    {
        var largest = values[0];
        for (var lane = 1; lane < Vector<double>.Count; lane++)
        {
            largest = double.MaxNative(largest, values[lane]);
        }

        return largest;
    }

    private void RunBlocks(int first, int end, int worker)
    {
        var step = Length / Vector<double>.Count;
        for (var block = first; block < end; block++)
        {
            kernel!(block * step, Math.Min(lanes, (block + 1) * step), totals + (long)block * width);
        }
    }
}
