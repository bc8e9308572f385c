using System.Runtime.CompilerServices;

namespace Termwise.Typed;

/// <summary>
/// The functions of complex expressions, on the principal branch. All but the root need a pure number.
/// </summary>
public static class ComplexFunctions
{
    extension<TSelf, TShape, TUnit>(Operand<TSelf, TShape, TUnit, C> z)
    {
        /// <inheritdoc cref="Expr.Log"/>
        public TSelf Log() => z.Like(z.Pure().Log());

        /// <inheritdoc cref="Expr.Sin"/>
        public TSelf Sin() => z.Like(z.Pure().Sin());

        /// <inheritdoc cref="Expr.Cos"/>
        public TSelf Cos() => z.Like(z.Pure().Cos());

        /// <inheritdoc cref="Expr.Tan"/>
        public TSelf Tan() => z.Like(z.Pure().Tan());

        /// <inheritdoc cref="Expr.Sinh"/>
        public TSelf Sinh() => z.Like(z.Pure().Sinh());

        /// <inheritdoc cref="Expr.Cosh"/>
        public TSelf Cosh() => z.Like(z.Pure().Cosh());

        /// <inheritdoc cref="Expr.Tanh"/>
        public TSelf Tanh() => z.Like(z.Pure().Tanh());

        /// <summary>The pointwise power, with real exponents.</summary>
        [OverloadResolutionPriority(1)]
        public TSelf Pow<TOther>(IOperand<TShape, TOther, R> exponent) =>
            z.Like(z.Pure().Pow(Require.Pure<TOther>(nameof(Pow), exponent.Untyped)));

        /// <summary>Each element to the power of a real scalar.</summary>
        public TSelf Pow<TOther>(IOperand<Scalar, TOther, R> exponent) =>
            z.Like(z.Pure().Pow(Require.Pure<TOther>(nameof(Pow), exponent.Untyped)));
    }

    extension<TShape>(Expr<TShape, C> z)
        where TShape : IShape
    {
        /// <inheritdoc cref="Expr.Sqrt"/>
        public Expr<TShape, C> Sqrt() => new(z.Untyped.Sqrt());
    }

    extension<TShape, TUnit>(Signal<TShape, TUnit, C> z)
        where TShape : IShape where TUnit : IUnit
    {
        /// <inheritdoc cref="Expr.Sqrt"/>
        public Signal<TShape, Root<TUnit>, C> Sqrt() => new(z.Untyped.Sqrt());
    }
}
