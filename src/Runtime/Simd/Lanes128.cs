using System.Runtime.Intrinsics.X86;

namespace Termwise.Runtime;

/// <summary>Two doubles a vector.</summary>
internal readonly unsafe struct Lanes128 : ILanes<Vector128<double>>
{
    public static int Count => 2;

    public static Vector128<double> All(double value) => Vector128.Create(value);

    public static Vector128<double> Load(double* source) => Vector128.Load(source);

    public static void Store(double* destination, Vector128<double> value) => value.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> LoadFirst(double* source, int count) =>
        count > 1 ? Load(source) : Vector128.CreateScalar(count > 0 ? *source : 0);

    [MethodImpl(AggressiveInlining)]
    public static void StoreFirst(double* destination, Vector128<double> value, int count)
    {
        if (count > 1)
        {
            value.Store(destination);
        }
        else if (count > 0)
        {
            *destination = value.ToScalar();
        }
    }

    public static Vector128<double> Add(Vector128<double> a, Vector128<double> b) => a + b;

    public static Vector128<double> Subtract(Vector128<double> a, Vector128<double> b) => a - b;

    public static Vector128<double> Multiply(Vector128<double> a, Vector128<double> b) => a * b;

    public static Vector128<double> Divide(Vector128<double> a, Vector128<double> b) => a / b;

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> MultiplyAdd(Vector128<double> a, Vector128<double> b, Vector128<double> c) =>
        Vector128.MultiplyAddEstimate(a, b, c);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> MultiplySubtractFrom(
        Vector128<double> a, Vector128<double> b, Vector128<double> c) =>
        Fma.IsSupported ? Fma.MultiplyAddNegated(a, b, c) : Vector128.MultiplyAddEstimate(-a, b, c);

    public static Vector128<double> Negate(Vector128<double> a) => -a;

    public static Vector128<double> Abs(Vector128<double> a) => Vector128.Abs(a);

    public static Vector128<double> Sqrt(Vector128<double> a) => Vector128.Sqrt(a);

    public static Vector128<double> Floor(Vector128<double> a) => Vector128.Floor(a);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> AtMost(Vector128<double> limit, Vector128<double> value) =>
        Sse2.IsSupported ? Sse2.Min(limit, value) : Vector128.Min(limit, value);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> AtLeast(Vector128<double> limit, Vector128<double> value) =>
        Sse2.IsSupported ? Sse2.Max(limit, value) : Vector128.Max(limit, value);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> IfLess(
        Vector128<double> a, Vector128<double> b, Vector128<double> then, Vector128<double> otherwise) =>
        Vector128.ConditionalSelect(Vector128.LessThan(a, b), then, otherwise);

    public static bool AllLess(Vector128<double> a, Vector128<double> b) => Vector128.LessThanAll(a, b);

    public static Vector128<double> And(Vector128<double> a, Vector128<double> b) => a & b;

    public static Vector128<double> Xor(Vector128<double> a, Vector128<double> b) => a ^ b;

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> ShiftLeft(Vector128<double> a, [ConstantExpected] byte bits) =>
        (a.AsUInt64() << bits).AsDouble();

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> ShiftRight(Vector128<double> a, [ConstantExpected] byte bits) =>
        (a.AsUInt64() >>> bits).AsDouble();

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> Reverse(Vector128<double> a) => Vector128.Shuffle(a, Vector128.Create(1, 0L));

    public static double Sum(Vector128<double> a) => Vector128.Sum(a);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> EvenLanes(Vector128<double> a, Vector128<double> b) =>
        Sse2.IsSupported ? Sse2.UnpackLow(a, b) : a.WithElement(1, b[0]);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> OddLanes(Vector128<double> a, Vector128<double> b) =>
        Sse2.IsSupported ? Sse2.UnpackHigh(a, b) : b.WithElement(0, a[1]);

    public static Vector128<double> EvenPairs(Vector128<double> a, Vector128<double> b) => a;

    public static Vector128<double> OddPairs(Vector128<double> a, Vector128<double> b) => b;
}
