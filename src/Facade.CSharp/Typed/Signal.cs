using Termwise.Typed.Checks;

namespace Termwise.Typed;

/// <summary>
/// A sampled physical quantity: an expression whose shape, axes, unit and element type the compiler checks.
/// </summary>
/// <typeparam name="TShape"><see cref="Scalar"/> or a <c>Shape</c>, usually of <c>IAxis</c> types.</typeparam>
/// <typeparam name="TUnit">The unit of the values.</typeparam>
/// <typeparam name="TElement"><see cref="R"/> or <see cref="C"/>.</typeparam>
public sealed partial class Signal<TShape, TUnit, TElement>
    : Operand<Signal<TShape, TUnit, TElement>, TShape, TUnit, TElement>
    where TShape : IShape
    where TUnit : IUnit
    where TElement : IElement
{
    internal Signal(Expr untyped)
        : base(untyped)
    {
    }

    /// <summary>The unit of the values in SI base units, such as <c>m/s</c>, or <c>1</c>.</summary>
    public string Unit => Reflected.Unit<TUnit>().ToString();

    /// <summary>How each axis is sampled.</summary>
    public IReadOnlyList<Axis> Axes =>
        Array.ConvertAll(
            Reflected.Axes<TShape>(), axis => new Axis(axis.Size, axis.Step, $"{axis.Unit ?? Dimension.None}"));

    private protected override bool IsSampled => true;

    /// <summary>One element. For more, use <see cref="Slice"/>.</summary>
    public Signal<Scalar, TUnit, TElement> this[params Subscript[] subscripts] => Slice<Scalar>(subscripts);

    /// <summary>A constant in this unit that fills the shape.</summary>
    public static implicit operator Signal<TShape, TUnit, TElement>(double value) => Constant(value);

    /// <inheritdoc cref="From"/>
    public static explicit operator Signal<TShape, TUnit, TElement>(Expr untyped) => From(untyped);

    /// <summary>Divides a number, which inverts the unit.</summary>
    public static Signal<TShape, Per<One, TUnit>, TElement> operator /(double a, Signal<TShape, TUnit, TElement> b) =>
        new(a / b.Untyped);

    /// <summary>An unknown, for a solver to find.</summary>
    public static Signal<TShape, TUnit, TElement> Variable(string name) => new(NewVariable(name));

    /// <summary>Data in this unit, which can change without compiling again.</summary>
    public static Signal<TShape, TUnit, TElement> Parameter(string name) => new(NewParameter(name));

    /// <summary>A constant in this unit. A scalar fills the shape.</summary>
    public static Signal<TShape, TUnit, TElement> Constant(NdArray values) => new(NewConstant(values));

    /// <summary>Gives an expression its types. The unit is taken on trust.</summary>
    /// <exception cref="TermwiseException">It has another shape or element type.</exception>
    public static Signal<TShape, TUnit, TElement> From(Expr untyped) => new(Checked(untyped));

    /// <summary>The same signal under another name for its unit, such as <c>Newton</c> for kg m/s².</summary>
    public Signal<TShape, TResult, TElement> In<TResult>()
        where TResult : IUnit => new(Require.SameUnit<TUnit, TResult>(Mistakes.Convert, Untyped));

    /// <summary>The same signal under other names for its axes, which have the same sizes, steps and units.</summary>
    public Signal<TResult, TUnit, TElement> On<TResult>()
        where TResult : IShape => new(Giving<TResult>([]));

    /// <summary>The same values as complex numbers.</summary>
    public Signal<TShape, TUnit, C> ToComplex() => new(Untyped);

    /// <summary>The square, pointwise.</summary>
    public Signal<TShape, Times<TUnit, TUnit>, TElement> Squared() => new(Untyped.Pow(2));

    /// <summary>A power, pointwise, whose unit is <typeparamref name="TResult"/>.</summary>
    public Signal<TShape, TResult, TElement> Pow<TResult>(double exponent)
        where TResult : IUnit =>
        new(Require.That(
            Mistakes.Power(Reflected.Unit<TUnit>(), exponent, Reflected.Unit<TResult>()), Untyped.Pow(exponent)));

    /// <inheritdoc cref="Expr.Re"/>
    public Signal<TShape, TUnit, R> Re() => new(Untyped.Re());

    /// <inheritdoc cref="Expr.Im"/>
    public Signal<TShape, TUnit, R> Im() => new(Untyped.Im());

    /// <inheritdoc cref="Expr.Abs"/>
    public Signal<TShape, TUnit, R> Abs() => new(Untyped.Abs());

    /// <inheritdoc cref="Expr.Abs2"/>
    public Signal<TShape, Times<TUnit, TUnit>, R> Abs2() => new(Untyped.Abs2());

    /// <inheritdoc cref="Expr.Angle"/>
    public Signal<TShape, One, R> Angle() => new(Untyped.Angle());

    /// <summary>
    /// The Fourier transform over some axes, which are frequency axes in <typeparamref name="TResult"/>.
    /// </summary>
    public Signal<TResult, TUnit, C> Ft<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Ft(axes));

    /// <summary>
    /// The inverse transform over some axes, which are turned back in <typeparamref name="TResult"/>.
    /// </summary>
    public Signal<TResult, TUnit, C> Ift<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Ift(axes));

    /// <summary>
    /// A slice. An axis of <typeparamref name="TResult"/> keeps its unit, and its step grows by the stride.
    /// </summary>
    public Signal<TResult, TUnit, TElement> Slice<TResult>(params Subscript[] subscripts)
        where TResult : IShape => new(Sliced<TResult>(subscripts));

    /// <summary>The axes in another order, by default reversed, as <typeparamref name="TResult"/> has them.</summary>
    public Signal<TResult, TUnit, TElement> Transpose<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Transpose(axes));

    /// <summary>The same samples, in row-major order, on any axes that hold as many.</summary>
    public Signal<TResult, TUnit, TElement> Reshape<TResult>()
        where TResult : IShape => new(Giving<TResult>([]).Reshape(Reflected.Lengths<TResult>()));

    /// <summary>The signal repeated along the further axes of <typeparamref name="TResult"/>.</summary>
    public Signal<TResult, TUnit, TElement> Broadcast<TResult>()
        where TResult : IShape => new(Giving<TResult>([]).Broadcast(Reflected.Lengths<TResult>()));

    /// <summary>The derivative in the scalar <paramref name="x"/>.</summary>
    public Signal<TShape, Per<TUnit, TXUnit>, TElement> Diff<TXUnit>(IOperand<Scalar, TXUnit, C> x)
        where TXUnit : IUnit => new(Untyped.Diff(x.Untyped));

    /// <summary>The derivative in <paramref name="x"/> along a direction.</summary>
    public Signal<TShape, Times<Per<TUnit, TXUnit>, TAlong>, TElement> Diff<TX, TXShape, TXUnit, TXElement, TAlong>(
        Operand<TX, TXShape, TXUnit, TXElement> x, IOperand<TXShape, TAlong, TXElement> direction)
        where TXUnit : IUnit where TAlong : IUnit => new(Untyped.Diff(x, direction.Untyped));

    /// <summary>The adjoint of this linear function of <paramref name="x"/>, applied to <paramref name="w"/>.</summary>
    public Signal<TXShape, Times<Per<TUnit, TXUnit>, TW>, TXElement> Adjoint<TX, TXShape, TXUnit, TXElement, TW>(
        Operand<TX, TXShape, TXUnit, TXElement> x, IOperand<TShape, TW, TElement> w)
        where TXShape : IShape where TXUnit : IUnit where TXElement : IElement where TW : IUnit =>
        new(Untyped.Adjoint(x, w.Untyped));

    /// <summary>An antiderivative in the real scalar <paramref name="x"/>.</summary>
    public Signal<TShape, Times<TUnit, TXUnit>, TElement> Integrate<TXUnit>(IOperand<Scalar, TXUnit, R> x)
        where TXUnit : IUnit => new(Untyped.Integrate(x.Untyped));

    internal override Signal<TShape, TUnit, TElement> Like(Expr untyped) => new(untyped);
}

/// <summary>How one axis of a signal is sampled.</summary>
/// <param name="Size">The number of samples.</param>
/// <param name="Step">The distance between them.</param>
/// <param name="Unit">The unit of the step in SI base units, such as <c>1/m</c>.</param>
public readonly record struct Axis(int Size, double Step, string Unit);
