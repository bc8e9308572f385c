using System.Numerics;

namespace Termwise.Runtime.Tests;

/// <summary>A binary number of 160 bits and any exponent, with the elementary functions by their series.</summary>
internal readonly struct Precise
{
    private const int Bits = 160;

    private readonly BigInteger mantissa;
    private readonly int exponent;

    private Precise(BigInteger mantissa, int exponent)
    {
        var excess = (int)BigInteger.Abs(mantissa).GetBitLength() - Bits;
        (this.mantissa, this.exponent) = mantissa.IsZero ? (0, -100_000) : (mantissa >> excess, exponent + excess);
    }

    public static Precise Pi { get; } = Newton(Math.PI, y => Sin(y) / Cos(y), steps: 2);

    public double Rounded => Math.ScaleB((double)mantissa, exponent);

    public static implicit operator Precise(double value) =>
        value == 0 ? new(0, 0) : new((BigInteger)Math.ScaleB(value, 52 - Math.ILogB(value)), Math.ILogB(value) - 52);

    public static Precise operator -(Precise a) => new(-a.mantissa, a.exponent);

    public static Precise operator +(Precise a, Precise b) =>
        a.exponent < b.exponent ? b + a
        : a.exponent - b.exponent > 2 * Bits ? a
        : new((a.mantissa << (a.exponent - b.exponent)) + b.mantissa, b.exponent);

    public static Precise operator -(Precise a, Precise b) => a + -b;

    public static Precise operator *(Precise a, Precise b) => new(a.mantissa * b.mantissa, a.exponent + b.exponent);

    public static Precise operator /(Precise a, Precise b) =>
        new((a.mantissa << Bits) / b.mantissa, a.exponent - b.exponent - Bits);

    /// <summary>A root, from a guess and the ratio of the function to its slope.</summary>
    public static Precise Newton(Precise guess, Func<Precise, Precise> ratio, int steps = 1) =>
        steps == 0 ? guess : Newton(guess - ratio(guess), ratio, steps - 1);

    public static Precise Expm1(Precise x)
    {
        if (Math.Abs(x.Rounded) < 0.25)
        {
            return Series(x, (term, k) => term * x / (k + 1));
        }

        var half = Expm1(x * 0.5);
        return half * (half + 2);
    }

    public static Precise Exp(Precise x) => x.mantissa.Sign < 0 ? 1 / Exp(-x) : Expm1(x) + 1;

    public static Precise Log(Precise x) =>
        Newton(BigInteger.Log(x.mantissa) + x.exponent * Math.Log(2), y => 1 - x / Exp(y), steps: 2);

    public static Precise Log1p(Precise x) =>
        Math.Abs(x.Rounded) < 1e-3 ? Series(x, (term, k) => -term * x * k / (k + 1)) : Log(x + 1);

    public static Precise Sin(Precise x) => Math.Abs(x.Rounded) > 4
        ? Sin(x - 2 * Pi * Math.Round(x.Rounded / Math.Tau))
        : Series(x, (term, k) => -term * x * x / (2 * k * (2 * k + 1)));

    public static Precise Cos(Precise x) => 1 - 2 * Square(Sin(x * 0.5));

    public static Precise Sinh(Precise x) => (Expm1(x) - Expm1(-x)) * 0.5;

    public static Precise Cosh(Precise x) => (Exp(x) + Exp(-x)) * 0.5;

    /// <summary>
    /// How far a double is from this, in units of the last place of the nearest double, or of a size that is larger.
    /// </summary>
    public double UlpsFrom(double value, double leastSize = 0)
    {
        var place = Math.Max(Math.ILogB(Math.Max(Math.Abs(Rounded), leastSize)), -1022) - 52;
        return Math.Abs(((this - value) / Math.ScaleB(1, place)).Rounded);
    }

    private static Precise Square(Precise x) => x * x;

    public static Precise Series(Precise first, Func<Precise, int, Precise> next)
    {
        var (sum, term) = (first, first);
        for (var k = 1; !term.mantissa.IsZero && term.exponent > first.exponent - Bits; k++)
        {
            term = next(term, k);
            sum += term;
        }

        return sum;
    }
}
