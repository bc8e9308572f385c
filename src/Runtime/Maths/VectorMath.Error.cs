namespace Termwise.Runtime;

internal static partial class VectorMath<TLanes, TVector>
{
    [MethodImpl(Long)]
    public static TVector Erf(TVector x)
    {
        var size = TLanes.Abs(x);
        var near = TLanes.MultiplyAdd(x, Polynomial(Polynomials.ErfNearZero, TLanes.Multiply(x, x)), x);
        if (TLanes.AllLess(size, TLanes.All(1)))
        {
            return near;
        }

        // From 6 on the tail is lost beside 1, and further out it would be a slow subnormal.
        var far = TLanes.Subtract(TLanes.All(1), UpperTail(TLanes.AtMost(TLanes.All(6), size)));
        return TLanes.IfLess(size, TLanes.All(1), near, TLanes.Xor(far, SignBit(x)));
    }

    [MethodImpl(Long)]
    public static TVector Erfc(TVector x)
    {
        var tail = UpperTail(TLanes.Abs(Clamp(x, -6, 28)));
        return TLanes.IfLess(x, TLanes.All(0), TLanes.Subtract(TLanes.All(2), tail), tail);
    }

    /// <summary>erfc(x) for 0 ≤ x ≤ 28.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector UpperTail(TVector x)
    {
        var u = TLanes.Divide(x, TLanes.Add(x, TLanes.All(4)));
        var scaled = TLanes.Divide(
            Step(Polynomial(Polynomials.ScaledErfc, TLanes.Subtract(u, TLanes.All(0.5))), u, 1),
            Step(x, TLanes.All(2), 1));

        // Rounding x² would cost exp(−x²) hundreds of ulps, so it is an exact square and a small rest.
        var high = RoundToPlace(x, 1.0 / (1 << 21));
        var r = ReduceByLn2(TLanes.Negate(TLanes.Multiply(high, high)), out var n);
        r = TLanes.MultiplyAdd(TLanes.Subtract(high, x), TLanes.Add(high, x), r);
        return Scale(TLanes.MultiplyAdd(scaled, Expm1NearZero(r), scaled), n);
    }
}
