namespace Termwise.Runtime;

/// <summary>How a length is split into butterflies.</summary>
internal static class Radices
{
    /// <summary>A butterfly's work grows with the square of a prime, so larger ones go by convolution.</summary>
    private const int LargestPrime = 31;

    private const int Largest = 32;

    public static bool IsSmooth(int length)
    {
        for (var factor = 2; factor <= LargestPrime; factor++)
        {
            while (length % factor == 0)
            {
                length /= factor;
            }
        }

        return length == 1;
    }

    public static int LeastFactor(int n)
    {
        for (var factor = 2; factor <= n / factor; factor++)
        {
            if (n % factor == 0)
            {
                return factor;
            }
        }

        return n;
    }

    /// <summary>The cheapest radices of a smooth length. The largest is first, as that pass has no twiddles.</summary>
    public static int[] Of(int length) => length == 1 ? [1] : Cheapest(length, Largest).Radices;

    /// <summary>The length that is quickest to transform among those that are at least this long.</summary>
    public static int Padded(int least)
    {
        var (best, bestCost) = (0, double.PositiveInfinity);
        foreach (var odd in (ReadOnlySpan<long>)[1, 3, 5, 7, 9, 15, 25, 27, 45])
        {
            var length = odd;
            while (length < least)
            {
                length *= 2;
            }

            var cost = length <= int.MaxValue ? length * Cheapest((int)length, Largest).Cost : double.PositiveInfinity;
            if (cost < bestCost)
            {
                (best, bestCost) = ((int)length, cost);
            }
        }

        return best > 0 ? best : throw new ArgumentOutOfRangeException(nameof(least), "The transform is too long.");
    }

    /// <summary>A rough time for each element of a transform of this length.</summary>
    public static double Cost(int length) =>
        IsSmooth(length) ? Cheapest(length, Largest).Cost : 5 * Cost(1 << int.Log2(length));

    private static (int[] Radices, double Cost) Cheapest(int length, int limit)
    {
        (int[] Radices, double Cost) best = ([], length == 1 ? 0 : double.PositiveInfinity);
        for (var radix = Math.Min(limit, length); radix > 1; radix--)
        {
            if (length % radix == 0 && (FitsRegisters(radix) || LeastFactor(radix) == radix))
            {
                var (rest, cost) = Cheapest(length / radix, radix);
                cost += PassCost(radix);
                best = cost < best.Cost ? ([radix, .. rest], cost) : best;
            }
        }

        return best;
    }

    /// <summary>Whether a butterfly spills few enough registers to beat two passes, as measured.</summary>
    private static bool FitsRegisters(int radix) => Lanes.Registers == 32 ? radix is <= 16 or 20 or 32 : radix <= 10;

    // A pass costs its loads and stores, and then arithmetic and spills that grow with the radix.
    private static double PassCost(int radix) => 6 + 0.235 * radix;
}
