using System.Numerics;
using System.Runtime.CompilerServices;
using Termwise.Typed.Checks;

namespace Termwise.Typed;

public static partial class Arithmetic
{
    extension<TShape, TLeft, TRight, TElement>(IOperand<TShape, TLeft, TElement>)
        where TShape : IShape where TLeft : IUnit where TRight : IUnit where TElement : IElement
    {
        /// <summary>The pointwise sum. The units must be equal.</summary>
        [OverloadResolutionPriority(1)]
        public static Signal<TShape, TLeft, TElement> operator +(
            IOperand<TShape, TLeft, TElement> a, IOperand<TShape, TRight, TElement> b) =>
            new(a.Untyped + Require.SameUnit<TLeft, TRight>(Mistakes.Add, b.Untyped));

        /// <summary>The pointwise difference. The units must be equal.</summary>
        [OverloadResolutionPriority(1)]
        public static Signal<TShape, TLeft, TElement> operator -(
            IOperand<TShape, TLeft, TElement> a, IOperand<TShape, TRight, TElement> b) =>
            new(a.Untyped - Require.SameUnit<TLeft, TRight>(Mistakes.Subtract, b.Untyped));

        /// <summary>The pointwise product.</summary>
        [OverloadResolutionPriority(1)]
        public static Signal<TShape, Times<TLeft, TRight>, TElement> operator *(
            IOperand<TShape, TLeft, TElement> a, IOperand<TShape, TRight, TElement> b) =>
            new(a.Untyped * b.Untyped);

        /// <summary>The pointwise quotient.</summary>
        [OverloadResolutionPriority(1)]
        public static Signal<TShape, Per<TLeft, TRight>, TElement> operator /(
            IOperand<TShape, TLeft, TElement> a, IOperand<TShape, TRight, TElement> b) =>
            new(a.Untyped / b.Untyped);
    }

    extension<TShape, TLeft, TRight, TElement>(IOperand<Scalar, TLeft, TElement>)
        where TShape : IShape where TLeft : IUnit where TRight : IUnit where TElement : IElement
    {
        /// <summary>The sum of a scalar and each element. The units must be equal.</summary>
        public static Signal<TShape, TLeft, TElement> operator +(
            IOperand<Scalar, TLeft, TElement> a, IOperand<TShape, TRight, TElement> b) =>
            new(a.Untyped + Require.SameUnit<TLeft, TRight>(Mistakes.Add, b.Untyped));

        /// <summary>The difference of a scalar and each element. The units must be equal.</summary>
        public static Signal<TShape, TLeft, TElement> operator -(
            IOperand<Scalar, TLeft, TElement> a, IOperand<TShape, TRight, TElement> b) =>
            new(a.Untyped - Require.SameUnit<TLeft, TRight>(Mistakes.Subtract, b.Untyped));

        /// <summary>The product of a scalar and each element.</summary>
        public static Signal<TShape, Times<TLeft, TRight>, TElement> operator *(
            IOperand<Scalar, TLeft, TElement> a, IOperand<TShape, TRight, TElement> b) =>
            new(Require.Scales(a.Untyped, b.Untyped) * b.Untyped);

        /// <summary>The quotient of a scalar and each element.</summary>
        public static Signal<TShape, Per<TLeft, TRight>, TElement> operator /(
            IOperand<Scalar, TLeft, TElement> a, IOperand<TShape, TRight, TElement> b) =>
            new(a.Untyped / b.Untyped);
    }

    extension<TShape, TLeft, TRight, TElement>(IOperand<TShape, TLeft, TElement>)
        where TShape : IShape where TLeft : IUnit where TRight : IUnit where TElement : IElement
    {
        /// <summary>The sum of each element and a scalar. The units must be equal.</summary>
        public static Signal<TShape, TLeft, TElement> operator +(
            IOperand<TShape, TLeft, TElement> a, IOperand<Scalar, TRight, TElement> b) =>
            new(a.Untyped + Require.SameUnit<TLeft, TRight>(Mistakes.Add, b.Untyped));

        /// <summary>The difference of each element and a scalar. The units must be equal.</summary>
        public static Signal<TShape, TLeft, TElement> operator -(
            IOperand<TShape, TLeft, TElement> a, IOperand<Scalar, TRight, TElement> b) =>
            new(a.Untyped - Require.SameUnit<TLeft, TRight>(Mistakes.Subtract, b.Untyped));

        /// <summary>The product of each element and a scalar.</summary>
        public static Signal<TShape, Times<TLeft, TRight>, TElement> operator *(
            IOperand<TShape, TLeft, TElement> a, IOperand<Scalar, TRight, TElement> b) =>
            new(a.Untyped * Require.Scales(b.Untyped, a.Untyped));

        /// <summary>The quotient of each element and a scalar.</summary>
        public static Signal<TShape, Per<TLeft, TRight>, TElement> operator /(
            IOperand<TShape, TLeft, TElement> a, IOperand<Scalar, TRight, TElement> b) =>
            new(a.Untyped / Require.Scales(b.Untyped, a.Untyped));
    }

    extension<TShape, TUnit, TElement>(IOperand<TShape, TUnit, TElement>)
        where TShape : IShape where TUnit : IUnit
    {
        /// <summary>Scales by a complex number.</summary>
        public static Signal<TShape, TUnit, C> operator *(IOperand<TShape, TUnit, TElement> a, Complex b) =>
            new(a.Untyped * Require.Scales(b, a.Untyped));

        /// <summary>Scales by a complex number.</summary>
        public static Signal<TShape, TUnit, C> operator *(Complex a, IOperand<TShape, TUnit, TElement> b) =>
            new(Require.Scales(a, b.Untyped) * b.Untyped);

        /// <summary>Divides by a complex number.</summary>
        public static Signal<TShape, TUnit, C> operator /(IOperand<TShape, TUnit, TElement> a, Complex b) =>
            new(a.Untyped / Require.Scales(b, a.Untyped));
    }
}
