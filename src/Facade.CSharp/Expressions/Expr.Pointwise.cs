using Termwise.Core;

namespace Termwise;

// The operators and functions that work element by element.
public sealed partial class Expr
{
    /// <summary>The pointwise sum. It takes constant time, so a long sum can be built with <c>+=</c>.</summary>
    public static Expr operator +(Expr a, Expr b) => Binary("+", a, b);

    /// <summary>The pointwise difference.</summary>
    public static Expr operator -(Expr a, Expr b) => a + -new Expr(NodeOf(b));

    /// <summary>The pointwise product. The matrix product is <see cref="MatMul"/>.</summary>
    public static Expr operator *(Expr a, Expr b) => Binary("*", a, b);

    /// <summary>The pointwise quotient.</summary>
    public static Expr operator /(Expr a, Expr b) =>
        Sparse.isMatrix(NodeOf(a)) ? Binary("/", a, b) : Make(() => Draft.divide(a.Node, NodeOf(b)));

    /// <summary>The pointwise negation.</summary>
    public static Expr operator -(Expr a) => Sparse.isMatrix(NodeOf(a)) ? -1 * a : new(Draft.negate(a.Node));

    /// <summary>The complex numbers with these real and imaginary parts.</summary>
    public static Expr Complex(Expr re, Expr im) => Binary("complex", re, im);

    /// <summary>The angle of each real point (x, y), from −π to π.</summary>
    public static Expr Atan2(Expr y, Expr x) => Binary("atan2", y, x);

    /// <summary>√(a² + b²) of real elements, without overflow. Its slope at the origin is 0.</summary>
    public static Expr Hypot(Expr a, Expr b) => Binary("hypot", a, b);

    /// <summary>a·log b of each pair of elements, and 0 with no slope in b where a is 0.</summary>
    public static Expr XLogY(Expr a, Expr b) => Binary("xlogy", a, b);

    /// <summary>Each element to a real power, on the principal branch if it is complex.</summary>
    public Expr Pow(Expr exponent) => Binary("^", this, exponent);

    /// <summary>The exponential of each element, real or complex.</summary>
    public Expr Exp() => Unary("exp");

    /// <summary>The square root of each element: NaN for a real one below 0, the principal one if complex.</summary>
    public Expr Sqrt() => Unary("sqrt");

    /// <summary>The natural logarithm of each element: NaN for a real one below 0, the principal one if complex.</summary>
    public Expr Log() => Unary("log");

    /// <summary>log(1 + x) of each real element, accurate near 0.</summary>
    public Expr Log1p() => Unary("log1p");

    /// <summary>exp(x) − 1 of each real element, accurate near 0.</summary>
    public Expr Expm1() => Unary("expm1");

    /// <summary>The sine of each element, real or complex.</summary>
    public Expr Sin() => Unary("sin");

    /// <summary>The cosine of each element, real or complex.</summary>
    public Expr Cos() => Unary("cos");

    /// <summary>The tangent of each element, real or complex.</summary>
    public Expr Tan() => Unary("tan");

    /// <summary>The hyperbolic sine of each element, real or complex.</summary>
    public Expr Sinh() => Unary("sinh");

    /// <summary>The hyperbolic cosine of each element, real or complex.</summary>
    public Expr Cosh() => Unary("cosh");

    /// <summary>The hyperbolic tangent of each element, real or complex.</summary>
    public Expr Tanh() => Unary("tanh");

    /// <summary>The inverse sine of each real element; NaN outside [−1, 1].</summary>
    public Expr Asin() => Unary("asin");

    /// <summary>The inverse cosine of each real element; NaN outside [−1, 1].</summary>
    public Expr Acos() => Unary("acos");

    /// <summary>The inverse tangent of each real element.</summary>
    public Expr Atan() => Unary("atan");

    /// <summary>The inverse hyperbolic sine of each real element.</summary>
    public Expr Asinh() => Unary("asinh");

    /// <summary>The inverse hyperbolic cosine of each real element; NaN below 1.</summary>
    public Expr Acosh() => Unary("acosh");

    /// <summary>The inverse hyperbolic tangent of each real element; NaN outside [−1, 1].</summary>
    public Expr Atanh() => Unary("atanh");

    /// <summary>1 / (1 + exp(−x)) of each real element.</summary>
    public Expr Sigmoid() => Unary("sigmoid");

    /// <summary>log(1 + exp(x)) of each real element, without overflow.</summary>
    public Expr Softplus() => Unary("softplus");

    /// <summary>−1, 0 or 1 for each real element. Its slope is 0.</summary>
    public Expr Sign() => Unary("sign");

    /// <summary>The lesser of each pair of real elements. At a tie the slope follows this expression.</summary>
    public Expr Min(Expr other) => Binary("min", this, other);

    /// <summary>The greater of each pair of real elements. At a tie the slope follows this expression.</summary>
    public Expr Max(Expr other) => Binary("max", this, other);

    /// <summary>The real part of each element.</summary>
    public Expr Re() => Unary("re");

    /// <summary>The imaginary part of each element; 0 for a real one.</summary>
    public Expr Im() => Unary("im");

    /// <summary>The complex conjugate of each element.</summary>
    public Expr Conj() => Unary("conj");

    /// <summary>The modulus of each element. Its slope at 0 is 0.</summary>
    public Expr Abs() => Unary("abs");

    /// <summary>The angle of each element, above −π and at most π.</summary>
    public Expr Angle() => Unary("angle");

    /// <summary>The squared modulus of each element.</summary>
    public Expr Abs2() => Unary("abs2");

    /// <summary>
    /// For each real element, the first branch where it is at most the first mark, the second where it is above that
    /// and at most the second mark, and so on. A branch that is not taken adds nothing to a value or a gradient.
    /// </summary>
    /// <param name="marks">Rising numbers.</param>
    /// <param name="branches">One more than there are marks.</param>
    public Expr Piecewise(IEnumerable<double> marks, params IEnumerable<Expr> branches) =>
        Call("piecewise", Attr.NewNumbers(marks.ToFSharpList()), [Node, .. branches.Select(b => NodeOf(b))]);
}
