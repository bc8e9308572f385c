using System.Runtime.CompilerServices;
using Termwise.Typed;
using Termwise.Typed.Checks;

namespace Termwise;

public sealed partial class Expr
{
    /// <summary>The complex array with these real and imaginary parts.</summary>
    public static Expr<TShape, C> Complex<TShape>(Expr<TShape, R> re, Expr<TShape, R> im)
        where TShape : IShape => new(Complex(re.Untyped, im.Untyped));

    /// <summary>The complex signal with these real and imaginary parts, which have one unit.</summary>
    public static Signal<TShape, TUnit, C> Complex<TShape, TUnit, TImUnit>(
        Signal<TShape, TUnit, R> re, Signal<TShape, TImUnit, R> im)
        where TShape : IShape where TUnit : IUnit where TImUnit : IUnit =>
        new(Complex(re.Untyped, Require.SameUnit<TUnit, TImUnit>(Mistakes.Join, im.Untyped)));

    /// <inheritdoc cref="Atan2(Expr, Expr)"/>
    [OverloadResolutionPriority(2)]
    public static Expr<TShape, R> Atan2<TShape>(Expr<TShape, R> y, Expr<TShape, R> x)
        where TShape : IShape => new(Atan2(y.Untyped, x.Untyped));

    /// <summary>The angle of each point (x, y), whose coordinates have one unit.</summary>
    [OverloadResolutionPriority(1)]
    public static Signal<TShape, One, R> Atan2<TShape, TYUnit, TXUnit>(
        IOperand<TShape, TYUnit, R> y, IOperand<TShape, TXUnit, R> x)
        where TShape : IShape =>
        new(Atan2(y.Untyped, Require.SameUnit<TYUnit, TXUnit>(Mistakes.Atan2, x.Untyped)));

    /// <inheritdoc cref="Hypot(Expr, Expr)"/>
    [OverloadResolutionPriority(2)]
    public static Expr<TShape, R> Hypot<TShape>(Expr<TShape, R> a, Expr<TShape, R> b)
        where TShape : IShape => new(Hypot(a.Untyped, b.Untyped));

    /// <summary>√(a² + b²) of two signals that have one unit, which it keeps.</summary>
    [OverloadResolutionPriority(1)]
    public static Signal<TShape, TUnit, R> Hypot<TShape, TUnit, TOther>(
        IOperand<TShape, TUnit, R> a, IOperand<TShape, TOther, R> b)
        where TShape : IShape where TUnit : IUnit =>
        new(Hypot(a.Untyped, Require.SameUnit<TUnit, TOther>(Mistakes.Hypot, b.Untyped)));

    /// <inheritdoc cref="XLogY(Expr, Expr)"/>
    [OverloadResolutionPriority(2)]
    public static Expr<TShape, R> XLogY<TShape>(Expr<TShape, R> a, Expr<TShape, R> b)
        where TShape : IShape => new(XLogY(a.Untyped, b.Untyped));

    /// <summary>a·log b, and 0 where a is 0. It has the unit of a, and b is a pure number.</summary>
    [OverloadResolutionPriority(1)]
    public static Signal<TShape, TUnit, R> XLogY<TShape, TUnit, TOther>(
        IOperand<TShape, TUnit, R> a, IOperand<TShape, TOther, R> b)
        where TShape : IShape where TUnit : IUnit =>
        new(XLogY(a.Untyped, Require.Pure<TOther>(nameof(Log), b.Untyped)));

    /// <summary>The vector 0, 1, … along an axis.</summary>
    public static Expr<Shape<TN>, R> Range<TN>()
        where TN : IDim => new(Range(Reflected.Lengths<Shape<TN>>()[0]));

    /// <summary>The identity matrix on an axis.</summary>
    public static Expr<Shape<TN, TN>, R> Eye<TN>()
        where TN : IDim => new(Eye(Reflected.Lengths<Shape<TN>>()[0]));
}
