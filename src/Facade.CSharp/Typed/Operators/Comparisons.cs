using System.Runtime.CompilerServices;
using Termwise.Typed.Checks;

namespace Termwise.Typed;

/// <summary>Constraints in the typed layers. Both sides have one unit, and only reals are ordered.</summary>
public static class Comparisons
{
    extension<TShape, TLeft, TRight>(IOperand<TShape, TLeft, R>)
    {
        /// <summary>A pointwise inequality.</summary>
        [OverloadResolutionPriority(1)]
        public static Inequality<TShape, TLeft> operator <=(
            IOperand<TShape, TLeft, R> a, IOperand<TShape, TRight, R> b) =>
            new(a.Untyped <= Require.SameUnit<TLeft, TRight>(Mistakes.Compare, b.Untyped));

        /// <summary>A pointwise inequality.</summary>
        [OverloadResolutionPriority(1)]
        public static Inequality<TShape, TLeft> operator >=(
            IOperand<TShape, TLeft, R> a, IOperand<TShape, TRight, R> b) =>
            new(a.Untyped >= Require.SameUnit<TLeft, TRight>(Mistakes.Compare, b.Untyped));
    }

    extension<TShape, TLeft, TRight>(IOperand<Scalar, TLeft, R>)
    {
        /// <summary>A bound on every element.</summary>
        public static Inequality<TShape, TLeft> operator <=(
            IOperand<Scalar, TLeft, R> a, IOperand<TShape, TRight, R> b) =>
            new(a.Untyped <= Require.SameUnit<TLeft, TRight>(Mistakes.Compare, b.Untyped));

        /// <summary>A bound on every element.</summary>
        public static Inequality<TShape, TLeft> operator >=(
            IOperand<Scalar, TLeft, R> a, IOperand<TShape, TRight, R> b) =>
            new(a.Untyped >= Require.SameUnit<TLeft, TRight>(Mistakes.Compare, b.Untyped));
    }

    extension<TShape, TLeft, TRight>(IOperand<TShape, TLeft, R>)
    {
        /// <summary>A bound on every element.</summary>
        public static Inequality<TShape, TLeft> operator <=(
            IOperand<TShape, TLeft, R> a, IOperand<Scalar, TRight, R> b) =>
            new(a.Untyped <= Require.SameUnit<TLeft, TRight>(Mistakes.Compare, b.Untyped));

        /// <summary>A bound on every element.</summary>
        public static Inequality<TShape, TLeft> operator >=(
            IOperand<TShape, TLeft, R> a, IOperand<Scalar, TRight, R> b) =>
            new(a.Untyped >= Require.SameUnit<TLeft, TRight>(Mistakes.Compare, b.Untyped));
    }

    extension<TShape, TUnit>(IOperand<TShape, TUnit, R>)
    {
        /// <summary>A bound by a number, which has no unit unless it is 0 or infinite.</summary>
        public static Inequality<TShape, TUnit> operator <=(IOperand<TShape, TUnit, R> a, double b) =>
            new(a.Untyped <= Require.Number<TUnit>(Mistakes.Compare, b));

        /// <summary>A bound by a number, which has no unit unless it is 0 or infinite.</summary>
        public static Inequality<TShape, TUnit> operator <=(double a, IOperand<TShape, TUnit, R> b) =>
            new(Require.Number<TUnit>(Mistakes.Compare, a, isLeft: true) <= b.Untyped);

        /// <summary>A bound by a number, which has no unit unless it is 0 or infinite.</summary>
        public static Inequality<TShape, TUnit> operator >=(IOperand<TShape, TUnit, R> a, double b) =>
            new(a.Untyped >= Require.Number<TUnit>(Mistakes.Compare, b));

        /// <summary>A bound by a number, which has no unit unless it is 0 or infinite.</summary>
        public static Inequality<TShape, TUnit> operator >=(double a, IOperand<TShape, TUnit, R> b) =>
            new(Require.Number<TUnit>(Mistakes.Compare, a, isLeft: true) >= b.Untyped);
    }

    extension<TShape, TLeft, TRight>(Inequality<TShape, TLeft>)
    {
        /// <summary>The other end of a chain.</summary>
        [OverloadResolutionPriority(1)]
        public static Constraint operator <=(Inequality<TShape, TLeft> a, IOperand<TShape, TRight, R> b) =>
            a.Untyped <= Require.SameUnit<TLeft, TRight>(Mistakes.Compare, b.Untyped);

        /// <summary>The other end of a chain.</summary>
        [OverloadResolutionPriority(1)]
        public static Constraint operator >=(Inequality<TShape, TLeft> a, IOperand<TShape, TRight, R> b) =>
            a.Untyped >= Require.SameUnit<TLeft, TRight>(Mistakes.Compare, b.Untyped);

        /// <summary>The other end of a chain.</summary>
        public static Constraint operator <=(Inequality<TShape, TLeft> a, IOperand<Scalar, TRight, R> b) =>
            a.Untyped <= Require.SameUnit<TLeft, TRight>(Mistakes.Compare, b.Untyped);

        /// <summary>The other end of a chain.</summary>
        public static Constraint operator >=(Inequality<TShape, TLeft> a, IOperand<Scalar, TRight, R> b) =>
            a.Untyped >= Require.SameUnit<TLeft, TRight>(Mistakes.Compare, b.Untyped);
    }

    extension<TShape, TLeft>(IOperand<TShape, TLeft, C> a)
    {
        /// <summary>The constraint that the two are equal, pointwise.</summary>
        [OverloadResolutionPriority(1)]
        public Constraint EqualTo<TRight>(IOperand<TShape, TRight, C> b) =>
            a.Untyped.EqualTo(Require.SameUnit<TLeft, TRight>(Mistakes.Compare, b.Untyped));

        /// <summary>The constraint that every element equals a scalar.</summary>
        public Constraint EqualTo<TRight>(IOperand<Scalar, TRight, C> b) =>
            a.Untyped.EqualTo(Require.SameUnit<TLeft, TRight>(Mistakes.Compare, b.Untyped));

        /// <summary>The constraint that every element equals a number, which has no unit unless it is 0.</summary>
        public Constraint EqualTo(double b) => a.Untyped.EqualTo(Require.Number<TLeft>(Mistakes.Compare, b));
    }
}
