using System.Runtime.Intrinsics.X86;

namespace Termwise.Runtime;

/// <summary>Eight doubles a vector.</summary>
internal readonly unsafe struct Lanes512 : ILanes<Vector512<double>>
{
    public static int Count => 8;

    public static Vector512<double> All(double value) => Vector512.Create(value);

    public static Vector512<double> Load(double* source) => Vector512.Load(source);

    public static void Store(double* destination, Vector512<double> value) => value.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> LoadFirst(double* source, int count) =>
        Avx512F.IsSupported
            ? Avx512F.MaskLoad(source, First(count), Vector512<double>.Zero)
            : Vector512.Create(Lanes256.LoadFirst(source, count), Lanes256.LoadFirst(source + 4, count - 4));

    [MethodImpl(AggressiveInlining)]
    public static void StoreFirst(double* destination, Vector512<double> value, int count)
    {
        if (Avx512F.IsSupported)
        {
            Avx512F.MaskStore(destination, First(count), value);
        }
        else
        {
            Lanes256.StoreFirst(destination, value.GetLower(), count);
            Lanes256.StoreFirst(destination + 4, value.GetUpper(), count - 4);
        }
    }

    public static Vector512<double> Add(Vector512<double> a, Vector512<double> b) => a + b;

    public static Vector512<double> Subtract(Vector512<double> a, Vector512<double> b) => a - b;

    public static Vector512<double> Multiply(Vector512<double> a, Vector512<double> b) => a * b;

    public static Vector512<double> Divide(Vector512<double> a, Vector512<double> b) => a / b;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> MultiplyAdd(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        Vector512.MultiplyAddEstimate(a, b, c);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> MultiplySubtractFrom(
        Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        Avx512F.IsSupported ? Avx512F.FusedMultiplyAddNegated(a, b, c) : Vector512.MultiplyAddEstimate(-a, b, c);

    public static Vector512<double> Negate(Vector512<double> a) => -a;

    public static Vector512<double> Abs(Vector512<double> a) => Vector512.Abs(a);

    public static Vector512<double> Sqrt(Vector512<double> a) => Vector512.Sqrt(a);

    public static Vector512<double> Floor(Vector512<double> a) => Vector512.Floor(a);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> AtMost(Vector512<double> limit, Vector512<double> value) =>
        Avx512F.IsSupported ? Avx512F.Min(limit, value) : Vector512.Min(limit, value);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> AtLeast(Vector512<double> limit, Vector512<double> value) =>
        Avx512F.IsSupported ? Avx512F.Max(limit, value) : Vector512.Max(limit, value);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> IfLess(
        Vector512<double> a, Vector512<double> b, Vector512<double> then, Vector512<double> otherwise) =>
        Vector512.ConditionalSelect(Vector512.LessThan(a, b), then, otherwise);

    public static bool AllLess(Vector512<double> a, Vector512<double> b) => Vector512.LessThanAll(a, b);

    public static Vector512<double> And(Vector512<double> a, Vector512<double> b) => a & b;

    public static Vector512<double> Xor(Vector512<double> a, Vector512<double> b) => a ^ b;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> ShiftLeft(Vector512<double> a, [ConstantExpected] byte bits) =>
        (a.AsUInt64() << bits).AsDouble();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> ShiftRight(Vector512<double> a, [ConstantExpected] byte bits) =>
        (a.AsUInt64() >>> bits).AsDouble();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Reverse(Vector512<double> a) =>
        Vector512.Shuffle(a, Vector512.Create(7, 6, 5, 4, 3, 2, 1, 0L));

    public static double Sum(Vector512<double> a) => Vector512.Sum(a);

    public static Vector512<double> EvenLanes(Vector512<double> a, Vector512<double> b) => Avx512F.UnpackLow(a, b);

    public static Vector512<double> OddLanes(Vector512<double> a, Vector512<double> b) => Avx512F.UnpackHigh(a, b);

    public static Vector512<double> EvenPairs(Vector512<double> a, Vector512<double> b) =>
        Avx512F.Shuffle4x128(a, b, 0x88);

    public static Vector512<double> OddPairs(Vector512<double> a, Vector512<double> b) =>
        Avx512F.Shuffle4x128(a, b, 0xDD);

    [MethodImpl(AggressiveInlining)]
    private static Vector512<double> First(int count) =>
        Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)count)).AsDouble();
}
