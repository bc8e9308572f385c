using System.Numerics;
using System.Runtime.CompilerServices;

namespace Termwise.Typed;

/// <summary>The operators <c>+ - * /</c> of the typed layers: equal shapes, or a scalar with anything.</summary>
/// <remarks>
/// Overloads overlap, since two scalars also have equal shapes and an expression is also a signal with no unit. Their
/// priorities put equal shapes first, and expressions before signals.
/// </remarks>
public static partial class Arithmetic
{
    extension<TShape, TElement>(IExpr<TShape, TElement>)
        where TShape : IShape where TElement : IElement
    {
        /// <summary>The pointwise sum.</summary>
        [OverloadResolutionPriority(3)]
        public static Expr<TShape, TElement> operator +(IExpr<TShape, TElement> a, IExpr<TShape, TElement> b) =>
            new(a.Untyped + b.Untyped);

        /// <summary>The pointwise difference.</summary>
        [OverloadResolutionPriority(3)]
        public static Expr<TShape, TElement> operator -(IExpr<TShape, TElement> a, IExpr<TShape, TElement> b) =>
            new(a.Untyped - b.Untyped);

        /// <summary>The pointwise product.</summary>
        [OverloadResolutionPriority(3)]
        public static Expr<TShape, TElement> operator *(IExpr<TShape, TElement> a, IExpr<TShape, TElement> b) =>
            new(a.Untyped * b.Untyped);

        /// <summary>The pointwise quotient.</summary>
        [OverloadResolutionPriority(3)]
        public static Expr<TShape, TElement> operator /(IExpr<TShape, TElement> a, IExpr<TShape, TElement> b) =>
            new(a.Untyped / b.Untyped);
    }

    extension<TShape, TElement>(IExpr<Scalar, TElement>)
        where TShape : IShape where TElement : IElement
    {
        /// <summary>The sum of a scalar and each element.</summary>
        [OverloadResolutionPriority(2)]
        public static Expr<TShape, TElement> operator +(IExpr<Scalar, TElement> a, IExpr<TShape, TElement> b) =>
            new(a.Untyped + b.Untyped);

        /// <summary>The difference of a scalar and each element.</summary>
        [OverloadResolutionPriority(2)]
        public static Expr<TShape, TElement> operator -(IExpr<Scalar, TElement> a, IExpr<TShape, TElement> b) =>
            new(a.Untyped - b.Untyped);

        /// <summary>The product of a scalar and each element.</summary>
        [OverloadResolutionPriority(2)]
        public static Expr<TShape, TElement> operator *(IExpr<Scalar, TElement> a, IExpr<TShape, TElement> b) =>
            new(Require.Scales(a.Untyped, b.Untyped) * b.Untyped);

        /// <summary>The quotient of a scalar and each element.</summary>
        [OverloadResolutionPriority(2)]
        public static Expr<TShape, TElement> operator /(IExpr<Scalar, TElement> a, IExpr<TShape, TElement> b) =>
            new(a.Untyped / b.Untyped);
    }

    extension<TShape, TElement>(IExpr<TShape, TElement>)
        where TShape : IShape where TElement : IElement
    {
        /// <summary>The sum of each element and a scalar.</summary>
        [OverloadResolutionPriority(2)]
        public static Expr<TShape, TElement> operator +(IExpr<TShape, TElement> a, IExpr<Scalar, TElement> b) =>
            new(a.Untyped + b.Untyped);

        /// <summary>The difference of each element and a scalar.</summary>
        [OverloadResolutionPriority(2)]
        public static Expr<TShape, TElement> operator -(IExpr<TShape, TElement> a, IExpr<Scalar, TElement> b) =>
            new(a.Untyped - b.Untyped);

        /// <summary>The product of each element and a scalar.</summary>
        [OverloadResolutionPriority(2)]
        public static Expr<TShape, TElement> operator *(IExpr<TShape, TElement> a, IExpr<Scalar, TElement> b) =>
            new(a.Untyped * Require.Scales(b.Untyped, a.Untyped));

        /// <summary>The quotient of each element and a scalar.</summary>
        [OverloadResolutionPriority(2)]
        public static Expr<TShape, TElement> operator /(IExpr<TShape, TElement> a, IExpr<Scalar, TElement> b) =>
            new(a.Untyped / Require.Scales(b.Untyped, a.Untyped));
    }

    extension<TShape, TElement>(IExpr<TShape, TElement>)
        where TShape : IShape
    {
        /// <summary>The sum of each element and a complex number.</summary>
        [OverloadResolutionPriority(2)]
        public static Expr<TShape, C> operator +(IExpr<TShape, TElement> a, Complex b) => new(a.Untyped + b);

        /// <summary>The sum of a complex number and each element.</summary>
        [OverloadResolutionPriority(2)]
        public static Expr<TShape, C> operator +(Complex a, IExpr<TShape, TElement> b) => new(a + b.Untyped);

        /// <summary>The difference of each element and a complex number.</summary>
        [OverloadResolutionPriority(2)]
        public static Expr<TShape, C> operator -(IExpr<TShape, TElement> a, Complex b) => new(a.Untyped - b);

        /// <summary>The difference of a complex number and each element.</summary>
        [OverloadResolutionPriority(2)]
        public static Expr<TShape, C> operator -(Complex a, IExpr<TShape, TElement> b) => new(a - b.Untyped);

        /// <summary>The product of each element and a complex number.</summary>
        [OverloadResolutionPriority(2)]
        public static Expr<TShape, C> operator *(IExpr<TShape, TElement> a, Complex b) =>
            new(a.Untyped * Require.Scales(b, a.Untyped));

        /// <summary>The product of a complex number and each element.</summary>
        [OverloadResolutionPriority(2)]
        public static Expr<TShape, C> operator *(Complex a, IExpr<TShape, TElement> b) =>
            new(Require.Scales(a, b.Untyped) * b.Untyped);

        /// <summary>The quotient of each element and a complex number.</summary>
        [OverloadResolutionPriority(2)]
        public static Expr<TShape, C> operator /(IExpr<TShape, TElement> a, Complex b) =>
            new(a.Untyped / Require.Scales(b, a.Untyped));

        /// <summary>The quotient of a complex number and each element.</summary>
        [OverloadResolutionPriority(2)]
        public static Expr<TShape, C> operator /(Complex a, IExpr<TShape, TElement> b) => new(a / b.Untyped);
    }
}
