using System.Runtime.CompilerServices;
using Termwise.Typed.Checks;

namespace Termwise.Typed;

/// <summary>Tables of values in the typed layers. A table's two vectors have one axis.</summary>
public static class Interpolation
{
    /// <inheritdoc cref="Expr.Interp" path="/summary"/>
    [OverloadResolutionPriority(1)]
    public static Expr<TShape, R> Interp<TShape, TN>(
        this IExpr<TShape, R> x, IExpr<Shape<TN>, R> xs, IExpr<Shape<TN>, R> ys)
        where TShape : IShape where TN : IDim =>
        new(x.Untyped.Interp(xs.Untyped, ys.Untyped));

    /// <summary>Each sample looked up in (xs, ys). It has the unit of xs, and the result that of ys.</summary>
    public static Signal<TShape, TYUnit, R> Interp<TShape, TN, TUnit, TXUnit, TYUnit>(
        this IOperand<TShape, TUnit, R> x, IOperand<Shape<TN>, TXUnit, R> xs, IOperand<Shape<TN>, TYUnit, R> ys)
        where TShape : IShape where TN : IDim where TYUnit : IUnit =>
        new(x.Untyped.Interp(Require.SameUnit<TUnit, TXUnit>(Mistakes.LookUp, xs.Untyped), ys.Untyped));
}
