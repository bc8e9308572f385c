namespace Termwise;

public sealed partial class Expr
{
    /// <summary>
    /// The x for which this square matrix times x is <paramref name="b"/>, real or complex. It is NaN throughout if the
    /// matrix is singular, or would be with changes in its last digits.
    /// </summary>
    /// <param name="b">A vector, or a matrix with a right side in each column.</param>
    public Expr Solve(Expr b) => Binary("solve", this, b);

    /// <summary>
    /// log |det| of this square matrix, real or complex. It does not overflow, and is NaN where <see cref="Solve"/> is.
    /// </summary>
    public Expr LogDet() => Unary("logdet");

    /// <summary>
    /// The lower triangle L for which L·Lᵀ is the symmetric part of this real square matrix. It is NaN throughout if
    /// that part is not positive definite.
    /// </summary>
    public Expr Cholesky() => Unary("cholesky");
}
