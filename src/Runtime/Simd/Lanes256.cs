using System.Runtime.Intrinsics.X86;

namespace Termwise.Runtime;

/// <summary>Four doubles a vector.</summary>
internal readonly unsafe struct Lanes256 : ILanes<Vector256<double>>
{
    public static int Count => 4;

    public static Vector256<double> All(double value) => Vector256.Create(value);

    public static Vector256<double> Load(double* source) => Vector256.Load(source);

    public static void Store(double* destination, Vector256<double> value) => value.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> LoadFirst(double* source, int count) =>
        Avx.IsSupported
            ? Avx.MaskLoad(source, First(count))
            : Vector256.Create(Lanes128.LoadFirst(source, count), Lanes128.LoadFirst(source + 2, count - 2));

    [MethodImpl(AggressiveInlining)]
    public static void StoreFirst(double* destination, Vector256<double> value, int count)
    {
        if (Avx.IsSupported)
        {
            Avx.MaskStore(destination, First(count), value);
        }
        else
        {
            Lanes128.StoreFirst(destination, value.GetLower(), count);
            Lanes128.StoreFirst(destination + 2, value.GetUpper(), count - 2);
        }
    }

    public static Vector256<double> Add(Vector256<double> a, Vector256<double> b) => a + b;

    public static Vector256<double> Subtract(Vector256<double> a, Vector256<double> b) => a - b;

    public static Vector256<double> Multiply(Vector256<double> a, Vector256<double> b) => a * b;

    public static Vector256<double> Divide(Vector256<double> a, Vector256<double> b) => a / b;

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> MultiplyAdd(Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
        Vector256.MultiplyAddEstimate(a, b, c);

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> MultiplySubtractFrom(
        Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
        Fma.IsSupported ? Fma.MultiplyAddNegated(a, b, c) : Vector256.MultiplyAddEstimate(-a, b, c);

    public static Vector256<double> Negate(Vector256<double> a) => -a;

    public static Vector256<double> Abs(Vector256<double> a) => Vector256.Abs(a);

    public static Vector256<double> Sqrt(Vector256<double> a) => Vector256.Sqrt(a);

    public static Vector256<double> Floor(Vector256<double> a) => Vector256.Floor(a);

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> AtMost(Vector256<double> limit, Vector256<double> value) =>
        Avx.IsSupported ? Avx.Min(limit, value) : Vector256.Min(limit, value);

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> AtLeast(Vector256<double> limit, Vector256<double> value) =>
        Avx.IsSupported ? Avx.Max(limit, value) : Vector256.Max(limit, value);

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> IfLess(
        Vector256<double> a, Vector256<double> b, Vector256<double> then, Vector256<double> otherwise) =>
        Vector256.ConditionalSelect(Vector256.LessThan(a, b), then, otherwise);

    public static bool AllLess(Vector256<double> a, Vector256<double> b) => Vector256.LessThanAll(a, b);

    public static Vector256<double> And(Vector256<double> a, Vector256<double> b) => a & b;

    public static Vector256<double> Xor(Vector256<double> a, Vector256<double> b) => a ^ b;

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> ShiftLeft(Vector256<double> a, [ConstantExpected] byte bits) =>
        (a.AsUInt64() << bits).AsDouble();

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> ShiftRight(Vector256<double> a, [ConstantExpected] byte bits) =>
        (a.AsUInt64() >>> bits).AsDouble();

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> Reverse(Vector256<double> a) => Vector256.Shuffle(a, Vector256.Create(3, 2, 1, 0L));

    public static double Sum(Vector256<double> a) => Vector256.Sum(a);

    public static Vector256<double> EvenLanes(Vector256<double> a, Vector256<double> b) => Avx.UnpackLow(a, b);

    public static Vector256<double> OddLanes(Vector256<double> a, Vector256<double> b) => Avx.UnpackHigh(a, b);

    public static Vector256<double> EvenPairs(Vector256<double> a, Vector256<double> b) =>
        Avx.Permute2x128(a, b, 0x20);

    public static Vector256<double> OddPairs(Vector256<double> a, Vector256<double> b) =>
        Avx.Permute2x128(a, b, 0x31);

    [MethodImpl(AggressiveInlining)]
    private static Vector256<double> First(int count) =>
        Vector256.LessThan(Vector256<long>.Indices, Vector256.Create((long)count)).AsDouble();
}
