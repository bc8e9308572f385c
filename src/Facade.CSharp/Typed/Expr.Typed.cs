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
}
