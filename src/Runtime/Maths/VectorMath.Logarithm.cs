using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Termwise.Runtime;

internal static unsafe partial class VectorMath<TLanes, TVector>
{
    private const double Sqrt2 = 1.4142135623730951;
    private const double TwoTo52 = 4503599627370496;
    private const double LeastNormal = 2.2250738585072014e-308;
    private const double Log2OfE = 1.4426950408889634, Log10OfE = 0.4342944819032518;

    // The high part has 40 bits, so that its product with any exponent is exact.
    private const double Log10Of2High = 0.30102999566361177, Log10Of2Low = 3.694239077158931e-13;

    [MethodImpl(Hot)]
    public static TVector Log(TVector x) => LogPlus(x, TLanes.All(0));

    [MethodImpl(Hot)]
    public static TVector Log2(TVector x) =>
        WithEndsOfLog(x, TLanes.MultiplyAdd(Log1pNearZero(ReduceByTwo(x, out var n)), TLanes.All(Log2OfE), n));

    [MethodImpl(Hot)]
    public static TVector Log10(TVector x)
    {
        var near = Log1pNearZero(ReduceByTwo(x, out var n));
        var small = TLanes.MultiplyAdd(near, TLanes.All(Log10OfE), TLanes.Multiply(n, TLanes.All(Log10Of2Low)));
        return WithEndsOfLog(x, TLanes.MultiplyAdd(n, TLanes.All(Log10Of2High), small));
    }

    [MethodImpl(Hot)]
    public static TVector Log1p(TVector x)
    {
        var sum = TLanes.Add(x, TLanes.All(1));
        var lost = TLanes.Subtract(x, TLanes.Subtract(sum, TLanes.All(1)));
        return TLanes.IfLess(TLanes.Abs(x), TLanes.All(Negligible), x, LogPlus(sum, TLanes.Divide(lost, sum)));
    }

    [MethodImpl(Long)]
    public static TVector Pow(TVector x, TVector y)
    {
        // Exact products need a fused multiply-add.
        if (!Fma.IsSupported && !AdvSimd.Arm64.IsSupported)
        {
            return PowByLane(x, y);
        }

        var log = LongLog(x, out var logLow);
        var product = TLanes.Multiply(y, log);
        var productLow = TLanes.MultiplyAdd(y, logLow, ProductError(y, log, product));
        var r = TLanes.Add(ReduceByLn2(Clamp(product, -746, 710), out var n), Clamp(productLow, -1e-9, 1e-9));
        var power = Scale(TLanes.Add(Expm1NearZero(r), TLanes.All(1)), n);

        var huge = TLanes.All(1e300);
        var size = TLanes.IfLess(TLanes.All(0), x, TLanes.Add(x, TLanes.Abs(y)), huge);
        return TLanes.AllLess(size, huge) ? power : TLanes.IfLess(size, huge, power, PowByLane(x, y));
    }

    [MethodImpl(Long)]
    private static TVector PowByLane(TVector x, TVector y)
    {
        for (var lane = 0; lane < TLanes.Count; lane++)
        {
            ((double*)&x)[lane] = Math.Pow(((double*)&x)[lane], ((double*)&y)[lane]);
        }

        return x;
    }

    /// <summary>log(x) + small.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector LogPlus(TVector x, TVector small)
    {
        var near = Log1pNearZero(ReduceByTwo(x, out var n));
        var log = TLanes.MultiplyAdd(
            n, TLanes.All(Ln2High), TLanes.Add(near, TLanes.MultiplyAdd(n, TLanes.All(Ln2Low), small)));
        return WithEndsOfLog(x, log);
    }

    /// <summary><paramref name="log"/> for a positive finite x, and what any logarithm gives for the rest.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector WithEndsOfLog(TVector x, TVector log)
    {
        var outside = TLanes.IfLess(
            TLanes.Abs(x), TLanes.All(double.Epsilon), TLanes.All(double.NegativeInfinity), TLanes.All(double.NaN));
        return TLanes.IfLess(TLanes.All(0), x, TLanes.IfLess(x, TLanes.All(double.PositiveInfinity), log, x), outside);
    }

