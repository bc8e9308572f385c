using Termwise.Typed.Checks;

namespace Termwise.Typed;

/// <summary>
/// The analyzer's checks, made again as a model is built. Each passes on the expression that it is given.
/// </summary>
internal static class Require
{
    public static T That<T>(string? mistake, T value) => mistake is null ? value : throw new TermwiseException(mistake);

    public static T SameUnit<TLeft, TRight, T>(string template, T value) =>
        That(Mistakes.Unequal(template, Reflected.Unit<TLeft>(), Reflected.Unit<TRight>()), value);

    public static Expr SameUnit<TLeft, TRight>(string template, Expr value) =>
        SameUnit<TLeft, TRight, Expr>(template, value);

    /// <summary>A number that stands to the right of a quantity, or to its left.</summary>
    public static Expr Number<TUnit>(string template, double number, bool isLeft = false)
    {
        var unit = Reflected.Unit<TUnit>();
        var own = Mistakes.OfNumber(number, unit);
        return That<Expr>(Mistakes.Unequal(template, isLeft ? own : unit, isLeft ? unit : own), number);
    }

    public static Expr Pure<TUnit>(string function, Expr value) =>
        That(Mistakes.NotPure(function, Reflected.Unit<TUnit>()), value);

    /// <summary>Real arrays are a vector space over the reals only.</summary>
    public static Expr Scales(Expr scalar, Expr array) =>
        That(scalar.IsComplex && !array.IsComplex && array.Shape.Count > 0 ? Mistakes.ComplexScale : null, scalar);
}
