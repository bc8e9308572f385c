namespace Termwise;

/// <summary>A solver of your own, for <see cref="SolveOptions.CustomSolver"/>.</summary>
public interface ISolver
{
    /// <summary>
    /// Minimises the evaluator's objective. A claim to have converged is checked before it is passed on.
    /// </summary>
    /// <param name="evaluator">The problem. It is valid until this call returns.</param>
    /// <param name="point">The start, within the bounds; receives the answer.</param>
    /// <param name="multipliers">Zeros, or those of a warm start; receives the λ of the Lagrangian f + λ·c.</param>
    /// <returns>How the solve ended.</returns>
    SolveStatus Minimize(IEvaluator evaluator, Span<double> point, Span<double> multipliers);
}
