namespace Termwise.Solvers;

/// <summary>An ending as users see it. It has the names and the numbers of the public <c>SolveStatus</c>.</summary>
internal enum Status
{
    Converged,
    IterationLimit,
    Infeasible,
    Unbounded,
    Cancelled,
    Failed,
}
