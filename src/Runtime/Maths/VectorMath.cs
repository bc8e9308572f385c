using System.Reflection;

namespace Termwise.Runtime;

/// <summary>The pointwise functions, for emitted code to call.</summary>
internal static class VectorMath
{
    /// <summary>
    /// The function of this name, in any letter case, on vectors of <paramref name="width"/> doubles.
    /// A single double takes <see cref="ScalarMath"/>'s, if that has one.
    /// </summary>
    public static MethodInfo Method(int width, string name)
    {
        const BindingFlags Named = BindingFlags.Public | BindingFlags.Static | BindingFlags.IgnoreCase;
        return (width == 1 ? typeof(ScalarMath).GetMethod(name, Named) : null)
            ?? Lanes.Specialize(typeof(VectorMath<,>), width).GetMethod(name, Named)
            ?? throw new ArgumentException($"There is no vector code for {name}.", nameof(name));
    }
}

/// <summary>
/// Pointwise functions over the whole range of doubles. A lane's result never depends on its neighbours.
/// The polynomials interpolate at Chebyshev nodes.
/// </summary>
internal static partial class VectorMath<TLanes, TVector>
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
{
    // A copy that a very long kernel has no room to inline is still optimised from its first call.
    private const MethodImplOptions Hot = AggressiveInlining | AggressiveOptimization;

    // A call costs little beside such a function, and a copy would crowd its kernel.
    private const MethodImplOptions Long = NoInlining | AggressiveOptimization;

    /// <summary>Adding 1.5·2⁵² rounds to a whole number, and leaves it in the low bits.</summary>
    private const double Rounder = 6755399441055744;

    /// <summary>Below this, x is the nearest double to both expm1(x) and log1p(x).</summary>
    private const double Negligible = 1e-17;

    [MethodImpl(Hot)]
    public static TVector Sign(TVector x) =>
        TLanes.IfLess(TLanes.All(0), x, TLanes.All(1), TLanes.IfLess(x, TLanes.All(0), TLanes.All(-1), x));

    [MethodImpl(Hot)]
    public static TVector Floor(TVector x) => TLanes.Floor(x);

    /// <summary>One step of Horner's rule.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector Step(TVector sum, TVector x, double coefficient) =>
        TLanes.MultiplyAdd(sum, x, TLanes.All(coefficient));

    /// <summary>One of <see cref="Polynomials"/>. Even and odd terms are summed apart, for half the latency.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector Polynomial(ReadOnlySpan<double> coefficients, TVector x)
    {
        var (square, even, odd) = (TLanes.Multiply(x, x), TLanes.All(coefficients[0]), TLanes.All(coefficients[1]));
        for (var i = 3; i < coefficients.Length; i += 2)
        {
            even = Step(even, square, coefficients[i - 1]);
            odd = Step(odd, square, coefficients[i]);
        }

        return Step(TLanes.MultiplyAdd(even, x, odd), x, coefficients[^1]);
    }

    /// <summary>The nearest multiple of a power of two, for an x below 2⁵¹ of them.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector RoundToPlace(TVector x, double place) =>
        TLanes.Subtract(TLanes.Add(x, TLanes.All(Rounder * place)), TLanes.All(Rounder * place));

    [MethodImpl(AggressiveInlining)]
    private static TVector SignBit(TVector x) => TLanes.And(x, TLanes.All(-0.0));
}
