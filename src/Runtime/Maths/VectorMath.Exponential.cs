using System.Runtime.Intrinsics.X86;

namespace Termwise.Runtime;

internal static partial class VectorMath<TLanes, TVector>
{
    // The high part has 40 bits, so that its product with any exponent is exact.
    private const double Ln2High = 0.6931471805601177, Ln2Low = -1.7239444525614835e-13;

    [MethodImpl(Hot)]
    public static TVector Exp(TVector x)
    {
        var r = ReduceByLn2(Clamp(x, -746, 710), out var n);
        return Scale(TLanes.Add(Expm1NearZero(r), TLanes.All(1)), n);
    }

    [MethodImpl(Hot)]
    public static TVector Expm1(TVector x) =>
        TLanes.IfLess(TLanes.Abs(x), TLanes.All(Negligible), x, Expm1Within(Clamp(x, -40, 710)));

    [MethodImpl(AggressiveInlining)]
    private static TVector Expm1Within(TVector x)
    {
        // 2ⁿ itself overflows at the top of the range, so the sum is formed at half size.
        var near = Expm1NearZero(ReduceByLn2(x, out var n));
        var half = PowerOfTwo(TLanes.Subtract(n, TLanes.All(1)));
        var sum = TLanes.MultiplyAdd(half, near, TLanes.Subtract(half, TLanes.All(0.5)));
        return TLanes.Add(sum, sum);
    }

    [MethodImpl(AggressiveInlining)]
    private static TVector Clamp(TVector x, double low, double high) =>
        TLanes.AtMost(TLanes.All(high), TLanes.AtLeast(TLanes.All(low), x));

    /// <summary>The r of x = n·ln 2 + r.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector ReduceByLn2(TVector x, out TVector n)
    {
        n = TLanes.Subtract(Step(x, TLanes.All(Log2OfE), Rounder), TLanes.All(Rounder));
        return TLanes.MultiplySubtractFrom(
            n, TLanes.All(Ln2Low), TLanes.MultiplySubtractFrom(n, TLanes.All(Ln2High), x));
    }

    /// <summary>For |r| ≤ ln 2 / 2. Even and odd terms are summed apart, which halves the latency.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector Expm1NearZero(TVector r)
    {
        var square = TLanes.Multiply(r, r);
        var even = Step(TLanes.All(2.7620085455018414e-07), square, 2.4801521302241082e-05);
        var odd = Step(TLanes.All(2.510038319586702e-08), square, 2.7557268464831627e-06);
        even = Step(even, square, 0.001388888891720967);
        odd = Step(odd, square, 0.00019841269863050506);
        even = Step(even, square, 0.041666666666624136);
        odd = Step(odd, square, 0.008333333333330063);
        even = Step(even, square, 0.5000000000000001);
        odd = Step(odd, square, 0.16666666666666669);
        return TLanes.MultiplyAdd(TLanes.MultiplyAdd(odd, r, even), square, r);
    }

    /// <summary>x·2ⁿ, with gradual underflow.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector Scale(TVector x, TVector n)
    {
        if (typeof(TVector) == typeof(Vector512<double>) && Avx512F.IsSupported)
        {
            return (TVector)(object)Avx512F.Scale((Vector512<double>)(object)x, (Vector512<double>)(object)n);
        }

        var half = TLanes.Subtract(Step(n, TLanes.All(0.5), Rounder), TLanes.All(Rounder));
        return TLanes.Multiply(TLanes.Multiply(x, PowerOfTwo(half)), PowerOfTwo(TLanes.Subtract(n, half)));
    }

    [MethodImpl(AggressiveInlining)]
    private static TVector PowerOfTwo(TVector n) => TLanes.ShiftLeft(TLanes.Add(n, TLanes.All(Rounder + 1023)), 52);
}
