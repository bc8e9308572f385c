namespace Termwise.Runtime;

/// <summary>
/// The factors of P·D·A = L·U in one array, where D scales the rows of A and P swaps them. L has a unit diagonal and
/// lies below U. If A is singular, the scales and the logarithm are NaN.
/// </summary>
internal readonly unsafe struct LuFactors(double* start, int order)
{
    public int Pitch { get; } = Row.Pitch(order);

    /// <summary>log |det A|, which is the array's first element.</summary>
    public ref double LogDeterminant => ref *start;

    public double* Scales => start + Lanes.Line;

    /// <summary>For each row in turn, the row with which it was swapped.</summary>
    public long* Swaps => (long*)(Scales + Pitch);

    public double* Matrix => Scales + 2 * Pitch;

    public static long Length(int order) => Lanes.Line + (order + 2L) * Row.Pitch(order);

    public double* At(int row, int column) => Matrix + (long)row * Pitch + column;

    /// <summary>Makes the swaps of some rows in some columns of a matrix, which fill whole vectors.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Swap(int first, int end, double* matrix, long pitch, int columns)
    {
        var swaps = Swaps;
        for (var row = first; row < end; row++)
        {
            Row.Swap(matrix + row * pitch, matrix + swaps[row] * pitch, swaps[row] == row ? 0 : columns);
        }
    }
}
