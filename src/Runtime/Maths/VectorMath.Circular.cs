namespace Termwise.Runtime;

internal static unsafe partial class VectorMath<TLanes, TVector>
{
    /// <summary>Up to here, a count of quarter turns times 33 bits of π/2 is exact.</summary>
    private const double LargeAngle = 1 << 20;

    [MethodImpl(Hot)]
    public static TVector Sin(TVector x) => MendLargeAngles(x, SinCosOfModerate(x, out _), &Math.Sin);

    [MethodImpl(Hot)]
    public static TVector Cos(TVector x)
    {
        SinCosOfModerate(x, out var cos);
        return MendLargeAngles(x, cos, &Math.Cos);
    }

    [MethodImpl(Hot)]
    public static TVector Tan(TVector x)
    {
        var sin = SinCosOfModerate(x, out var cos);
        return MendLargeAngles(x, TLanes.Divide(sin, cos), &Math.Tan);
    }

    [MethodImpl(Hot)]
    public static TVector SinCos(TVector x, out TVector cos)
    {
        var sin = SinCosOfModerate(x, out var moderate);
        cos = MendLargeAngles(x, moderate, &Math.Cos);
        return MendLargeAngles(x, sin, &Math.Sin);
    }

    [MethodImpl(AggressiveInlining)]
    private static TVector MendLargeAngles(TVector x, TVector moderate, delegate*<double, double> function)
    {
        if (TLanes.AllLess(TLanes.Abs(x), TLanes.All(LargeAngle)))
        {
            return moderate;
        }

        return TLanes.IfLess(TLanes.Abs(x), TLanes.All(LargeAngle), moderate, EachLane(x, function));
    }

    [MethodImpl(AggressiveInlining)]
    private static TVector SinCosOfModerate(TVector x, out TVector cos)
    {
        var size = TLanes.Abs(x);
        var quadrant = Step(size, TLanes.All(2 / Math.PI), Rounder);
        var n = TLanes.Subtract(quadrant, TLanes.All(Rounder));
        var r = TLanes.MultiplySubtractFrom(n, TLanes.All(1.5707963267341256), size);
        r = TLanes.MultiplySubtractFrom(n, TLanes.All(6.077100506303966e-11), r);
        r = TLanes.MultiplySubtractFrom(n, TLanes.All(2.0222662487111665e-21), r);
        r = TLanes.MultiplySubtractFrom(n, TLanes.All(8.4784276603689e-32), r);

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
}
