using System.Runtime.CompilerServices;
using Termwise.Typed.Checks;

namespace Termwise.Typed;

/// <summary>The functions of real expressions. Logarithms, sines and their kin need a pure number.</summary>
public static class RealFunctions
{
    extension<TSelf, TShape, TUnit>(Operand<TSelf, TShape, TUnit, R> x)
    {
        /// <inheritdoc cref="Expr.Log"/>
        public TSelf Log() => x.Like(x.Pure().Log());

        /// <inheritdoc cref="Expr.Log1p"/>
        public TSelf Log1p() => x.Like(x.Pure().Log1p());

        /// <inheritdoc cref="Expr.Expm1"/>
        public TSelf Expm1() => x.Like(x.Pure().Expm1());

        /// <inheritdoc cref="Expr.Sin"/>
        public TSelf Sin() => x.Like(x.Pure().Sin());

        /// <inheritdoc cref="Expr.Cos"/>
        public TSelf Cos() => x.Like(x.Pure().Cos());

        /// <inheritdoc cref="Expr.Tan"/>
        public TSelf Tan() => x.Like(x.Pure().Tan());

        /// <inheritdoc cref="Expr.Sinh"/>
        public TSelf Sinh() => x.Like(x.Pure().Sinh());

        /// <inheritdoc cref="Expr.Cosh"/>
        public TSelf Cosh() => x.Like(x.Pure().Cosh());

        /// <inheritdoc cref="Expr.Tanh"/>
        public TSelf Tanh() => x.Like(x.Pure().Tanh());

        /// <inheritdoc cref="Expr.Asin"/>
        public TSelf Asin() => x.Like(x.Pure().Asin());

        /// <inheritdoc cref="Expr.Acos"/>
        public TSelf Acos() => x.Like(x.Pure().Acos());

        /// <inheritdoc cref="Expr.Atan"/>
        public TSelf Atan() => x.Like(x.Pure().Atan());

        /// <inheritdoc cref="Expr.Asinh"/>
        public TSelf Asinh() => x.Like(x.Pure().Asinh());

        /// <inheritdoc cref="Expr.Acosh"/>
        public TSelf Acosh() => x.Like(x.Pure().Acosh());

        /// <inheritdoc cref="Expr.Atanh"/>
        public TSelf Atanh() => x.Like(x.Pure().Atanh());

        /// <inheritdoc cref="Expr.Sigmoid"/>
        public TSelf Sigmoid() => x.Like(x.Pure().Sigmoid());

        /// <inheritdoc cref="Expr.Softplus"/>
        public TSelf Softplus() => x.Like(x.Pure().Softplus());

        /// <inheritdoc cref="Expr.Log10"/>
        public TSelf Log10() => x.Like(x.Pure().Log10());

        /// <inheritdoc cref="Expr.Log2"/>
        public TSelf Log2() => x.Like(x.Pure().Log2());

        /// <inheritdoc cref="Expr.Erf"/>
        public TSelf Erf() => x.Like(x.Pure().Erf());

        /// <inheritdoc cref="Expr.Erfc"/>
        public TSelf Erfc() => x.Like(x.Pure().Erfc());

        /// <inheritdoc cref="Expr.Lgamma"/>
        public TSelf Lgamma() => x.Like(x.Pure().Lgamma());

        /// <inheritdoc cref="Expr.Digamma"/>
        public TSelf Digamma() => x.Like(x.Pure().Digamma());

        /// <inheritdoc cref="Expr.Floor"/>
        public TSelf Floor() => x.Like(x.Pure().Floor());

        /// <inheritdoc cref="Expr.Softmax"/>
        public TSelf Softmax(params int[] axes) => x.Like(x.Pure().Softmax(axes));

        /// <summary>The pointwise power.</summary>
        [OverloadResolutionPriority(1)]
        public TSelf Pow<TOther>(IOperand<TShape, TOther, R> exponent) =>
            x.Like(x.Pure().Pow(Require.Pure<TOther>(nameof(Pow), exponent.Untyped)));

        /// <summary>Each element to the power of a scalar.</summary>
        public TSelf Pow<TOther>(IOperand<Scalar, TOther, R> exponent) =>
            x.Like(x.Pure().Pow(Require.Pure<TOther>(nameof(Pow), exponent.Untyped)));

        /// <summary>The lesser of two, pointwise.</summary>
        [OverloadResolutionPriority(1)]
        public TSelf Min<TOther>(IOperand<TShape, TOther, R> other) =>
            x.Like(x.Untyped.Min(Require.SameUnit<TUnit, TOther>(Mistakes.Compare, other.Untyped)));

