namespace Termwise;

// The operators that run over some axes, or over everything if none is given.
public sealed partial class Expr
{
    /// <summary>The sum over some axes, which are dropped, or over everything if none is given.</summary>
    public Expr Sum(params int[] axes) => Unary("sum", AllIfNone(axes));

    /// <summary>The mean over some axes, as <see cref="Sum(int[])"/>.</summary>
    public Expr Mean(params int[] axes) => Unary("mean", AllIfNone(axes));

    /// <summary>The product over some axes, as <see cref="Sum(int[])"/>. Its derivatives hold at zeros.</summary>
    public Expr Prod(params int[] axes) => Unary("prod", AllIfNone(axes));

    /// <summary>The greatest real element over some axes, as <see cref="Sum(int[])"/>. Ties share slopes.</summary>
    public Expr Amax(params int[] axes) => Unary("amax", AllIfNone(axes));

    /// <summary>The least real element over some axes, as <see cref="Sum(int[])"/>. Ties share slopes.</summary>
    public Expr Amin(params int[] axes) => Unary("amin", AllIfNone(axes));

    /// <summary>log Σ exp(x) of real elements over some axes, as <see cref="Sum(int[])"/>, without overflow.</summary>
    public Expr LogSumExp(params int[] axes) => Unary("logsumexp", AllIfNone(axes));

    /// <summary>exp(x) over its sum along some axes, or all if none is given, without overflow.</summary>
    public Expr Softmax(params int[] axes) => Unary("softmax", AllIfNone(axes));

    /// <summary>The sum of squared moduli, Σ|x|².</summary>
    public Expr Norm2Sq() => Unary("norm2sq");

    /// <summary>The sum of squared moduli over some axes, as <see cref="Sum(int[])"/>.</summary>
    public Expr Norm2Sq(params int[] axes) => Unary("norm2sq", AllIfNone(axes));

    /// <summary>The Euclidean norm. Its slope at 0 is 0.</summary>
    public Expr Norm() => Unary("norm");

    /// <summary>The Euclidean norm over some axes, as <see cref="Sum(int[])"/>. Its slope at 0 is 0.</summary>
    public Expr Norm(params int[] axes) => Unary("norm", AllIfNone(axes));

    /// <summary>The sum of moduli, Σ|x|.</summary>
    public Expr Norm1() => Unary("norm1");

    /// <summary>The sum of moduli over some axes, as <see cref="Sum(int[])"/>.</summary>
    public Expr Norm1(params int[] axes) => Unary("norm1", AllIfNone(axes));
}
