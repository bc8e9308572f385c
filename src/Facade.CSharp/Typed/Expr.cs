namespace Termwise.Typed;

/// <summary>An expression whose shape and element type the compiler checks.</summary>
/// <typeparam name="TShape"><see cref="Scalar"/> or a <c>Shape</c>.</typeparam>
/// <typeparam name="TElement"><see cref="R"/> or <see cref="C"/>.</typeparam>
public sealed partial class Expr<TShape, TElement>
    : Operand<Expr<TShape, TElement>, TShape, One, TElement>, IExpr<TShape, TElement>
    where TShape : IShape
    where TElement : IElement
{
    internal Expr(Expr untyped)
        : base(untyped)
    {
    }

    private protected override bool IsSampled => false;

    /// <summary>One element. For more, use <see cref="Slice"/>.</summary>
    public Expr<Scalar, TElement> this[params Subscript[] subscripts] => Slice<Scalar>(subscripts);

    /// <summary>A constant that fills the shape.</summary>
    public static implicit operator Expr<TShape, TElement>(double value) => Constant(value);

    /// <inheritdoc cref="From"/>
    public static explicit operator Expr<TShape, TElement>(Expr untyped) => From(untyped);

    /// <summary>Divides a number, pointwise.</summary>
    public static Expr<TShape, TElement> operator /(double a, Expr<TShape, TElement> b) => new(a / b.Untyped);

    /// <summary>An unknown, for a solver to find.</summary>
    public static Expr<TShape, TElement> Variable(string name) => new(NewVariable(name));

    /// <summary>Data, which can change without compiling again.</summary>
    public static Expr<TShape, TElement> Parameter(string name) => new(NewParameter(name));

    /// <summary>A constant. A scalar fills the shape.</summary>
    public static Expr<TShape, TElement> Constant(NdArray values) => new(NewConstant(values));

    /// <summary>Gives an expression its types.</summary>
    /// <exception cref="TermwiseException">It has another shape or element type.</exception>
    public static Expr<TShape, TElement> From(Expr untyped) => new(Checked(untyped));

    /// <summary>The same values as complex numbers.</summary>
    public Expr<TShape, C> ToComplex() => new(Untyped);

    /// <inheritdoc cref="Expr.Re"/>
    public Expr<TShape, R> Re() => new(Untyped.Re());

    /// <inheritdoc cref="Expr.Im"/>
    public Expr<TShape, R> Im() => new(Untyped.Im());

    /// <inheritdoc cref="Expr.Abs"/>
    public Expr<TShape, R> Abs() => new(Untyped.Abs());

    /// <inheritdoc cref="Expr.Abs2"/>
    public Expr<TShape, R> Abs2() => new(Untyped.Abs2());

    /// <inheritdoc cref="Expr.Angle"/>
    public Expr<TShape, R> Angle() => new(Untyped.Angle());

    /// <inheritdoc cref="Expr.Ft"/>
    public Expr<TShape, C> Ft(params int[] axes) => new(Untyped.Ft(axes));

    /// <inheritdoc cref="Expr.Ift"/>
    public Expr<TShape, C> Ift(params int[] axes) => new(Untyped.Ift(axes));

    /// <summary>A slice, whose shape is <typeparamref name="TResult"/>.</summary>
    public Expr<TResult, TElement> Slice<TResult>(params Subscript[] subscripts)
        where TResult : IShape => new(Sliced<TResult>(subscripts));

    /// <summary>The axes in another order, by default reversed, which gives <typeparamref name="TResult"/>.</summary>
    public Expr<TResult, TElement> Transpose<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Transpose(axes));

    /// <summary>The same elements, in row-major order, in the shape <typeparamref name="TResult"/>.</summary>
    public Expr<TResult, TElement> Reshape<TResult>()
        where TResult : IShape => new(Giving<TResult>([]).Reshape(Reflected.Lengths<TResult>()));

    /// <summary>
    /// The array repeated to the shape <typeparamref name="TResult"/>, as by NumPy's <c>broadcast_to</c>.
    /// </summary>
    public Expr<TResult, TElement> Broadcast<TResult>()
        where TResult : IShape => new(Giving<TResult>([]).Broadcast(Reflected.Lengths<TResult>()));

    /// <summary>The derivative in the scalar <paramref name="x"/>.</summary>
    public Expr<TShape, TElement> Diff(IExpr<Scalar, C> x) => new(Untyped.Diff(x.Untyped));

    /// <summary>The derivative in <paramref name="x"/> along a direction.</summary>
    public Expr<TShape, TElement> Diff<TXShape, TXElement>(
        Expr<TXShape, TXElement> x, IExpr<TXShape, TXElement> direction)
        where TXShape : IShape where TXElement : IElement => new(Untyped.Diff(x, direction.Untyped));

    /// <summary>The adjoint of this linear function of <paramref name="x"/>, applied to <paramref name="w"/>.</summary>
    public Expr<TXShape, TXElement> Adjoint<TXShape, TXElement>(Expr<TXShape, TXElement> x, IExpr<TShape, TElement> w)
        where TXShape : IShape where TXElement : IElement => new(Untyped.Adjoint(x, w.Untyped));

    /// <summary>An antiderivative in the real scalar <paramref name="x"/>.</summary>
    public Expr<TShape, TElement> Integrate(Expr<Scalar, R> x) => new(Untyped.Integrate(x));

    internal override Expr<TShape, TElement> Like(Expr untyped) => new(untyped);
}
