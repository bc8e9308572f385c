namespace Termwise.Runtime;

// Both functions have a polynomial with their roots factored out from ½ to 8, and Stirling's form beyond.
// Between −½ and ½ they step up by Γ(x + 1) = x·Γ(x), and further left they reflect.
internal static partial class VectorMath<TLanes, TVector>
{
    private const double Stirling = 8;
    private const double DigammaRootHigh = 1.4616321449683622, DigammaRootLow = 9.549995429965697e-17;

    [MethodImpl(Long)]
    public static TVector Lgamma(TVector x)
    {
        var edge = TLanes.All(-0.5);
        var right = LgammaOnTheRight(TLanes.IfLess(x, edge, TLanes.Negate(x), x));
        if (TLanes.AllLess(edge, x))
        {
            return right;
        }

        // Γ(x)·Γ(−x) = −π / (x·sin πx)
        var sine = Sin(AngleFromPole(x));
        var log = Log(TLanes.Abs(TLanes.Divide(TLanes.All(Math.PI), TLanes.Multiply(x, sine))));
        var left = TLanes.IfLess(
            TLanes.All(0), TLanes.Abs(sine), TLanes.Subtract(log, right), TLanes.All(double.PositiveInfinity));
        return TLanes.IfLess(x, edge, left, right);
    }

    [MethodImpl(Long)]
    public static TVector Digamma(TVector x)
    {
        var edge = TLanes.All(-0.5);
        var right = DigammaOnTheRight(TLanes.IfLess(x, edge, TLanes.Subtract(TLanes.All(1), x), x));
        if (TLanes.AllLess(edge, x))
        {
            return right;
        }

        // ψ(x) = ψ(1 − x) − π·cot πx
        var sine = SinCos(AngleFromPole(x), out var cosine);
        var left = TLanes.MultiplySubtractFrom(TLanes.All(Math.PI), TLanes.Divide(cosine, sine), right);
        return TLanes.IfLess(
            x, edge, TLanes.IfLess(TLanes.All(0), TLanes.Abs(sine), left, TLanes.All(double.NaN)), right);
    }

    /// <summary>For x ≥ −½.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector LgammaOnTheRight(TVector x)
    {
        var (half, log) = (TLanes.All(0.5), Log(TLanes.Abs(x)));
        var otherRoot = TLanes.IfLess(x, half, x, TLanes.Subtract(x, TLanes.All(2)));
        var near = TLanes.MultiplyAdd(
            TLanes.Multiply(TLanes.Subtract(x, TLanes.All(1)), otherRoot),
            Polynomial(Polynomials.LgammaOverRoots, AroundTwo(SteppedUp(x))),
            TLanes.IfLess(x, half, TLanes.Negate(log), TLanes.All(0)));

        // The constant is (log(2π) − 1) / 2.
        var inverse = TLanes.Divide(TLanes.All(1), x);
        var tail =
            Step(Polynomial(Polynomials.LgammaTail, TLanes.Multiply(inverse, inverse)), inverse, 0.4189385332046727);
        var far = TLanes.MultiplyAdd(TLanes.Subtract(x, half), TLanes.Subtract(log, TLanes.All(1)), tail);
        return TLanes.IfLess(x, TLanes.All(Stirling), near, far);
    }

    /// <summary>For x ≥ −½.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector DigammaOnTheRight(TVector x)
    {
        var (y, inverse) = (SteppedUp(x), TLanes.Divide(TLanes.All(1), x));
        var fromRoot = TLanes.Subtract(TLanes.Subtract(y, TLanes.All(DigammaRootHigh)), TLanes.All(DigammaRootLow));
        var near = TLanes.MultiplyAdd(
            TLanes.Divide(fromRoot, y),
            Polynomial(Polynomials.DigammaOverRoot, AroundTwo(y)),
            TLanes.IfLess(x, TLanes.All(0.5), TLanes.Negate(inverse), TLanes.All(0)));

        var tail = Step(Polynomial(Polynomials.DigammaTail, TLanes.Multiply(inverse, inverse)), inverse, 0.5);
        return TLanes.IfLess(x, TLanes.All(Stirling), near, TLanes.MultiplySubtractFrom(tail, inverse, Log(x)));
    }

    [MethodImpl(AggressiveInlining)]
    private static TVector SteppedUp(TVector x) => TLanes.IfLess(x, TLanes.All(0.5), TLanes.Add(x, TLanes.All(1)), x);

    /// <summary>Maps all the poles outside the unit disc, so that one polynomial spans a wide range.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector AroundTwo(TVector x) =>
        TLanes.Divide(TLanes.Subtract(x, TLanes.All(2)), TLanes.Add(x, TLanes.All(2)));

    /// <summary>π times the way from the nearest whole number to x, which is exact for x ≤ −½.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector AngleFromPole(TVector x)
    {
        var fraction = TLanes.Subtract(x, TLanes.Floor(x));
        var way = TLanes.IfLess(fraction, TLanes.All(0.5), fraction, TLanes.Subtract(fraction, TLanes.All(1)));
        return TLanes.Multiply(way, TLanes.All(Math.PI));
    }
}
