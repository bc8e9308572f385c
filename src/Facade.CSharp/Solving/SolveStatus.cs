namespace Termwise;

/// <summary>How a solve ended. <see cref="Solution.Message"/> says more.</summary>
public enum SolveStatus
{
    /// <summary>The optimality conditions hold to the tolerance, or as closely as rounding allows.</summary>
    Converged,

    /// <summary>The iterations or the time ran out.</summary>
    IterationLimit,

    /// <summary>The violation of the constraints has a minimum, at least locally, that is not zero.</summary>
    Infeasible,

    /// <summary>The objective improves without limit on feasible points.</summary>
    Unbounded,

    /// <summary>The caller asked it to stop.</summary>
    Cancelled,

    /// <summary>The start is not finite, or no step helps although the optimality conditions do not hold.</summary>
    Failed,
}