    /// <summary>The f of x = 2ⁿ·(1 + f), with 1 + f between √½ and √2, for a positive finite x.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector ReduceByTwo(TVector x, out TVector n)
    {
        TVector exponent, mantissa;
        if (typeof(TVector) == typeof(Vector512<double>) && Avx512F.IsSupported)
        {
            exponent = (TVector)(object)Avx512F.GetExponent((Vector512<double>)(object)x);
            mantissa = (TVector)(object)Avx512F.GetMantissa((Vector512<double>)(object)x, 0);
        }
        else
        {
            var normal = TLanes.IfLess(x, TLanes.All(LeastNormal), TLanes.Multiply(x, TLanes.All(TwoTo52)), x);
            var bias =
                TLanes.IfLess(x, TLanes.All(LeastNormal), TLanes.All(TwoTo52 + 1023 + 52), TLanes.All(TwoTo52 + 1023));
            exponent = TLanes.Subtract(TLanes.Xor(TLanes.ShiftRight(normal, 52), TLanes.All(TwoTo52)), bias);
            mantissa = TLanes.Xor(TLanes.And(normal, TLanes.All(LeastNormal - double.Epsilon)), TLanes.All(1));
        }

        n = TLanes.IfLess(mantissa, TLanes.All(Sqrt2), exponent, TLanes.Add(exponent, TLanes.All(1)));
        return Step(mantissa, TLanes.IfLess(mantissa, TLanes.All(Sqrt2), TLanes.All(1), TLanes.All(0.5)), -1);
    }

    /// <summary>
    /// 2·atanh(s) with s = f / (2 + f), whose first term 2s is written f − s·f so that the exact f leads.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector Log1pNearZero(TVector f)
    {
        var s = TLanes.Divide(f, TLanes.Add(f, TLanes.All(2)));
        var z = TLanes.Multiply(s, s);
        var square = TLanes.Multiply(z, z);
        var even = Step(TLanes.All(0.14616576421644387), square, 0.18182889433757515);
        var odd = Step(TLanes.All(0.15331711346672997), square, 0.22222211130560726);
        even = Step(even, square, 0.28571428626001427);
        odd = Step(odd, square, 0.3999999999989945);
        even = Step(even, square, 0.666666666666667);
        return TLanes.MultiplySubtractFrom(s, TLanes.MultiplySubtractFrom(z, TLanes.MultiplyAdd(odd, z, even), f), f);
    }

    /// <summary>The logarithm to about 63 bits, as the result plus <paramref name="low"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector LongLog(TVector x, out TVector low)
    {
        var f = ReduceByTwo(x, out var n);
        var divisor = TLanes.Add(TLanes.All(2), f);
        var s = TLanes.Divide(f, divisor);
        var remainder = TLanes.MultiplySubtractFrom(
            s, SumError(TLanes.All(2), f, divisor), TLanes.MultiplySubtractFrom(s, divisor, f));

        // 2·atanh(s) = 2s + ⅔s³ + s⁵·tail(s²), of which the first two terms need more than a double.
        var z = TLanes.Multiply(s, s);
        var cube = TLanes.Multiply(z, s);
        var cubeLow = TLanes.MultiplyAdd(ProductError(s, s, z), s, ProductError(z, s, cube));
        var twoThirds = TLanes.All(2.0 / 3);
        var second = TLanes.Multiply(cube, twoThirds);
        var tail = Step(TLanes.All(0.11723170160799075), z, 0.11706237148816372);
        tail = Step(Step(Step(tail, z, 0.13334804663624336), z, 0.15384594963074136), z, 0.181818183353876);
        tail = Step(Step(Step(tail, z, 0.22222222221655907), z, 0.28571428571429364), z, 0.4);
        var rest = TLanes.MultiplyAdd(cubeLow, twoThirds, ProductError(cube, twoThirds, second));
        rest = TLanes.Add(rest, TLanes.Divide(remainder, TLanes.Multiply(divisor, Step(z, TLanes.All(-0.5), 0.5))));
        rest = TLanes.MultiplyAdd(
            cube, Step(tail, z, 3.700743415417188e-17), TLanes.MultiplyAdd(n, TLanes.All(Ln2Low), rest));

        var whole = TLanes.Multiply(n, TLanes.All(Ln2High));
        var first = TLanes.Add(s, s);
        var partial = TLanes.Add(whole, first);
        var sum = TLanes.Add(partial, second);
        rest = TLanes.Add(rest, TLanes.Add(SumError(whole, first, partial), SumError(partial, second, sum)));
        var high = TLanes.Add(sum, rest);
        low = SumError(sum, rest, high);
        return high;
    }

    [MethodImpl(AggressiveInlining)]
    private static TVector SumError(TVector larger, TVector smaller, TVector sum) =>
        TLanes.Subtract(smaller, TLanes.Subtract(sum, larger));

    [MethodImpl(AggressiveInlining)]
    private static TVector ProductError(TVector a, TVector b, TVector product) =>
        TLanes.MultiplyAdd(a, b, TLanes.Negate(product));
}
