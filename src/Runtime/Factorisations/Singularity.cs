namespace Termwise.Runtime;

/// <summary>
/// Tells a matrix that is singular but for rounding from one that is only badly scaled. Rounding seldom leaves a pivot
/// of exactly 0, and the size of a pivot depends on the units of its row and column.
/// </summary>
internal static unsafe class Singularity
{
    /// <summary>A pivot that is less than this share of its column calls for the test.</summary>
    public const double Suspicious = 1.0 / (1 << 20);

    private const double Rounding = 1.0 / (1L << 52), GoldenRatio = 0.6180339887498949;

    public static long ScratchLength(int order) => 2L * order;

    /// <summary>
    /// Whether errors in the last place of each term of L·U could make it singular. Inverse iteration gives the
    /// vectors y and x that it shrinks most from either side, and yᵀ·L·U·x is held against |y|ᵀ·|L|·|U|·|x|.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static bool IsWithinRounding(
        int order, double* lower, long lowerPitch, bool hasUnitDiagonal, double* upper, long pitch, double* scratch)
    {
        double* y = scratch, x = scratch + order;
        for (var i = 0; i < order; i++)
        {
            // No pattern, so that no null vector is at right angles to it. The diagonals bring the units.
            y[i] = (1 + (i + 1) * (i + 1.0) * GoldenRatio % 1) * U(i)[i];
        }

        for (var i = 0; i < order; i++)
        {
            Row.SubtractMultiple(U(i) + i + 1, y[i] /= U(i)[i], y + i + 1, order - i - 1);
        }

        for (var i = order - 1; i >= 0; i--)
        {
            Row.SubtractMultiple(L(i), y[i] /= Diagonal(i), y, i);
        }

        double product = 0, terms = 0;
        for (var i = 0; i < order; i++)
        {
            var side = Math.CopySign(Diagonal(i), y[i]);
            product += y[i] * side;
            x[i] = (side - Row.Dot(L(i), x, i)) / Diagonal(i);
        }

        for (var i = order - 1; i >= 0; i--)
        {
            x[i] = (x[i] - Row.Dot(U(i) + i + 1, x + i + 1, order - i - 1)) / U(i)[i];
        }

        for (var i = 0; i < order; i++)
        {
            x[i] = Row.Dot(U(i) + i, x + i, order - i, ofMagnitudes: true);
            terms += Math.Abs(y[i]) * (Row.Dot(L(i), x, i, ofMagnitudes: true) + Diagonal(i) * x[i]);
        }

        return !(Rounding * terms < product);

        double* L(int row) => lower + row * lowerPitch;

        double* U(int row) => upper + row * pitch;

        double Diagonal(int row) => hasUnitDiagonal ? 1 : L(row)[row];
    }
}