        /// <summary>The lesser of each element and a scalar.</summary>
        public TSelf Min<TOther>(IOperand<Scalar, TOther, R> other) =>
            x.Like(x.Untyped.Min(Require.SameUnit<TUnit, TOther>(Mistakes.Compare, other.Untyped)));

        /// <summary>The lesser of each element and a number, which has no unit unless it is 0 or infinite.</summary>
        public TSelf Min(double other) => x.Like(x.Untyped.Min(Require.Number<TUnit>(Mistakes.Compare, other)));

        /// <summary>The greater of two, pointwise.</summary>
        [OverloadResolutionPriority(1)]
        public TSelf Max<TOther>(IOperand<TShape, TOther, R> other) =>
            x.Like(x.Untyped.Max(Require.SameUnit<TUnit, TOther>(Mistakes.Compare, other.Untyped)));

        /// <summary>The greater of each element and a scalar.</summary>
        public TSelf Max<TOther>(IOperand<Scalar, TOther, R> other) =>
            x.Like(x.Untyped.Max(Require.SameUnit<TUnit, TOther>(Mistakes.Compare, other.Untyped)));

        /// <summary>The greater of each element and a number, which has no unit unless it is 0 or infinite.</summary>
        public TSelf Max(double other) => x.Like(x.Untyped.Max(Require.Number<TUnit>(Mistakes.Compare, other)));
    }

    extension<TShape>(Expr<TShape, R> x)
        where TShape : IShape
    {
        /// <inheritdoc cref="Expr.Sqrt"/>
        public Expr<TShape, R> Sqrt() => new(x.Untyped.Sqrt());

        /// <inheritdoc cref="Expr.Cbrt"/>
        public Expr<TShape, R> Cbrt() => new(x.Untyped.Cbrt());

        /// <inheritdoc cref="Expr.Sign"/>
        public Expr<TShape, R> Sign() => new(x.Untyped.Sign());
    }

    extension<TShape, TUnit>(Signal<TShape, TUnit, R> x)
        where TShape : IShape where TUnit : IUnit
    {
        /// <inheritdoc cref="Expr.Sqrt"/>
        public Signal<TShape, Root<TUnit>, R> Sqrt() => new(x.Untyped.Sqrt());

        /// <inheritdoc cref="Expr.Cbrt"/>
        public Signal<TShape, CubeRoot<TUnit>, R> Cbrt() => new(x.Untyped.Cbrt());

        /// <inheritdoc cref="Expr.Sign"/>
        public Signal<TShape, One, R> Sign() => new(x.Untyped.Sign());
    }

    extension<TShape, TUnit>(IOperand<TShape, TUnit, R> x)
        where TShape : IShape
    {
        /// <summary>Pointwise, the branch of the interval between rising marks in which this lies.</summary>
        [OverloadResolutionPriority(1)]
        public Expr<TShape, R> Piecewise(IEnumerable<double> marks, params Expr<TShape, R>[] branches) =>
            new(x.Untyped.Piecewise(marks, branches.Select(branch => branch.Untyped)));

        /// <summary>Pointwise, the branch of the interval between rising marks in which this lies.</summary>
        public Expr<TShape, C> Piecewise(IEnumerable<double> marks, params Expr<TShape, C>[] branches) =>
            new(x.Untyped.Piecewise(marks, branches.Select(branch => branch.Untyped)));

        /// <summary>Pointwise, the branch of the interval between rising marks in which this lies.</summary>
        public Signal<TShape, TBranch, TElement> Piecewise<TBranch, TElement>(
            IEnumerable<double> marks, params Signal<TShape, TBranch, TElement>[] branches)
            where TBranch : IUnit where TElement : IElement =>
            new(x.Untyped.Piecewise(marks, branches.Select(branch => branch.Untyped)));
    }

    extension(Expr<Scalar, R> f)
    {
        /// <summary>The gradient in a variable or a parameter, which has its shape and element type.</summary>
        public Expr<TShape, TElement> Grad<TShape, TElement>(Expr<TShape, TElement> x)
            where TShape : IShape where TElement : IElement => new(f.Untyped.Grad(x));
    }

    extension<TUnit>(IOperand<Scalar, TUnit, R> f)
        where TUnit : IUnit
    {
        /// <summary>The gradient in a variable or a parameter. Its unit is this one over that one.</summary>
        public Signal<TShape, Per<TUnit, TXUnit>, TElement> Grad<TX, TShape, TXUnit, TElement>(
            Operand<TX, TShape, TXUnit, TElement> x)
            where TShape : IShape where TXUnit : IUnit where TElement : IElement => new(f.Untyped.Grad(x));
    }
}
