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
    public static Vector512<double> MultiplySubtractFrom(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        Avx512F.IsSupported ? Avx512F.FusedMultiplyAddNegated(a, b, c) : Vector512.MultiplyAddEstimate(-a, b, c);

    public static Vector512<double> Negate(Vector512<double> a) => -a;

    public static Vector512<double> Abs(Vector512<double> a) => Vector512.Abs(a);

    public static Vector512<double> Sqrt(Vector512<double> a) => Vector512.Sqrt(a);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> AtMost(Vector512<double> limit, Vector512<double> value) =>
        Avx512F.IsSupported ? Avx512F.Min(limit, value) : Vector512.Min(limit, value);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> AtLeast(Vector512<double> limit, Vector512<double> value) =>
        Avx512F.IsSupported ? Avx512F.Max(limit, value) : Vector512.Max(limit, value);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> IfLess(Vector512<double> a, Vector512<double> b, Vector512<double> then, Vector512<double> otherwise) =>
        Vector512.ConditionalSelect(Vector512.LessThan(a, b), then, otherwise);

    public static bool AllLess(Vector512<double> a, Vector512<double> b) => Vector512.LessThanAll(a, b);

    public static Vector512<double> And(Vector512<double> a, Vector512<double> b) => a & b;

    public static Vector512<double> Xor(Vector512<double> a, Vector512<double> b) => a ^ b;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> ShiftLeft(Vector512<double> a, [ConstantExpected] byte bits) => (a.AsUInt64() << bits).AsDouble();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> ShiftRight(Vector512<double> a, [ConstantExpected] byte bits) =>
        (a.AsUInt64() >>> bits).AsDouble();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Reverse(Vector512<double> a) => Vector512.Shuffle(a, Vector512.Create(7, 6, 5, 4, 3, 2, 1, 0L));

    public static double Sum(Vector512<double> a) => Vector512.Sum(a);

    [MethodImpl(AggressiveInlining)]
    public static void Transpose(double* source, long* sourceRows, double* destination, long* destinationRows, Vector512<double> scale)
    {
        if (!Avx512F.IsSupported)
        {
            Lanes.TransposeByElement(Count, source, sourceRows, destination, destinationRows, scale.ToScalar());
            return;
        }

        var r0 = Load(source + sourceRows[0]) * scale;
        var r1 = Load(source + sourceRows[1]) * scale;
        var r2 = Load(source + sourceRows[2]) * scale;
        var r3 = Load(source + sourceRows[3]) * scale;
        var r4 = Load(source + sourceRows[4]) * scale;
        var r5 = Load(source + sourceRows[5]) * scale;
        var r6 = Load(source + sourceRows[6]) * scale;
        var r7 = Load(source + sourceRows[7]) * scale;
        var even0 = Avx512F.UnpackLow(r0, r1);
        var odd0 = Avx512F.UnpackHigh(r0, r1);
        var even1 = Avx512F.UnpackLow(r2, r3);
        var odd1 = Avx512F.UnpackHigh(r2, r3);
        var even2 = Avx512F.UnpackLow(r4, r5);
        var odd2 = Avx512F.UnpackHigh(r4, r5);
        var even3 = Avx512F.UnpackLow(r6, r7);
        var odd3 = Avx512F.UnpackHigh(r6, r7);
        StorePairs(even0, even1, even2, even3, destination, destinationRows);
        StorePairs(odd0, odd1, odd2, odd3, destination, destinationRows + 1);
    }

    /// <summary>Transposes a square of 128-bit pairs into every other row.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void StorePairs(Vector512<double> a, Vector512<double> b, Vector512<double> c, Vector512<double> d, double* destination, long* rows)
    {
        var lowFront = Avx512F.Shuffle4x128(a, b, 0x44);
        var highFront = Avx512F.Shuffle4x128(a, b, 0xEE);
        var lowBack = Avx512F.Shuffle4x128(c, d, 0x44);
        var highBack = Avx512F.Shuffle4x128(c, d, 0xEE);
        Avx512F.Shuffle4x128(lowFront, lowBack, 0x88).Store(destination + rows[0]);
        Avx512F.Shuffle4x128(lowFront, lowBack, 0xDD).Store(destination + rows[2]);
        Avx512F.Shuffle4x128(highFront, highBack, 0x88).Store(destination + rows[4]);
        Avx512F.Shuffle4x128(highFront, highBack, 0xDD).Store(destination + rows[6]);
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector512<double> First(int count) =>
        Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)count)).AsDouble();
}
