using System.Runtime.CompilerServices;
using Termwise.Core;
using Termwise.Typed.Checks;

namespace Termwise.Typed;

/// <summary>What the two typed layers share: the operations that keep an expression's type.</summary>
/// <typeparam name="TSelf">The type that derives from this one.</typeparam>
/// <typeparam name="TShape">The shape.</typeparam>
/// <typeparam name="TUnit">The unit of the values.</typeparam>
/// <typeparam name="TElement"><see cref="R"/> or <see cref="C"/>.</typeparam>
public abstract class Operand<TSelf, TShape, TUnit, TElement> : IOperand<TShape, TUnit, TElement>
{
    /// <summary>
    /// Takes an expression that is known to have the shape. Folding may have made a complex one real.
    /// </summary>
    private protected Operand(Expr untyped)
    {
        _ = Reflected.Unit<TUnit>();
        Untyped = HasComplexElements && !untyped.IsComplex ? Expr.Complex(untyped, 0) : untyped;
    }

    /// <inheritdoc/>
    public Expr Untyped { get; }

    /// <inheritdoc cref="Expr.Count"/>
    public int Count => Untyped.Count;

    private protected static bool HasComplexElements => typeof(TElement) != typeof(R);

    /// <summary>Whether the steps and units of axes count, or only their sizes.</summary>
    private protected abstract bool IsSampled { get; }

    /// <summary>Forgets the types, which costs nothing.</summary>
    public static implicit operator Expr(Operand<TSelf, TShape, TUnit, TElement> x) => x.Untyped;

    /// <summary>The negation.</summary>
    public static TSelf operator -(Operand<TSelf, TShape, TUnit, TElement> x) => x.Like(-x.Untyped);

    /// <summary>Adds a number, which has no unit unless it is 0.</summary>
    public static TSelf operator +(Operand<TSelf, TShape, TUnit, TElement> a, double b) =>
        a.Like(a.Untyped + Require.Number<TUnit>(Mistakes.Add, b));

    /// <summary>Adds to a number, which has no unit unless it is 0.</summary>
    public static TSelf operator +(double a, Operand<TSelf, TShape, TUnit, TElement> b) =>
        b.Like(Require.Number<TUnit>(Mistakes.Add, a, isLeft: true) + b.Untyped);

    /// <summary>Subtracts a number, which has no unit unless it is 0.</summary>
    public static TSelf operator -(Operand<TSelf, TShape, TUnit, TElement> a, double b) =>
        a.Like(a.Untyped - Require.Number<TUnit>(Mistakes.Subtract, b));

    /// <summary>Subtracts from a number, which has no unit unless it is 0.</summary>
    public static TSelf operator -(double a, Operand<TSelf, TShape, TUnit, TElement> b) =>
        b.Like(Require.Number<TUnit>(Mistakes.Subtract, a, isLeft: true) - b.Untyped);

    /// <summary>Scales by a number.</summary>
    public static TSelf operator *(Operand<TSelf, TShape, TUnit, TElement> a, double b) => a.Like(a.Untyped * b);

    /// <summary>Scales by a number.</summary>
    public static TSelf operator *(double a, Operand<TSelf, TShape, TUnit, TElement> b) => b.Like(a * b.Untyped);

    /// <summary>Divides by a number.</summary>
    public static TSelf operator /(Operand<TSelf, TShape, TUnit, TElement> a, double b) => a.Like(a.Untyped / b);

    /// <summary>The exponential of a pure number, pointwise.</summary>
    public TSelf Exp() => Like(Pure().Exp());

    /// <summary>A power of a pure number, pointwise, on the principal branch if it is complex.</summary>
    public TSelf Pow(double exponent) => Like(Pure().Pow(exponent));

    /// <inheritdoc cref="Expr.Conj"/>
    public TSelf Conj() => Like(Untyped.Conj());

    /// <inheritdoc cref="Expr.Rotate"/>
    public TSelf Rotate(params int[] amounts) => Like(Untyped.Rotate(amounts));

    /// <inheritdoc cref="Expr.Shift"/>
    public TSelf Shift(params int[] amounts) => Like(Untyped.Shift(amounts));

    /// <inheritdoc cref="Expr.CumSum"/>
    public TSelf CumSum(int axis = 0) => Like(Untyped.CumSum(axis));

    /// <summary>
    /// This array with a slice replaced by <paramref name="part"/>, which has the slice's shape and unit.
    /// </summary>
    public TSelf Inject<TPart, TPartUnit>(IOperand<TPart, TPartUnit, TElement> part, params Subscript[] subscripts)
    {
        _ = Sliced<TPart>(subscripts);
        return Like(Untyped.Inject(Require.SameUnit<TUnit, TPartUnit>(Mistakes.Replace, part.Untyped), subscripts));
    }

