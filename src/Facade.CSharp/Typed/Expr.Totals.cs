namespace Termwise.Typed;

// The totals, over everything or over some axes.
// Even those for reals alone are members: a call of an extension could not name the result's shape and infer the rest.
public sealed partial class Expr<TShape, TElement>
{
    /// <summary>The sum of all elements.</summary>
    public Expr<Scalar, TElement> Sum() => new(Untyped.Sum());

    /// <summary>The sum over some axes. <typeparamref name="TResult"/> is the shape of those that remain.</summary>
    public Expr<TResult, TElement> Sum<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Sum(axes));

    /// <summary>The mean of all elements.</summary>
    public Expr<Scalar, TElement> Mean() => new(Untyped.Mean());

    /// <summary>The mean over some axes, as <see cref="Sum{TResult}"/>.</summary>
    public Expr<TResult, TElement> Mean<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Mean(axes));

    /// <summary>The product of all elements.</summary>
    public Expr<Scalar, TElement> Prod() => new(Untyped.Prod());

    /// <summary>The product over some axes, as <see cref="Sum{TResult}"/>.</summary>
    public Expr<TResult, TElement> Prod<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Prod(axes));

    /// <summary>The greatest of all elements, which are real.</summary>
    public Expr<Scalar, R> Amax() => new(Untyped.Amax());

    /// <summary>The greatest real element over some axes, as <see cref="Sum{TResult}"/>.</summary>
    public Expr<TResult, R> Amax<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Amax(axes));

    /// <summary>The least of all elements, which are real.</summary>
    public Expr<Scalar, R> Amin() => new(Untyped.Amin());

    /// <summary>The least real element over some axes, as <see cref="Sum{TResult}"/>.</summary>
    public Expr<TResult, R> Amin<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Amin(axes));

    /// <summary>log Σ exp(x) of all elements, which are real.</summary>
    public Expr<Scalar, R> LogSumExp() => new(Untyped.LogSumExp());

    /// <summary>log Σ exp(x) over some axes, as <see cref="Sum{TResult}"/>.</summary>
    public Expr<TResult, R> LogSumExp<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).LogSumExp(axes));

    /// <inheritdoc cref="Expr.Norm2Sq()"/>
    public Expr<Scalar, R> Norm2Sq() => new(Untyped.Norm2Sq());

    /// <summary>The sum of squared moduli over some axes, as <see cref="Sum{TResult}"/>.</summary>
    public Expr<TResult, R> Norm2Sq<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Norm2Sq(axes));

    /// <inheritdoc cref="Expr.Norm()"/>
    public Expr<Scalar, R> Norm() => new(Untyped.Norm());

    /// <summary>The Euclidean norm over some axes, as <see cref="Sum{TResult}"/>.</summary>
    public Expr<TResult, R> Norm<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Norm(axes));

    /// <inheritdoc cref="Expr.Norm1()"/>
    public Expr<Scalar, R> Norm1() => new(Untyped.Norm1());

    /// <summary>The sum of moduli over some axes, as <see cref="Sum{TResult}"/>.</summary>
    public Expr<TResult, R> Norm1<TResult>(params int[] axes)
        where TResult : IShape => new(Giving<TResult>(axes).Norm1(axes));
}
