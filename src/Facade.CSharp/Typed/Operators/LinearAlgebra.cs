using System.Runtime.CompilerServices;

namespace Termwise.Typed;

/// <summary>Vectors and matrices in the typed layers. The inner axes of a product are one type.</summary>
public static class LinearAlgebra
{
    /// <summary>The sum of conj(a)·b over equal shapes.</summary>
    [OverloadResolutionPriority(1)]
    public static Expr<Scalar, TElement> Dot<TShape, TElement>(
        this IExpr<TShape, TElement> a, IExpr<TShape, TElement> b)
        where TElement : IElement =>
        new(a.Untyped.Dot(b.Untyped));

    /// <summary>The sum of conj(a)·b over equal shapes. The units multiply.</summary>
    public static Signal<Scalar, Times<TLeft, TRight>, TElement> Dot<TShape, TLeft, TRight, TElement>(
        this IOperand<TShape, TLeft, TElement> a, IOperand<TShape, TRight, TElement> b)
        where TLeft : IUnit where TRight : IUnit where TElement : IElement =>
        new(a.Untyped.Dot(b.Untyped));

    /// <summary>A matrix times a matrix.</summary>
    [OverloadResolutionPriority(1)]
    public static Expr<Shape<TM, TN>, TElement> MatMul<TM, TK, TN, TElement>(
        this IExpr<Shape<TM, TK>, TElement> a, IExpr<Shape<TK, TN>, TElement> b)
        where TM : IDim where TK : IDim where TN : IDim where TElement : IElement =>
        new(a.Untyped.MatMul(b.Untyped));

    /// <summary>A matrix times a matrix. The units multiply.</summary>
    public static Signal<Shape<TM, TN>, Times<TLeft, TRight>, TElement> MatMul<TM, TK, TN, TLeft, TRight, TElement>(
        this IOperand<Shape<TM, TK>, TLeft, TElement> a, IOperand<Shape<TK, TN>, TRight, TElement> b)
        where TM : IDim where TK : IDim where TN : IDim
        where TLeft : IUnit where TRight : IUnit where TElement : IElement =>
        new(a.Untyped.MatMul(b.Untyped));

    /// <summary>A matrix times a vector.</summary>
    [OverloadResolutionPriority(1)]
    public static Expr<Shape<TM>, TElement> MatMul<TM, TK, TElement>(
        this IExpr<Shape<TM, TK>, TElement> a, IExpr<Shape<TK>, TElement> b)
        where TM : IDim where TK : IDim where TElement : IElement =>
        new(a.Untyped.MatMul(b.Untyped));

    /// <summary>A matrix times a vector. The units multiply.</summary>
    public static Signal<Shape<TM>, Times<TLeft, TRight>, TElement> MatMul<TM, TK, TLeft, TRight, TElement>(
        this IOperand<Shape<TM, TK>, TLeft, TElement> a, IOperand<Shape<TK>, TRight, TElement> b)
        where TM : IDim where TK : IDim where TLeft : IUnit where TRight : IUnit where TElement : IElement =>
        new(a.Untyped.MatMul(b.Untyped));

    /// <summary>A vector times a matrix.</summary>
    [OverloadResolutionPriority(1)]
    public static Expr<Shape<TN>, TElement> MatMul<TK, TN, TElement>(
        this IExpr<Shape<TK>, TElement> a, IExpr<Shape<TK, TN>, TElement> b)
        where TK : IDim where TN : IDim where TElement : IElement =>
        new(a.Untyped.MatMul(b.Untyped));

    /// <summary>A vector times a matrix. The units multiply.</summary>
    public static Signal<Shape<TN>, Times<TLeft, TRight>, TElement> MatMul<TK, TN, TLeft, TRight, TElement>(
        this IOperand<Shape<TK>, TLeft, TElement> a, IOperand<Shape<TK, TN>, TRight, TElement> b)
        where TK : IDim where TN : IDim where TLeft : IUnit where TRight : IUnit where TElement : IElement =>
        new(a.Untyped.MatMul(b.Untyped));

    /// <summary>Each matrix of a stack times its match in another.</summary>
    [OverloadResolutionPriority(1)]
    public static Expr<Shape<TB, TM, TN>, TElement> MatMul<TB, TM, TK, TN, TElement>(
        this IExpr<Shape<TB, TM, TK>, TElement> a, IExpr<Shape<TB, TK, TN>, TElement> b)
        where TB : IDim where TM : IDim where TK : IDim where TN : IDim where TElement : IElement =>
        new(a.Untyped.MatMul(b.Untyped));

    /// <summary>Each matrix of a stack times its match in another. The units multiply.</summary>
    public static Signal<Shape<TB, TM, TN>, Times<TLeft, TRight>, TElement>
        MatMul<TB, TM, TK, TN, TLeft, TRight, TElement>(
        this IOperand<Shape<TB, TM, TK>, TLeft, TElement> a, IOperand<Shape<TB, TK, TN>, TRight, TElement> b)
        where TB : IDim where TM : IDim where TK : IDim where TN : IDim
        where TLeft : IUnit where TRight : IUnit where TElement : IElement =>
        new(a.Untyped.MatMul(b.Untyped));

    /// <summary>Each matrix of a stack times one matrix.</summary>
    [OverloadResolutionPriority(1)]
    public static Expr<Shape<TB, TM, TN>, TElement> MatMul<TB, TM, TK, TN, TElement>(
        this IExpr<Shape<TB, TM, TK>, TElement> a, IExpr<Shape<TK, TN>, TElement> b)
        where TB : IDim where TM : IDim where TK : IDim where TN : IDim where TElement : IElement =>
        new(a.Untyped.MatMul(b.Untyped));