    /// <summary>
    /// This expression with <paramref name="value"/> in place of the variable or parameter <paramref name="x"/>.
    /// </summary>
    public TSelf Subst<TX, TXShape, TXUnit, TXElement, TValueUnit>(
        Operand<TX, TXShape, TXUnit, TXElement> x, IOperand<TXShape, TValueUnit, TXElement> value) =>
        Like(Untyped.Subst(x, Require.SameUnit<TXUnit, TValueUnit>(Mistakes.Replace, value.Untyped)));

    /// <summary>This expression with a number, taken in the unit of <paramref name="x"/>, in place of it.</summary>
    public TSelf Subst<TXShape, TXUnit>(IOperand<TXShape, TXUnit, C> x, double value) =>
        Like(Untyped.Subst(x.Untyped, value));

    /// <summary>The Taylor polynomial of a degree in the real scalar <paramref name="x"/>, about a point.</summary>
    public TSelf Taylor<TXUnit, TAboutUnit>(
        IOperand<Scalar, TXUnit, R> x, IOperand<Scalar, TAboutUnit, R> about, int degree) =>
        Like(Untyped.Taylor(x.Untyped, Require.SameUnit<TXUnit, TAboutUnit>(Mistakes.Replace, about.Untyped), degree));

    /// <summary>
    /// The Taylor polynomial of a degree in the real scalar <paramref name="x"/>, about a number in its unit.
    /// </summary>
    public TSelf Taylor<TXUnit>(IOperand<Scalar, TXUnit, R> x, double about, int degree) =>
        Like(Untyped.Taylor(x.Untyped, about, degree));

    /// <summary>The canonical sum of monomials.</summary>
    public TSelf Expand() => Like(Untyped.Expand());

    /// <summary>The multivariate Horner form.</summary>
    public TSelf Horner() => Like(Untyped.Horner());

    /// <inheritdoc cref="Expr.Evaluate"/>
    public NdArray Evaluate(params IEnumerable<(Expr Input, NdArray Value)> values) => Untyped.Evaluate(values);

    /// <inheritdoc cref="Expr.ToString"/>
    public override string ToString() => Untyped.ToString();

    internal abstract TSelf Like(Expr untyped);

    internal Expr Pure([CallerMemberName] string function = "") =>
        Require.Pure<TUnit>(function, Untyped);

    private protected static Expr NewVariable(string name) =>
        HasComplexElements
            ? Expr.ComplexVariable(name, Reflected.Lengths<TShape>())
            : Expr.Variable(name, Reflected.Lengths<TShape>());

    private protected static Expr NewParameter(string name) =>
        HasComplexElements
            ? Expr.ComplexParameter(name, Reflected.Lengths<TShape>())
            : Expr.Parameter(name, Reflected.Lengths<TShape>());

    private protected static Expr NewConstant(NdArray values)
    {
        var lengths = Reflected.Lengths<TShape>();
        var constant = Expr.Constant(
            values.Conform(values.Lengths is [] ? [] : lengths, HasComplexElements, "the constant"));
        return constant.Shape.Count == lengths.Length ? constant : constant.Broadcast(lengths);
    }

    private protected static Expr Checked(Expr untyped)
    {
        Sampling[] found = [.. untyped.Shape.Select(size => new Sampling(size, 1, null))];
        var element = untyped.IsComplex ? "the expression is complex, not real" : "the expression is real, not complex";
        return Require.That(
            Mistakes.Misshapen("the expression", found, Reflected.Axes<TShape>(), bySampling: false)
                ?? (untyped.IsComplex == HasComplexElements ? null : element),
            untyped);
    }

    private protected Expr Sliced<TResult>(Subscript[] subscripts)
    {
        var slice = Untyped[subscripts];
        var axes = Subscript.Resolve(subscripts, Untyped.Node).Zip(Reflected.Axes<TShape>())
            .Select(pair => pair.First is Cut.Stride cut ? pair.Second.Sliced(cut.count, cut.step) : null);
        var mistake = Mistakes.Misshapen(
            "the slice", [.. axes.OfType<Sampling>()], Reflected.Axes<TResult>(), IsSampled);
        return Require.That(mistake, slice);
    }

    /// <summary>This expression, once the operation of the caller's name is known to give the shape named.</summary>
    private protected Expr Giving<TResult>(int[] axes, [CallerMemberName] string operation = "") =>
        Require.That(
            Rearrangement.Mistake(operation, Reflected.Axes<TShape>(), axes, Reflected.Axes<TResult>(), IsSampled),
            Untyped);
}
