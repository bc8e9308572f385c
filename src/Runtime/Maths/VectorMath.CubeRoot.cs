namespace Termwise.Runtime;

internal static partial class VectorMath<TLanes, TVector>
{
    private const double CbrtOf2 = 1.2599210498948732;

    /// <summary>Only the last addition rounds by much, so a root that is a double is found exactly.</summary>
    [MethodImpl(Hot)]
    public static TVector Cbrt(TVector x)
    {
        // |x| = 8ᵏ·2ʲ·(1 + f), where j is −1, 0 or 1.
        var (size, zero) = (TLanes.Abs(x), TLanes.All(0));
        var f = ReduceByTwo(size, out var n);
        var k = RoundToPlace(TLanes.Multiply(n, TLanes.All(1.0 / 3)), 1);
        var j = TLanes.MultiplySubtractFrom(k, TLanes.All(3), n);
        var reduced = TLanes.Multiply(TLanes.Add(f, TLanes.All(1)), PowerOfTwo(j));

        // The guess is cut to 17 bits, so that its cube is exact.
        var guess = Step(Step(TLanes.All(-0.03600019208330247), f, 0.06534528287830144), f, -0.11172969285296756);
        guess = Step(Step(guess, f, 0.3332432123089716), f, 1.0000068895179226);
        var ofPower =
            TLanes.IfLess(j, zero, TLanes.All(1 / CbrtOf2), TLanes.IfLess(zero, j, TLanes.All(CbrtOf2), TLanes.All(1)));
        guess = RoundToPlace(TLanes.Multiply(guess, ofPower), 1.0 / (1 << 16));
        var cube = TLanes.Multiply(TLanes.Multiply(guess, guess), guess);

        // The binomial series of ∛(1 + e) corrects it.
        var e = TLanes.Divide(TLanes.Subtract(reduced, cube), cube);
        var series = Step(Step(Step(TLanes.All(-10.0 / 243), e, 5.0 / 81), e, -1.0 / 9), e, 1.0 / 3);
        var root = TLanes.Multiply(TLanes.MultiplyAdd(TLanes.Multiply(guess, e), series, guess), PowerOfTwo(k));
        return TLanes.IfLess(
            zero, size, TLanes.IfLess(size, TLanes.All(double.PositiveInfinity), TLanes.Xor(root, SignBit(x)), x), x);
    }
}
