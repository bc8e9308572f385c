namespace Termwise;

/// <summary>A method of solving. One that cannot honour a problem's constraints refuses the problem.</summary>
public enum Solver
{
    /// <summary>Chosen from the problem's structure. <see cref="Solution.Solver"/> says which.</summary>
    Auto,

    /// <summary>Steps down the gradient, within bounds. Slow, and there to compare with.</summary>
    GradientDescent,

    /// <summary>Limited-memory BFGS, for problems with no bounds and no constraints.</summary>
    Lbfgs,

    /// <summary>Limited-memory BFGS within bounds.</summary>
    Lbfgsb,

    /// <summary>Levenberg-Marquardt, for a sum of squares within bounds.</summary>
    LeastSquares,

    /// <summary>The method of multipliers, for any constraints. It needs no matrix and nothing installed.</summary>
    AugmentedLagrangian,

    /// <summary>The interior-point solver Ipopt, for any constraints. Its library must be installed.</summary>
    Ipopt,

    /// <summary>The solver in <see cref="SolveOptions.CustomSolver"/>.</summary>
    Custom,
}
