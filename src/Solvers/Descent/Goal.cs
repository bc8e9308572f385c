namespace Termwise.Solvers;

/// <summary>What one run of a <see cref="Descent"/> is to reach.</summary>
/// <param name="Tolerance">The relative size of the slopes and the last steps at which it stops.</param>
internal sealed record Goal(double Tolerance)
{
    /// <summary>A stalled solver has converged if its optimality is below this, whatever the tolerance.</summary>
    public const double Attainable = 1e-6;

    /// <summary>
    /// What slopes are relative to. Unless it is given, it is measured from the objective's curvature.
    /// </summary>
    public double? GradientScale { get; init; }

    /// <summary>Whether the answer may be the user's, and so is worth more evaluations to confirm.</summary>
    public bool IsFinal { get; init; } = true;

    /// <summary>
    /// Reports an iteration in place of the descent, given its optimality. False ends the run as stalled.
    /// </summary>
    public Func<double, bool>? Report { get; init; }

    /// <summary>The verdict on a point that cannot be improved.</summary>
    public Ending Judge(double optimality) =>
        optimality <= Tolerance ? Ending.Converged
            : optimality <= Attainable ? Ending.ConvergedToRounding
            : Ending.Stalled;
}
