namespace Termwise.Runtime;

internal static unsafe partial class VectorMath<TLanes, TVector>
{
    [MethodImpl(Hot)]
    public static TVector Sin(TVector x) => SinCos(x, out _);

    [MethodImpl(Hot)]
    public static TVector Cos(TVector x)
    {
        SinCos(x, out var cos);
        return cos;
    }

    [MethodImpl(Hot)]
    public static TVector Tan(TVector x) => TLanes.Divide(SinCos(x, out var cos), cos);

    [MethodImpl(Hot)]
    public static TVector SinCos(TVector x, out TVector cos)
    {
        var r = ReduceByQuarterTurns(TLanes.Abs(x), out var quadrant);
        var z = TLanes.Multiply(r, r);
        var odd = Step(TLanes.All(1.5918095236696272e-10), z, -2.5051131372218632e-08);
        var even = Step(TLanes.All(-1.1382611119025631e-11), z, 2.087614597263508e-09);
        odd = Step(Step(odd, z, 2.7557316100283695e-06), z, -0.000198412698367542);
        even = Step(Step(even, z, -2.755731727031051e-07), z, 2.480158729876295e-05);
        odd = Step(Step(odd, z, 0.008333333333330946), z, -0.16666666666666666);
        even = Step(Step(even, z, -0.0013888888888887395), z, 0.041666666666666664);
        odd = TLanes.MultiplyAdd(TLanes.Multiply(r, z), odd, r);
        even = Step(Step(even, z, -0.5), z, 1);

        // The quadrant's two low bits, each moved to the place of a sign, swap and negate the pair.
        var quarter = TLanes.ShiftLeft(quadrant, 63);
        var half = SignBit(TLanes.ShiftLeft(quadrant, 62));
        var swap = TLanes.Xor(quarter, TLanes.All(1));
        cos = TLanes.Xor(TLanes.IfLess(swap, TLanes.All(0), odd, even), TLanes.Xor(half, quarter));
        return TLanes.Xor(TLanes.IfLess(swap, TLanes.All(0), even, odd), TLanes.Xor(half, SignBit(x)));
    }

    [MethodImpl(Hot)]
    public static TVector Atan(TVector x) => TLanes.Xor(Angle(TLanes.Abs(x), TLanes.All(1)), SignBit(x));

    [MethodImpl(Hot)]
    public static TVector Asin(TVector x) => TLanes.Xor(Angle(TLanes.Abs(x), OtherLeg(x)), SignBit(x));

    [MethodImpl(Hot)]
    public static TVector Acos(TVector x)
    {
        var acute = Angle(OtherLeg(x), TLanes.Abs(x));
        var obtuse = TLanes.Add(TLanes.Subtract(TLanes.All(LargeAngle.PiLow), acute), TLanes.All(Math.PI));
        return TLanes.IfLess(x, TLanes.All(0), obtuse, acute);
    }

    /// <summary>√(1 − x²), factored so that it keeps its digits near ±1.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector OtherLeg(TVector x) =>
        TLanes.Sqrt(TLanes.Multiply(TLanes.Subtract(TLanes.All(1), x), TLanes.Add(TLanes.All(1), x)));

    /// <summary>atan(y / x) in the first quadrant, measured from the nearest multiple of π/4.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector Angle(TVector y, TVector x)
    {
        TVector low = TLanes.Multiply(x, TLanes.All(Sqrt2 - 1)), high = TLanes.Multiply(x, TLanes.All(Sqrt2 + 1));
        var eighths = TLanes.IfLess(y, low, TLanes.All(0), TLanes.IfLess(y, high, TLanes.All(1), TLanes.All(2)));
        var t = TLanes.Divide(
            TLanes.IfLess(y, low, y, TLanes.IfLess(y, high, TLanes.Subtract(y, x), TLanes.Negate(x))),
            TLanes.IfLess(y, low, x, TLanes.IfLess(y, high, TLanes.Add(y, x), y)));

        var z = TLanes.Multiply(t, t);
        var sum = Step(Step(TLanes.All(-0.019162068915902573), z, 0.03921955253255129), z, -0.05085030492810941);
        sum = Step(Step(Step(sum, z, 0.058580687568615106), z, -0.06664502215671447), z, 0.07692182535116648);
        sum = Step(Step(Step(sum, z, -0.09090904549884611), z, 0.11111111014561013), z, -0.14285714284657894);
        sum = Step(Step(sum, z, 0.1999999999999548), z, -0.3333333333333333);
        var small =
            TLanes.MultiplyAdd(TLanes.Multiply(t, z), sum, TLanes.Multiply(eighths, TLanes.All(LargeAngle.PiLow / 4)));
        return TLanes.MultiplyAdd(eighths, TLanes.All(Math.PI / 4), TLanes.Add(t, small));
    }

    /// <summary>The r of size = n·π/2 + r. The low bits of <paramref name="quadrant"/> are those of n.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector ReduceByQuarterTurns(TVector size, out TVector quadrant)
    {
        quadrant = Step(size, TLanes.All(2 / Math.PI), Rounder);
        var n = TLanes.Subtract(quadrant, TLanes.All(Rounder));
        var r = TLanes.MultiplySubtractFrom(n, TLanes.All(1.5707963267341256), size);
        r = TLanes.MultiplySubtractFrom(n, TLanes.All(6.077100506303966e-11), r);
        r = TLanes.MultiplySubtractFrom(n, TLanes.All(2.0222662487111665e-21), r);
        r = TLanes.MultiplySubtractFrom(n, TLanes.All(8.4784276603689e-32), r);
        if (!TLanes.AllLess(size, TLanes.All(LargeAngle.Least)))
        {
            // Only these copies have their addresses taken, so the rest stays in registers.
            TVector sizes = size, remainders = r, quadrants = quadrant;
            for (var lane = 0; lane < TLanes.Count; lane++)
            {
                if (((double*)&sizes)[lane] is >= LargeAngle.Least and < double.PositiveInfinity and var angle)
                {
                    ((double*)&remainders)[lane] = LargeAngle.Reduce(angle, out var quarters);
                    ((long*)&quadrants)[lane] = quarters;
                }
            }

            (r, quadrant) = (remainders, quadrants);
        }

        return r;
    }
}
