using System.Runtime.CompilerServices;
using Termwise.Typed.Checks;

namespace Termwise.Typed;

/// <summary>Convolutions in the typed layers. They keep the shape, and the kernel has as many axes.</summary>
public static class Convolution
{
    /// <inheritdoc cref="Expr.Convolve"/>
    [OverloadResolutionPriority(1)]
    public static Expr<TShape, TElement> Convolve<TShape, TKernel, TElement>(
        this IExpr<TShape, TElement> x, IExpr<TKernel, TElement> kernel)
        where TShape : IShape where TElement : IElement =>
        new(x.Untyped.Convolve(Fitting<TShape, TKernel>(kernel.Untyped, bySampling: false)));

    /// <summary>
    /// The convolution with a kernel whose axes have the signal's steps, or only count. The units multiply, and the
    /// sum is not weighted by the steps.
    /// </summary>
    public static Signal<TShape, Times<TLeft, TRight>, TElement> Convolve<TShape, TKernel, TLeft, TRight, TElement>(
        this IOperand<TShape, TLeft, TElement> x, IOperand<TKernel, TRight, TElement> kernel)
        where TShape : IShape where TLeft : IUnit where TRight : IUnit where TElement : IElement =>
        new(x.Untyped.Convolve(Fitting<TShape, TKernel>(kernel.Untyped, bySampling: true)));

    private static Expr Fitting<TShape, TKernel>(Expr kernel, bool bySampling) =>
        Require.That(Mistakes.Kernel(Reflected.Axes<TShape>(), Reflected.Axes<TKernel>(), bySampling), kernel);
}
