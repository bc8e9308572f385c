namespace Termwise.Runtime;

/// <summary>A plain double as a vector of one lane.</summary>
internal readonly unsafe struct Lanes64 : ILanes<double>
{
    public static int Count => 1;

    public static double All(double value) => value;

    public static double Load(double* source) => *source;

    public static void Store(double* destination, double value) => *destination = value;

    public static double LoadFirst(double* source, int count) => count > 0 ? *source : 0;

    public static void StoreFirst(double* destination, double value, int count)
    {
        if (count > 0)
        {
            *destination = value;
        }
    }

    public static double Add(double a, double b) => a + b;

    public static double Subtract(double a, double b) => a - b;

    public static double Multiply(double a, double b) => a * b;

    public static double Divide(double a, double b) => a / b;

    public static double MultiplyAdd(double a, double b, double c) => double.MultiplyAddEstimate(a, b, c);

    public static double MultiplySubtractFrom(double a, double b, double c) => double.MultiplyAddEstimate(-a, b, c);

    public static double Negate(double a) => -a;

    public static double Abs(double a) => Math.Abs(a);

    public static double Sqrt(double a) => Math.Sqrt(a);

    public static double Floor(double a) => Math.Floor(a);

    public static double AtMost(double limit, double value) => limit < value ? limit : value;

    public static double AtLeast(double limit, double value) => limit > value ? limit : value;

    public static double IfLess(double a, double b, double then, double otherwise) => a < b ? then : otherwise;

    public static bool AllLess(double a, double b) => a < b;

    public static double And(double a, double b) => BitConverter.UInt64BitsToDouble(Bits(a) & Bits(b));

    public static double Xor(double a, double b) => BitConverter.UInt64BitsToDouble(Bits(a) ^ Bits(b));

    public static double ShiftLeft(double a, [ConstantExpected] byte bits) =>
        BitConverter.UInt64BitsToDouble(Bits(a) << bits);

    public static double ShiftRight(double a, [ConstantExpected] byte bits) =>
        BitConverter.UInt64BitsToDouble(Bits(a) >> bits);

    public static double Reverse(double a) => a;

    public static double Sum(double a) => a;

    public static double EvenLanes(double a, double b) => a;

    public static double OddLanes(double a, double b) => b;

    public static double EvenPairs(double a, double b) => a;

    public static double OddPairs(double a, double b) => b;

    private static ulong Bits(double a) => BitConverter.DoubleToUInt64Bits(a);
}
