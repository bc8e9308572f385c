using static Termwise.Runtime.Tests.Precise;

namespace Termwise.Runtime.Tests;

/// <summary>The error and gamma functions of finite numbers, to 30 digits or more.</summary>
internal static class PreciseSpecial
{
    /// <summary>From here on, the terms of <see cref="Bernoulli"/> give Stirling's series 36 places.</summary>
    private const int Far = 64;

    private static readonly Precise RootOfPi = Exp(Log(Pi) * 0.5);

    /// <summary>B₂ to B₂₀.</summary>
    private static readonly Precise[] Bernoulli =
    [
        .. new Precise[] { 1, -1, 1, -1, 5, -691, 7, -3617, 43867, -174611 }
            .Zip([6, 30, 42, 30, 66, 2730, 6, 510, 798, 330], (above, below) => above / below),
    ];

    public static Precise Erf(Precise x) => Math.Abs(x.Rounded) < 5
        ? 2 / RootOfPi * Exp(-x * x) * Series(x, (term, k) => term * x * x / (k + 0.5))
        : 1 - Erfc(x);

    public static Precise Erfc(Precise x) => x.Rounded switch
    {
        <= -5 => 2 - Erfc(-x),
        < 5 => 1 - Erf(x),
        < 30 => Exp(-x * x) / RootOfPi
            / Enumerable.Range(1, 80).Reverse().Aggregate(x, (rest, k) => x + k / 2.0 / rest),
        _ => 0,
    };

    public static Precise Lgamma(Precise x)
    {
        if (x.Rounded < 0)
        {
            var sine = Sin(Angle(x));
            return Log(Pi) - Log(sine * Math.CopySign(1, sine.Rounded)) - Lgamma(1 - x);
        }

        Precise product = 1;
        for (; x.Rounded < Far; x += 1)
        {
            product *= x;
        }

        return (x - 0.5) * Log(x) - x + Log(2 * Pi) * 0.5 + x * Stirling(x, n => n * (n - 1)) - Log(product);
    }

    public static Precise Digamma(Precise x) => x.Rounded switch
    {
        < 0 => Digamma(1 - x) - Pi * Cos(Angle(x)) / Sin(Angle(x)),
        < Far => Digamma(x + 1) - 1 / x,
        _ => Log(x) - 0.5 / x - Stirling(x, n => n),
    };

    private static Precise Angle(Precise x) => Pi * (x - Math.Round(x.Rounded));

    /// <summary>The sum of Bₙ / (divisor(n)·xⁿ) over even n.</summary>
    private static Precise Stirling(Precise x, Func<int, int> divisor) =>
        Bernoulli.Select((number, k) => number / divisor(2 * k + 2)).Reverse()
            .Aggregate((Precise)0, (sum, coefficient) => (sum + coefficient) / (x * x));
}
