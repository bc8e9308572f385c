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

    /// <summary>Adding 1.5·2⁵² rounds to a whole number, and leaves it in the low bits.</summary>
    private const double Rounder = 6755399441055744;

    /// <summary>Below this, x is the nearest double to both expm1(x) and log1p(x).</summary>
    private const double Negligible = 1e-17;

    [MethodImpl(Hot)]
    public static TVector Sign(TVector x) =>
        TLanes.IfLess(TLanes.All(0), x, TLanes.All(1), TLanes.IfLess(x, TLanes.All(0), TLanes.All(-1), x));

    [MethodImpl(Hot)]
    public static TVector Floor(TVector x)
    {
        const double Whole = 4503599627370496;
        var shift = TLanes.Xor(TLanes.All(Whole), SignBit(x));
        var nearest = TLanes.Subtract(TLanes.Add(x, shift), shift);
        var below = TLanes.IfLess(x, nearest, TLanes.Subtract(nearest, TLanes.All(1)), nearest);
        return TLanes.IfLess(TLanes.Abs(x), TLanes.All(Whole), below, x);
    }

    /// <summary>One step of Horner's rule.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVector Step(TVector sum, TVector x, double coefficient) =>
        TLanes.MultiplyAdd(sum, x, TLanes.All(coefficient));

    [MethodImpl(AggressiveInlining)]
    private static TVector SignBit(TVector x) => TLanes.And(x, TLanes.All(-0.0));
}
