namespace Termwise.Solvers;

/// <summary>The residuals near a point, as r + J·step.</summary>
internal interface ILinearModel
{
    /// <summary>Moves to a point with these residuals. Writes Jᵀ·r and the norms of J's columns.</summary>
    void Linearize(double[] x, double[] residuals, double[] gradient, double[] columnNorms);

    /// <summary>
    /// Writes the free elements of the step that makes ‖r + J·step‖ least while ‖scales·step‖ over those elements is
    /// within the radius. The other elements stay as given. Returns whether the radius made no difference.
    /// </summary>
    /// <param name="free">Which variables may move.</param>
    /// <param name="scales">The shape of the trust region.</param>
    /// <param name="radius">Its size.</param>
    /// <param name="accuracy">The share of the gradient that an iterative method may leave.</param>
    /// <param name="step">The step.</param>
    bool Minimize(bool[] free, double[] scales, double radius, double accuracy, double[] step);

    /// <summary>‖J·step‖².</summary>
    double Curvature(double[] step);
}
