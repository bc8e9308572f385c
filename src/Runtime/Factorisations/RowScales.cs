namespace Termwise.Runtime;

/// <summary>
/// Powers of two that bring the rows of a matrix to one size, so that their units do not choose the pivots. The units
/// of columns choose none, but they can make a row with zeros look small.
/// </summary>
internal static unsafe class RowScales
{
    /// <summary>The scratch holds one row.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Choose(double* matrix, int order, double* scales, double* scratch)
    {
        new Span<double>(scratch, order).Clear();
        long byRows = 0, byColumns = 0;
        for (long row = 0; row < order; row++)
        {
            Row.KeepLargest(matrix + row * order, scratch, order);
            scales[row] = Exponent(Row.Largest(matrix + row * order, order));
            byRows += (long)scales[row];
        }

        for (var column = 0; column < order; column++)
        {
            byColumns += Exponent(scratch[column]);
            scratch[column] = PowerOfTwo(-Exponent(scratch[column]));
        }

        // Both totals bound the determinant. If that of the columns is the tighter, their units are taken out first.
        for (long row = 0; byColumns < byRows && row < order; row++)
        {
            scales[row] = Exponent(Row.Largest(matrix + row * order, order, scratch)) + byColumns / order;
        }

        var (least, most) = (scales[0], scales[0]);
        for (var row = 1; row < order; row++)
        {
            (least, most) = (double.MinNative(least, scales[row]), double.MaxNative(most, scales[row]));
        }

        // A size between theirs and 1 leaves room both for growth and for columns in very small units.
        for (var row = 0; row < order; row++)
        {
            scales[row] = PowerOfTwo((long)(least + most) / 4 - (long)scales[row]);
        }
    }

    public static long Exponent(double size) => (BitConverter.DoubleToInt64Bits(size) >> 52 & 2047) - 1023;

    private static double PowerOfTwo(long exponent) =>
        BitConverter.Int64BitsToDouble((Math.Clamp(exponent, -1022, 1023) + 1023) << 52);
}
