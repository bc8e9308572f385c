namespace Termwise.Runtime;

/// <summary>Roots of unity, exact on the axes and within an ulp elsewhere.</summary>
internal static class Roots
{
    /// <summary>exp(−2πi·k/n), or its conjugate for the inverse transform.</summary>
    public static (double Re, double Im) Of(long k, long n, bool inverse)
    {
        k %= n;
        var quarters = (8 * k + n) / (2 * n);
        var (sin, cos) = Math.SinCos(Math.PI / 2 * (4 * k - quarters * n) / n);
        var (re, im) = (quarters % 4) switch
        {
            0 => (cos, sin),
            1 => (-sin, cos),
            2 => (-cos, -sin),
            _ => (sin, -cos),
        };
        return (re, inverse ? im : -im);
    }

    /// <summary>Bluestein's exp(−πi·k²/n), with which a transform of any length becomes a convolution.</summary>
    public static (double Re, double Im) Chirp(long k, long n, bool inverse) => Of(k * k, 2 * n, inverse);
}
