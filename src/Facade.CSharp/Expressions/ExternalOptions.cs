namespace Termwise;

/// <summary>What else is known of the code behind <see cref="Expr.External"/>.</summary>
public sealed record ExternalOptions
{
    private const double Rounding = 2.220446049250313e-16;

    /// <summary>
    /// Takes the inputs, and sets <c>jacobians[k][i, j]</c> to the slope of result i in element j of input k. Entries
    /// start as zeros. An input whose matrix is never touched is taken to have none given.
    /// </summary>
    public Action<double[][], IReadOnlyList<double[,]>>? Jacobian { get; init; }

    /// <summary>
    /// Takes the inputs and a weight for each result, and sets <c>gradients[k][j]</c> to the slope of the weighted sum
    /// of the results in element j of input k. Entries start as zeros. A gradient then needs no matrix; least squares
    /// and Ipopt may, and without <see cref="Jacobian"/> call this once for each result.
    /// </summary>
    public Action<double[][], double[], double[][]>? VectorJacobianProduct { get; init; }

    /// <summary>
    /// The relative error of the results, such as an integrator's tolerance. Finite differences take steps of its cube
    /// root. By default it is the rounding of a double.
    /// </summary>
    public double Accuracy
    {
        get;
        init => field = value is > 0 and < 1
            ? Math.Max(value, Rounding)
            : throw new TermwiseException(FormattableString.Invariant($"an accuracy is between 0 and 1, not {value}"));
    } = Rounding;

    /// <summary>Whether several threads may call the code at once. Finite differences then run in parallel.</summary>
    public bool IsThreadSafe { get; init; }
}
