namespace Termwise.Solvers;

/// <summary>What a <see cref="Descent"/> keeps of the objective's curvature.</summary>
internal enum Recall
{
    /// <summary>A step length alone: gradient descent.</summary>
    None,

    /// <summary>The BFGS matrix of a few variables, or the last pairs of many.</summary>
    BySize,

    /// <summary>The whole matrix, measured at the start of each run.</summary>
    Measured,
}
