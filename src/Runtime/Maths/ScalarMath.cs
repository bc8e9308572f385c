using OneLane = Termwise.Runtime.VectorMath<Termwise.Runtime.Lanes64, double>;

namespace Termwise.Runtime;

/// <summary>
/// The pointwise functions of a plain double. The long ones stay calls, since scalar graphs hold thousands.
/// </summary>
internal static class ScalarMath
{
    public static double Exp(double x) => Math.Exp(x);

    public static double Log(double x) => Math.Log(x);

    public static double Log2(double x) => Math.Log2(x);

    public static double Log10(double x) => Math.Log10(x);

    public static double Sin(double x) => Math.Sin(x);

    public static double Cos(double x) => Math.Cos(x);

    public static double Tan(double x) => Math.Tan(x);

    public static double Sinh(double x) => Math.Sinh(x);

    public static double Cosh(double x) => Math.Cosh(x);

    public static double Tanh(double x) => Math.Tanh(x);

    public static double Asin(double x) => Math.Asin(x);

    public static double Acos(double x) => Math.Acos(x);

    public static double Atan(double x) => Math.Atan(x);

    public static double Asinh(double x) => Math.Asinh(x);

    public static double Acosh(double x) => Math.Acosh(x);

    public static double Atanh(double x) => Math.Atanh(x);

    public static double Pow(double x, double y) => Math.Pow(x, y);

    public static double SinCos(double x, out double cos)
    {
        cos = Math.Cos(x);
        return Math.Sin(x);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static double Expm1(double x) => OneLane.Expm1(x);

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static double Log1p(double x) => OneLane.Log1p(x);

    // The system's is not exact at every cube.
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static double Cbrt(double x) => OneLane.Cbrt(x);
}
