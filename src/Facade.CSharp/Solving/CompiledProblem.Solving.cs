using Termwise.Models;
using Termwise.Solvers;

namespace Termwise;

public sealed partial class CompiledProblem
{
    private FlatProblem Flat => field ??= new(instance);

    /// <summary>
    /// Solves from the current start with the current data. A solver that does not converge returns a status.
    /// Only the first solve by each solver compiles anything.
    /// </summary>
    /// <param name="options">The solver and its limits.</param>
    /// <param name="progress">Told of the start and of every iteration, on the solving thread.</param>
    /// <param name="cancellationToken">Ends the solve with the best point so far, and no exception.</param>
    /// <exception cref="TermwiseException">
    /// The solver cannot take this problem, its library is missing, or there is not enough memory.
    /// </exception>
    public Solution Solve(
        SolveOptions? options = null,
        IProgress<SolveProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        options ??= new();
        var request = new Request((Method)options.Solver, options.Tolerance, options.MaxIterations, threads)
        {
            TimeLimit = options.TimeLimit,
            WarmStart = options.WarmStart is { } earlier ? WarmStartFrom(earlier) : null,
            IpoptOptions = options.IpoptOptions,
            CustomSolver = options.CustomSolver is { } solver ? PublicEvaluator.Serving(solver) : null,
            Ranks = options.Mpi?.Ranks,
            Observer = progress is null ? null : state => progress.Report(SolveProgress.From(state)),
            Cancellation = cancellationToken,
        };
        using var turn = Gate.Enter();
        return new(Boundary.Guard(() => SolveRun.Solve(Flat, request)), dataWarnings);
    }

    private WarmStart WarmStartFrom(Solution earlier) => new(
        Symbols.Variables
            .Where(leaf => earlier.Variables.ContainsKey(Symbol.name(leaf)))
            .ToDictionary(leaf => leaf, leaf => Inputs.Fit(leaf, earlier[Symbol.name(leaf)]).ToTensor()),
        earlier.Multipliers.ToDictionary(each => each.Key, each => each.Value.ToTensor()));
}
