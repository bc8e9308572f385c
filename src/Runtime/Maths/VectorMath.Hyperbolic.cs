namespace Termwise.Runtime;

internal static partial class VectorMath<TLanes, TVector>
{
    /// <summary>From here on, exp(−x) is lost beside exp(x).</summary>
    private const double OneSided = 20;

    /// <summary>From here on, 1 is lost beside x.</summary>
    private const double Huge = 1e18;

    [MethodImpl(Hot)]
    public static TVector Sinh(TVector x)
    {
        var size = TLanes.Abs(x);
        var e = Expm1Within(TLanes.AtMost(TLanes.All(OneSided), size));
        var near = TLanes.Multiply(TLanes.Add(e, TLanes.Divide(e, TLanes.Add(e, TLanes.All(1)))), TLanes.All(0.5));
        return TLanes.Xor(TLanes.IfLess(size, TLanes.All(OneSided), near, HalfExp(size)), SignBit(x));
    }

    [MethodImpl(Hot)]
    public static TVector Cosh(TVector x)
    {
        var half = HalfExp(TLanes.Abs(x));
        return TLanes.Add(half, TLanes.Divide(TLanes.All(0.25), half));
    }

    [MethodImpl(Hot)]
    public static TVector Tanh(TVector x)
    {
        var size = TLanes.AtMost(TLanes.All(OneSided), TLanes.Abs(x));
        var e = Expm1Within(TLanes.Add(size, size));
        return TLanes.Xor(TLanes.Divide(e, TLanes.Add(e, TLanes.All(2))), SignBit(x));
    }

    [MethodImpl(Hot)]
    public static TVector Asinh(TVector x)
    {
        var size = TLanes.Abs(x);
        var excess = TLanes.Divide(TLanes.Multiply(x, x), TLanes.Add(TLanes.Sqrt(Step(x, x, 1)), TLanes.All(1)));
        return TLanes.Xor(Log1pOfSum(size, excess), SignBit(x));
    }

    [MethodImpl(Hot)]
    public static TVector Acosh(TVector x)
    {
        var above = TLanes.IfLess(x, TLanes.All(1), TLanes.All(double.NaN), TLanes.Subtract(x, TLanes.All(1)));
        return Log1pOfSum(above, TLanes.Sqrt(TLanes.MultiplyAdd(above, above, TLanes.Add(above, above))));
    }

    [MethodImpl(Hot)]
    public static TVector Atanh(TVector x)
    {
        var size = TLanes.Abs(x);
        var log = Log1p(TLanes.Divide(TLanes.Add(size, size), TLanes.Subtract(TLanes.All(1), size)));
        return TLanes.Xor(TLanes.Multiply(log, TLanes.All(0.5)), SignBit(x));
    }

    /// <summary>exp(x) / 2 for x ≥ 0, which is finite a little longer than exp(x).</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector HalfExp(TVector x)
    {
        var r = ReduceByLn2(TLanes.AtMost(TLanes.All(711), x), out var n);
        return Scale(Step(Expm1NearZero(r), TLanes.All(0.5), 0.5), n);
    }

    /// <summary>log(1 + a + b), where b comes to equal a, and may overflow, as a grows.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector Log1pOfSum(TVector a, TVector b) => TLanes.Add(
        Log1p(TLanes.IfLess(a, TLanes.All(Huge), TLanes.Add(a, b), a)),
        TLanes.IfLess(a, TLanes.All(Huge), TLanes.All(0), TLanes.All(Ln2High + Ln2Low)));
}
