using System.Runtime.CompilerServices;

namespace Termwise.Typed;

/// <summary>The operators that factorise a square matrix, whose two axes are one type.</summary>
public static class Factorizations
{
    /// <summary>The vector x for which a·x is b.</summary>
    [OverloadResolutionPriority(1)]
    public static Expr<Shape<TN>, TElement> Solve<TN, TElement>(
        this IExpr<Shape<TN, TN>, TElement> a, IExpr<Shape<TN>, TElement> b)
        where TN : IDim where TElement : IElement =>
        new(a.Untyped.Solve(b.Untyped));

    /// <summary>The vector x for which a·x is b. Its unit is that of b over that of a.</summary>
    public static Signal<Shape<TN>, Per<TRight, TLeft>, TElement> Solve<TN, TLeft, TRight, TElement>(
        this IOperand<Shape<TN, TN>, TLeft, TElement> a, IOperand<Shape<TN>, TRight, TElement> b)
        where TN : IDim where TLeft : IUnit where TRight : IUnit where TElement : IElement =>
        new(a.Untyped.Solve(b.Untyped));

    /// <summary>The matrix x for which a·x is b.</summary>
    [OverloadResolutionPriority(1)]
    public static Expr<Shape<TN, TK>, TElement> Solve<TN, TK, TElement>(
        this IExpr<Shape<TN, TN>, TElement> a, IExpr<Shape<TN, TK>, TElement> b)
        where TN : IDim where TK : IDim where TElement : IElement =>
        new(a.Untyped.Solve(b.Untyped));

    /// <summary>The matrix x for which a·x is b. Its unit is that of b over that of a.</summary>
    public static Signal<Shape<TN, TK>, Per<TRight, TLeft>, TElement> Solve<TN, TK, TLeft, TRight, TElement>(
        this IOperand<Shape<TN, TN>, TLeft, TElement> a, IOperand<Shape<TN, TK>, TRight, TElement> b)
        where TN : IDim where TK : IDim where TLeft : IUnit where TRight : IUnit where TElement : IElement =>
        new(a.Untyped.Solve(b.Untyped));

    /// <inheritdoc cref="Expr.LogDet"/>
    public static Expr<Scalar, R> LogDet<TN, TElement>(this Expr<Shape<TN, TN>, TElement> a)
        where TN : IDim where TElement : IElement =>
        new(a.Untyped.LogDet());

    /// <summary>log |det| of a matrix of pure numbers.</summary>
    public static Signal<Scalar, One, R> LogDet<TN, TUnit, TElement>(this Signal<Shape<TN, TN>, TUnit, TElement> a)
        where TN : IDim where TUnit : IUnit where TElement : IElement =>
        new(a.Pure().LogDet());

    /// <inheritdoc cref="Expr.Cholesky"/>
    public static Expr<Shape<TN, TN>, R> Cholesky<TN>(this Expr<Shape<TN, TN>, R> a)
        where TN : IDim =>
        new(a.Untyped.Cholesky());

    /// <inheritdoc cref="Expr.Cholesky"/>
    public static Signal<Shape<TN, TN>, Root<TUnit>, R> Cholesky<TN, TUnit>(this Signal<Shape<TN, TN>, TUnit, R> a)
        where TN : IDim where TUnit : IUnit =>
        new(a.Untyped.Cholesky());
}
