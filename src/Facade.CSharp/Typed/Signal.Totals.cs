namespace Termwise.Typed;

// The totals, over everything or over some axes.
public sealed partial class Signal<TShape, TUnit, TElement>
{
    /// <summary>The sum of all samples, which is not weighted by the steps.</summary>
    public Signal<Scalar, TUnit, TElement> Sum() => new(Untyped.Sum());

    /// <summary>The sum over some axes. <typeparamref name="TResult"/> has those that remain.</summary>
    public Signal<TResult, TUnit, TElement> Sum<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Sum(axes));

    /// <summary>The mean of all samples.</summary>
    public Signal<Scalar, TUnit, TElement> Mean() => new(Untyped.Mean());

    /// <summary>The mean over some axes, as <see cref="Sum{TResult}"/>.</summary>
    public Signal<TResult, TUnit, TElement> Mean<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Mean(axes));

    /// <summary>The product of all samples, which are pure numbers.</summary>
    public Signal<Scalar, One, TElement> Prod() => new(Pure().Prod());

    /// <summary>The product over some axes, as <see cref="Sum{TResult}"/>.</summary>
    public Signal<TResult, One, TElement> Prod<TResult>(params int[] axes)
        where TResult : IShape => new(Require.Pure<TUnit>(nameof(Prod), Giving<TResult>(axes)).Prod(axes));

    /// <summary>The greatest of all samples, which are real.</summary>
    public Signal<Scalar, TUnit, R> Amax() => new(Untyped.Amax());

    /// <summary>The greatest real element over some axes, as <see cref="Sum{TResult}"/>.</summary>
    public Signal<TResult, TUnit, R> Amax<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Amax(axes));

    /// <summary>The least of all samples, which are real.</summary>
    public Signal<Scalar, TUnit, R> Amin() => new(Untyped.Amin());

    /// <summary>The least real element over some axes, as <see cref="Sum{TResult}"/>.</summary>
    public Signal<TResult, TUnit, R> Amin<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Amin(axes));

    /// <summary>log Σ exp(x) of all samples, which are real pure numbers.</summary>
    public Signal<Scalar, One, R> LogSumExp() => new(Pure().LogSumExp());

    /// <summary>log Σ exp(x) over some axes, as <see cref="Sum{TResult}"/>.</summary>
    public Signal<TResult, One, R> LogSumExp<TResult>(params int[] axes)
        where TResult : IShape => new(Require.Pure<TUnit>(nameof(LogSumExp), Giving<TResult>(axes)).LogSumExp(axes));

    /// <inheritdoc cref="Expr.Norm2Sq()"/>
    public Signal<Scalar, Times<TUnit, TUnit>, R> Norm2Sq() => new(Untyped.Norm2Sq());

    /// <summary>The sum of squared moduli over some axes, as <see cref="Sum{TResult}"/>.</summary>
    public Signal<TResult, Times<TUnit, TUnit>, R> Norm2Sq<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Norm2Sq(axes));

    /// <inheritdoc cref="Expr.Norm()"/>
    public Signal<Scalar, TUnit, R> Norm() => new(Untyped.Norm());

    /// <summary>The Euclidean norm over some axes, as <see cref="Sum{TResult}"/>.</summary>
    public Signal<TResult, TUnit, R> Norm<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Norm(axes));

    /// <inheritdoc cref="Expr.Norm1()"/>
    public Signal<Scalar, TUnit, R> Norm1() => new(Untyped.Norm1());

    /// <summary>The sum of moduli over some axes, as <see cref="Sum{TResult}"/>.</summary>
    public Signal<TResult, TUnit, R> Norm1<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Norm1(axes));
}