    /// <summary>Each matrix of a stack times one matrix. The units multiply.</summary>
    public static Signal<Shape<TB, TM, TN>, Times<TLeft, TRight>, TElement>
        MatMul<TB, TM, TK, TN, TLeft, TRight, TElement>(
        this IOperand<Shape<TB, TM, TK>, TLeft, TElement> a, IOperand<Shape<TK, TN>, TRight, TElement> b)
        where TB : IDim where TM : IDim where TK : IDim where TN : IDim
        where TLeft : IUnit where TRight : IUnit where TElement : IElement =>
        new(a.Untyped.MatMul(b.Untyped));

    /// <summary>One matrix times each of a stack.</summary>
    [OverloadResolutionPriority(1)]
    public static Expr<Shape<TB, TM, TN>, TElement> MatMul<TB, TM, TK, TN, TElement>(
        this IExpr<Shape<TM, TK>, TElement> a, IExpr<Shape<TB, TK, TN>, TElement> b)
        where TB : IDim where TM : IDim where TK : IDim where TN : IDim where TElement : IElement =>
        new(a.Untyped.MatMul(b.Untyped));

    /// <summary>One matrix times each of a stack. The units multiply.</summary>
    public static Signal<Shape<TB, TM, TN>, Times<TLeft, TRight>, TElement>
        MatMul<TB, TM, TK, TN, TLeft, TRight, TElement>(
        this IOperand<Shape<TM, TK>, TLeft, TElement> a, IOperand<Shape<TB, TK, TN>, TRight, TElement> b)
        where TB : IDim where TM : IDim where TK : IDim where TN : IDim
        where TLeft : IUnit where TRight : IUnit where TElement : IElement =>
        new(a.Untyped.MatMul(b.Untyped));

    /// <summary>The matrix of the products a[i]·b[j].</summary>
    [OverloadResolutionPriority(1)]
    public static Expr<Shape<TM, TN>, TElement> Outer<TM, TN, TElement>(
        this IExpr<Shape<TM>, TElement> a, IExpr<Shape<TN>, TElement> b)
        where TM : IDim where TN : IDim where TElement : IElement =>
        new(a.Untyped.Outer(b.Untyped));

    /// <summary>The matrix of the products a[i]·b[j]. The units multiply.</summary>
    public static Signal<Shape<TM, TN>, Times<TLeft, TRight>, TElement> Outer<TM, TN, TLeft, TRight, TElement>(
        this IOperand<Shape<TM>, TLeft, TElement> a, IOperand<Shape<TN>, TRight, TElement> b)
        where TM : IDim where TN : IDim where TLeft : IUnit where TRight : IUnit where TElement : IElement =>
        new(a.Untyped.Outer(b.Untyped));

    /// <summary>The transpose of a matrix.</summary>
    public static Expr<Shape<TN, TM>, TElement> Transpose<TM, TN, TElement>(
        this Expr<Shape<TM, TN>, TElement> a)
        where TM : IDim where TN : IDim where TElement : IElement =>
        new(a.Untyped.Transpose());

    /// <summary>The transpose of a matrix.</summary>
    public static Signal<Shape<TN, TM>, TUnit, TElement> Transpose<TM, TN, TUnit, TElement>(
        this Signal<Shape<TM, TN>, TUnit, TElement> a)
        where TM : IDim where TN : IDim where TUnit : IUnit where TElement : IElement =>
        new(a.Untyped.Transpose());

    /// <summary>The diagonal matrix of a vector.</summary>
    public static Expr<Shape<TN, TN>, TElement> Diag<TN, TElement>(this Expr<Shape<TN>, TElement> a)
        where TN : IDim where TElement : IElement =>
        new(a.Untyped.Diag());

    /// <summary>The diagonal matrix of a vector.</summary>
    public static Signal<Shape<TN, TN>, TUnit, TElement> Diag<TN, TUnit, TElement>(
        this Signal<Shape<TN>, TUnit, TElement> a)
        where TN : IDim where TUnit : IUnit where TElement : IElement =>
        new(a.Untyped.Diag());

    /// <summary>The diagonal of a square matrix.</summary>
    public static Expr<Shape<TN>, TElement> Diag<TN, TElement>(this Expr<Shape<TN, TN>, TElement> a)
        where TN : IDim where TElement : IElement =>
        new(a.Untyped.Diag());

    /// <summary>The diagonal of a square matrix.</summary>
    public static Signal<Shape<TN>, TUnit, TElement> Diag<TN, TUnit, TElement>(
        this Signal<Shape<TN, TN>, TUnit, TElement> a)
        where TN : IDim where TUnit : IUnit where TElement : IElement =>
        new(a.Untyped.Diag());

    /// <summary>The sum of a square matrix's diagonal.</summary>
    public static Expr<Scalar, TElement> Trace<TN, TElement>(this Expr<Shape<TN, TN>, TElement> a)
        where TN : IDim where TElement : IElement =>
        new(a.Untyped.Trace());

    /// <summary>The sum of a square matrix's diagonal.</summary>
    public static Signal<Scalar, TUnit, TElement> Trace<TN, TUnit, TElement>(
        this Signal<Shape<TN, TN>, TUnit, TElement> a)
        where TN : IDim where TUnit : IUnit where TElement : IElement =>
        new(a.Untyped.Trace());
}
