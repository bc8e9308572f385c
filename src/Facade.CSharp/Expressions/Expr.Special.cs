namespace Termwise;

// The special functions, roots, logarithms and steps that work element by element.
public sealed partial class Expr
{
    /// <summary>The error function of each real element.</summary>
    public Expr Erf() => Unary("erf");

    /// <summary>1 − erf of each real element, which keeps its digits where it is tiny.</summary>
    public Expr Erfc() => Unary("erfc");

    /// <summary>log |Γ| of each real element; infinite at 0 and the negative whole numbers.</summary>
    public Expr Lgamma() => Unary("lgamma");

    /// <summary>The slope of <see cref="Lgamma"/> at each real element; NaN at the negative whole numbers.</summary>
    public Expr Digamma() => Unary("digamma");

    /// <summary>The cube root of each real element, which has its sign.</summary>
    public Expr Cbrt() => Unary("cbrt");

    /// <summary>The logarithm to base 10 of each real element; NaN below 0.</summary>
    public Expr Log10() => Unary("log10");

    /// <summary>The logarithm to base 2 of each real element; NaN below 0.</summary>
    public Expr Log2() => Unary("log2");

    /// <summary>The greatest whole number that is not above each real element. Its slope is 0.</summary>
    public Expr Floor() => Unary("floor");
}
