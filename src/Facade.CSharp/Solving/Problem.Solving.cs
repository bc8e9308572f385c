namespace Termwise;

public sealed partial class Problem
{
    /// <summary>Compiles and solves. A solver that does not converge returns a status.</summary>
    /// <param name="options">The solver and its limits.</param>
    /// <param name="progress">Told of the start and of every iteration, on the solving thread.</param>
    /// <param name="cancellationToken">Ends the solve with the best point so far, and no exception.</param>
    /// <exception cref="TermwiseException">Data is missing, or the solver cannot take this problem.</exception>
    public Solution Solve(
        SolveOptions? options = null,
        IProgress<SolveProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        using var compiled = Compile();
        return compiled.Solve(options, progress, cancellationToken);
    }
}
