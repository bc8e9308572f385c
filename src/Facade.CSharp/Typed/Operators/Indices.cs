using System.Runtime.CompilerServices;

namespace Termwise.Typed;

/// <summary>Indexing by arrays in the typed layers.</summary>
public static class Indices
{
    /// <summary>The elements of a vector that the indices name, in their shape.</summary>
    [OverloadResolutionPriority(1)]
    public static Expr<TShape, TElement> Gather<TN, TShape, TElement>(
        this IExpr<Shape<TN>, TElement> x, IExpr<TShape, R> index)
        where TN : IDim where TShape : IShape where TElement : IElement => new(x.Untyped[index.Untyped]);

    /// <summary>The samples that the indices name, in their shape. The unit stays.</summary>
    public static Signal<TShape, TUnit, TElement> Gather<TN, TShape, TUnit, TElement>(
        this IOperand<Shape<TN>, TUnit, TElement> x, IExpr<TShape, R> index)
        where TN : IDim where TShape : IShape where TUnit : IUnit where TElement : IElement =>
        new(x.Untyped[index.Untyped]);
}
