namespace Termwise;

/// <summary>
/// A problem as a solver sees it: minimise f(x) with x and c(x) within limits. A maximised objective is negated.
/// Points are laid out as <see cref="CompiledProblem.Start"/> is, and c holds the general constraints in the same way.
/// The code behind each member is compiled when it is first called.
/// </summary>
public interface IEvaluator
{
    /// <summary>Each variable's lower bound, or minus infinity.</summary>
    ReadOnlySpan<double> Lower { get; }

    /// <summary>Each variable's upper bound, or infinity.</summary>
    ReadOnlySpan<double> Upper { get; }

    /// <summary>Each constraint's lower limit, or minus infinity.</summary>
    ReadOnlySpan<double> ConstraintLower { get; }

    /// <summary>Each constraint's upper limit, or infinity.</summary>
    ReadOnlySpan<double> ConstraintUpper { get; }

    /// <summary>The tolerance that an answer must meet to count as converged.</summary>
    double Tolerance { get; }

    /// <summary>Returns f, and writes its gradient.</summary>
    double Evaluate(ReadOnlySpan<double> point, Span<double> gradient);

    /// <summary>Writes c.</summary>
    void EvaluateConstraints(ReadOnlySpan<double> point, Span<double> values);

    /// <summary>Writes the Jacobian of c times a direction.</summary>
    void MultiplyJacobian(ReadOnlySpan<double> point, ReadOnlySpan<double> direction, Span<double> result);

    /// <summary>Writes the transposed Jacobian of c times one weight for each constraint.</summary>
    void MultiplyJacobianTranspose(ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> result);

    /// <summary>Writes the Hessian of the Lagrangian f + λ·c times a direction.</summary>
    void MultiplyHessian(
        ReadOnlySpan<double> point, ReadOnlySpan<double> multipliers, ReadOnlySpan<double> direction,
        Span<double> result);

    /// <summary>Counts an iteration and passes it on as progress.</summary>
    /// <param name="objective">f at the new point.</param>
    /// <param name="optimality">Your measure of how far it is from optimal.</param>
    /// <param name="violation">The largest amount by which a constraint is broken there.</param>
    /// <returns>
    /// Whether to go on. It is false after cancellation, and when the iterations or the time have run out.
    /// </returns>
    bool Report(double objective, double optimality, double violation);
}
