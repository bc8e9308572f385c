using Termwise.Models;

namespace Termwise.Solvers;

/// <summary>Picks a solver by the problem's structure, or refuses one that cannot honour it.</summary>
internal static class SolverChoice
{
    public static Method For(FlatProblem problem, Request request)
    {
        var method = (request.Method, request.CustomSolver) switch
        {
            (Method.Auto, null) => Pick(problem, request),
            (Method.Auto or Method.Custom, not null) => Method.Custom,
            (Method.Custom, null) => throw new SolverException("the solver 'custom' needs SolveOptions.CustomSolver"),
            (_, not null) => throw new SolverException("give a built-in solver or a custom one, not both"),
            var (given, _) when Enum.IsDefined(given) => given,
            var (given, _) => throw new SolverException($"there is no solver {given}"),
        };
        return Objection(method, problem, request) is { } objection ? throw objection : method;
    }

    /// <summary>The solver that asks nothing of the objective's structure.</summary>
    public static Method Plain(FlatProblem problem) => problem.IsOpen ? Method.Lbfgs : Method.Lbfgsb;

    private static Method Pick(FlatProblem problem, Request request) =>
        request.Ranks is not null ? Method.Lbfgsb
        : request.IpoptOptions.Count > 0 ? Method.Ipopt
        : problem.Model.Constraints.Length > 0 ? Method.AugmentedLagrangian
        : IsSmallFit(problem, problem.Model.Layout.Length) ? Method.LeastSquares
        : Plain(problem);

    /// <summary>Small enough to factor, and not so wide that L-BFGS would be done long before.</summary>
    private static bool IsSmallFit(FlatProblem problem, int size) =>
        LevenbergMarquardt.IsSmall(size, size)
        && Fit.objection(problem.Instance) is null
        && LevenbergMarquardt.IsSmall(problem.Residuals.Count, size)
        && (size <= 20 || (double)problem.Residuals.Count * size * size <= 2e7);

    private static Exception? Objection(Method method, FlatProblem problem, Request request)
    {
        var isDescent = method is Method.GradientDescent or Method.Lbfgs or Method.Lbfgsb;
        var takesOnlyBounds = isDescent || method == Method.LeastSquares || request.Ranks is not null;
        if (takesOnlyBounds && problem.Model.Constraints is [var general, ..])
        {
            return Complaint.at(general.Place, request.Ranks is not null
                ? $"under MPI only bounds can be honoured, and '{general.Name.Value}' is a general constraint"
                : $"{Named(method)} cannot honour the general constraint '{general.Name.Value}'; "
                    + "use 'augmented-lagrangian' or 'ipopt'");
        }

        return method switch
        {
            _ when request.Ranks is not null && !isDescent =>
                new SolverException(
                    $"{Named(method)} cannot run under MPI; use 'lbfgsb', 'lbfgs' or 'gradient-descent'"),
            not Method.Ipopt when request.IpoptOptions.Count > 0 =>
                new SolverException($"{Named(method)} takes no options of Ipopt's"),
            Method.Ipopt when request.IpoptOptions.GetValueOrDefault("hessian_approximation") == "exact"
                && Array.Find(problem.Model.Symbols.Externals, node => !node.IsFixed) is { } external =>
                new SolverException(
                    $"the external function '{Symbol.name(external)}' has no second derivative for an exact Hessian"),
            Method.Lbfgs when !problem.IsOpen =>
                Complaint.at(problem.Model.Bounds[0].Place, $"{Named(method)} cannot honour bounds; use 'lbfgsb'"),
            Method.LeastSquares when Fit.objection(problem.Instance) is { Value: var objection } =>
                new SolverException($"{Named(method)} needs a sum of squares to minimise, but {objection}"),
            _ => null,
        };
    }

    private static string Named(Method method) => $"the solver '{Spelling.Of(method)}'";
}
