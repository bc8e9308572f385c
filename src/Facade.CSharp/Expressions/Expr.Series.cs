using Termwise.Core;

namespace Termwise;

// Running sums, and tables of values.
public sealed partial class Expr
{
    /// <summary>The running sum along an axis, as NumPy's <c>cumsum</c>. The shape stays.</summary>
    /// <param name="axis">A negative one counts from the end.</param>
    public Expr CumSum(int axis = 0) => Unary("cumsum", Listed([axis]));

    /// <summary>
    /// Each real element looked up on the straight lines through (xs, ys), which stay level beyond the ends, as NumPy's
    /// <c>interp</c>. It has derivatives in this expression alone.
    /// </summary>
    /// <param name="xs">
    /// A rising vector that holds no variable. A constant that does not rise is an error, and such data gives NaN.
    /// </param>
    /// <param name="ys">A vector of the same length that holds no variable.</param>
    public Expr Interp(Expr xs, Expr ys) => Call("interp", Attr.Absent, Node, NodeOf(xs), NodeOf(ys));
}
