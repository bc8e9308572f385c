namespace Termwise.Solvers;

/// <summary>Returns the value to minimise at <paramref name="x"/>, and writes its gradient.</summary>
internal delegate double Objective(ReadOnlySpan<double> x, Span<double> gradient);

/// <summary>
/// A vector function with Jacobian J: the residuals of a fit, or an objective followed by its constraints.
/// A solver pays only for the members that it calls.
/// </summary>
internal interface IMap
{
    int Count { get; }

    void Evaluate(ReadOnlySpan<double> x, Span<double> values);

    /// <summary>J·direction.</summary>
    void PushForward(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> change);

    /// <summary>How many directions are best taken at once, which is no more than there are variables.</summary>
    int Breadth => 1;

    /// <summary>J times each of <see cref="Breadth"/> directions. They lie end to end, as do their changes.</summary>
    void PushAllForward(ReadOnlySpan<double> x, ReadOnlySpan<double> directions, Span<double> changes) =>
        PushForward(x, directions, changes);

    /// <summary>Jᵀ·weights: the gradient of the weighted sum of the values.</summary>
    void PullBack(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> gradient);
}

/// <summary>A map with second derivatives, which knows where its derivatives can be other than zero.</summary>
internal interface ISparseMap : IMap
{
    /// <summary>The Hessian of the weighted sum of the values, times a direction.</summary>
    void HessianProduct(
        ReadOnlySpan<double> x, ReadOnlySpan<double> weights, ReadOnlySpan<double> direction, Span<double> change);

    /// <summary>The rising columns of each row of J, or null if there are more than the limit in all.</summary>
    int[][]? JacobianPattern(long limit);

    /// <summary>The same for the Hessian, whatever the weights. It is also null if there is no Hessian.</summary>
    int[][]? HessianPattern(long limit);
}
