using Termwise.Solvers;

namespace Termwise;

/// <summary>Picks a solver by the problem's structure, or refuses one that cannot honour it.</summary>
internal static class SolverChoice
{
    public static Solver For(CompiledProblem problem, SolveOptions options, Solvers.Box box)
    {
        var solver = (options.Solver, options.CustomSolver) switch
        {
            (Solver.Auto, null) => Pick(problem, options, box),
            (Solver.Auto or Solver.Custom, not null) => Solver.Custom,
            (Solver.Custom, null) => throw new TermwiseException("the solver 'custom' needs SolveOptions.CustomSolver"),
            (_, not null) => throw new TermwiseException("give a built-in solver or a custom one, not both"),
            var (given, _) when Enum.IsDefined(given) => given,
            var (given, _) => throw new TermwiseException($"there is no solver {given}"),
        };
        return Objection(solver, problem, options, box) is { } objection ? throw objection : solver;
    }

    private static Solver Pick(CompiledProblem problem, SolveOptions options, Solvers.Box box) =>
        options.Mpi is not null ? Solver.Lbfgsb
        : options.IpoptOptions.Count > 0 ? Solver.Ipopt
        : problem.Formulation.Constraints.Length > 0 ? Solver.AugmentedLagrangian
        : IsSmallFit(problem, box.Size) ? Solver.LeastSquares
        : box.IsOpen ? Solver.Lbfgs
        : Solver.Lbfgsb;

    /// <summary>Small enough to factor, and not so wide that L-BFGS would be done long before.</summary>
    private static bool IsSmallFit(CompiledProblem problem, int size) =>
        LevenbergMarquardt.IsSmall(size, size)
        && problem.Fit.Objection() is null
        && LevenbergMarquardt.IsSmall(problem.Fit.Residuals.Count, size)
        && (size <= 20 || (double)problem.Fit.Residuals.Count * size * size <= 2e7);

    private static TermwiseException? Objection(
        Solver solver, CompiledProblem problem, SolveOptions options, Solvers.Box box)
    {
        var isDescent = solver is Solver.GradientDescent or Solver.Lbfgs or Solver.Lbfgsb;
        var takesOnlyBounds = isDescent || solver == Solver.LeastSquares || options.Mpi is not null;
        if (takesOnlyBounds && problem.Formulation.Constraints is [var general, ..])
        {
            return general.Place.Complain(options.Mpi is not null
                ? $"under MPI only bounds can be honoured, and '{general.Name}' is a general constraint"
                : $"the solver '{Name(solver)}' cannot honour the general constraint '{general.Name}'; "
                    + "use 'augmented-lagrangian' or 'ipopt'");
        }

        return solver switch
        {
            _ when options.Mpi is not null && !isDescent =>
                new($"the solver '{Name(solver)}' cannot run under MPI; use 'lbfgsb', 'lbfgs' or 'gradient-descent'"),
            not Solver.Ipopt when options.IpoptOptions.Count > 0 =>
                new($"the solver '{Name(solver)}' takes no options of Ipopt's"),
            Solver.Lbfgs when !box.IsOpen =>
                problem.Formulation.Bounds[0].Place.Complain("the solver 'lbfgs' cannot honour bounds; use 'lbfgsb'"),
            Solver.LeastSquares when problem.Fit.Objection() is { } objection =>
                new($"the solver 'least-squares' needs a sum of squares to minimise, but {objection}"),
            _ => null,
        };
    }

    private static string Name(Solver solver) =>
        System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(solver.ToString());
}
