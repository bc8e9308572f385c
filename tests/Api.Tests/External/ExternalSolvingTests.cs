using static Termwise.Api.Tests.Decay;

namespace Termwise.Api.Tests;

public sealed class ExternalSolvingTests
{
    private static readonly Solver[] BuiltIn =
        [Solver.Lbfgs, Solver.Lbfgsb, Solver.LeastSquares, Solver.AugmentedLagrangian, Solver.Ipopt];

    private static readonly string[] Derivatives = ["none", "jacobian", "product"];

    private readonly Decay decay = new();

    public static TheoryData<Solver> Solvers => [.. BuiltIn];

    public static TheoryData<Solver, string, Backend> Ways
    {
        get
        {
            var ways = new TheoryData<Solver, string, Backend>();
            foreach (var solver in BuiltIn)
            {
                Array.ForEach(Derivatives, derivative => ways.Add(solver, derivative, Backend.Jit));
                ways.Add(solver, "none", Backend.Interpreter);
            }

            return ways;
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Ways))]
    public void Every_solver_finds_the_formulas_answer_with_one_call_a_point(
        Solver solver, string derivative, Backend backend)
    {
        Installed.Require(solver);
        using var compiled = Fit(decay.Output(derivative)).Compile(new() { Backend = backend });
        var (found, wanted) = (compiled.Solve(new() { Solver = solver }), Fit(Formula).Solve());
        Assert.True(found.Status == SolveStatus.Converged, found.Message);
        Expect.Close(wanted[P], found[P], 1e-6);
        Assert.Equal(decay.Calls.Distinct(), decay.Calls);
        Assert.Equal(decay.JacobianCalls.Distinct(), decay.JacobianCalls);
        Assert.Equal(derivative == "none", decay.Calls.Count > 3 * found.Evaluations);
        if (solver == Solver.LeastSquares)
        {
            Expect.Close(wanted.StandardErrors["p"], found.StandardErrors["p"], 1e-9);
        }
    }

    [SkippableTheory]
    [InlineData(Solver.AugmentedLagrangian, "none")]
    [InlineData(Solver.AugmentedLagrangian, "product")]
    [InlineData(Solver.Ipopt, "none")]
    [InlineData(Solver.Ipopt, "jacobian")]
    [InlineData(Solver.Ipopt, "product")]
    public void Constraints_share_the_objectives_call(Solver solver, string derivative)
    {
        Installed.Require(solver);
        Solution Solve(Expr output) => Fit(output)
            .SubjectTo((output[0] <= 2.2).Named("peak"), output[^1].EqualTo(0.4).Named("tail"))
            .Solve(new() { Solver = solver });
        var (found, wanted) = (Solve(decay.Output(derivative)), Solve(Formula));
        Assert.True(found.Status == SolveStatus.Converged, found.Message);
        Expect.Close(wanted[P], found[P], 1e-5);
        Expect.Close(wanted.Multipliers["peak"], found.Multipliers["peak"], 1e-4);
        Assert.Equal(decay.Calls.Distinct(), decay.Calls);
    }

    [SkippableTheory]
    [InlineData(Solver.GradientDescent)]
    [InlineData(Solver.Lbfgsb)]
    [InlineData(Solver.LeastSquares)]
    [InlineData(Solver.AugmentedLagrangian)]
    [InlineData(Solver.Ipopt)]
    public void No_call_is_outside_the_bounds(Solver solver)
    {
        Installed.Require(solver);
        Solution Solve(Expr output) => Fit(output)
            .SubjectTo(Expr.Constant(new[] { 1, 0.8, -1 }) <= P <= Expr.Constant(new[] { 1.9, 1, 0 }))
            .Solve(new() { Solver = solver });
        var found = Solve(decay.Output());
        Assert.True(found.Status == SolveStatus.Converged, found.Message);
        Expect.Close(Solve(Formula)[P], found[P], 1e-6);
        Assert.All(decay.Calls, p => Assert.True(p is ( >= 1 and <= 1.9, >= 0.8 and <= 1, >= -1 and <= 0), $"{p}"));
    }

    [SkippableTheory]
    [MemberData(nameof(Solvers))]
    public void An_exception_reaches_the_caller_and_the_problem_can_be_solved_again(Solver solver)
    {
        Installed.Require(solver);
        using var compiled = Fit(decay.Output()).Compile();
        var options = new SolveOptions { Solver = solver };
        var wanted = compiled.Solve(options);
        var (calls, failure) = (decay.Calls.Count, new FormatException("mine"));
        foreach (var failing in new[] { 0, 3, calls / 2, calls - 1 })
        {
            decay.Calls.Clear();
            decay.OnCall = () => _ = decay.Calls.Count == failing ? throw failure : 0;
            Assert.Same(failure, Assert.Throws<FormatException>(() => compiled.Solve(options)));
        }

        decay.OnCall = null;
        Assert.Equal(wanted[P].ToArray(), compiled.Solve(options)[P].ToArray());
    }

    [Fact]
    public void A_cancellation_that_the_code_throws_is_its_own()
    {
        using var source = new CancellationTokenSource();
        decay.OnCall = () =>
        {
            source.Cancel();
            source.Token.ThrowIfCancellationRequested();
        };
        Assert.Throws<OperationCanceledException>(() => Fit(decay.Output()).Solve(cancellationToken: source.Token));
    }

    [SkippableTheory]
    [MemberData(nameof(Solvers))]
    public void Solvers_back_off_from_NaN(Solver solver)
    {
        Installed.Require(solver);
        var (x, failures) = (Expr.Variable("x"), 0);
        var log = Expr.External("log", [], [x], (inputs, result) =>
        {
            result[0] = Math.Log(inputs[0][0] - 8);
            failures += double.IsNaN(result[0]) ? 1 : 0;
        });
        var found = Problem.Minimize((log + 3).Pow(2)).With(x, 10).Solve(new() { Solver = solver });
        Assert.True(found.Status == SolveStatus.Converged, found.Message);
        Expect.Close(8 + Math.Exp(-3), found[x], 1e-7);
        Assert.NotEqual(0, failures);
    }

    [SkippableTheory]
    [MemberData(nameof(Solvers))]
    public void Noisy_code_is_fitted_as_closely_as_it_can_be_and_the_solve_ends(Solver solver)
    {
        Installed.Require(solver);
        var output = Expr.External("noisy", [20], [P], (inputs, result) =>
        {
            var noise = new Random(inputs[0].Aggregate(0, (seed, x) => 31 * seed + x.GetHashCode()));
            Values(inputs[0]).Select(value => value + 1e-11 * noise.NextDouble()).ToArray().CopyTo(result, 0);
        });
        var found = Fit(output).Solve(new() { Solver = solver, MaxIterations = 2000 });
        Assert.True(found.Status == SolveStatus.Converged, found.Message);
        Expect.Close(Fit(Formula).Solve()[P], found[P], 1e-6);
    }

    [Fact]
    public void NaN_at_the_start_is_named_and_costs_one_call()
    {
        var calls = 0;
        var broken = Expr.External("broken", [], [P], (_, result) => (result[0], calls) = (double.NaN, calls + 1));
        Assert.Contains("broken(p) is NaN", Problem.Minimize(broken).Solve().Message, StringComparison.Ordinal);
        Assert.Equal(1, calls);
    }

    [Fact]
    public void A_users_solver_gets_first_derivatives_from_one_call_and_no_second()
    {
        var output = decay.Output("jacobian");
        Fit(output).SubjectTo(output[0] <= 2).Solve(new() { CustomSolver = new Inspector() });
        Assert.Single(decay.Calls, (1.0, 1.0, 0.0));
        Assert.Single(decay.JacobianCalls, (1.0, 1.0, 0.0));
    }

    [Fact]
    public void An_exact_Hessian_is_refused_by_name() => Expect.Refusal(
        "'decay' has no second derivative",
        () => Fit(decay.Output())
            .Solve(new() { IpoptOptions = new Dictionary<string, string> { ["hessian_approximation"] = "exact" } }));

    private sealed class Inspector : ISolver
    {
        public SolveStatus Minimize(IEvaluator evaluator, Span<double> point, Span<double> multipliers)
        {
            double[] x = [.. point], row = new double[1], column = new double[3];
            evaluator.Evaluate(x, column);
            evaluator.EvaluateConstraints(x, row);
            Assert.Equal([1], row);
            evaluator.MultiplyJacobian(x, [1, 2, 3], row);
            Assert.Equal([4], row);
            evaluator.MultiplyJacobianTranspose(x, [2], column);
            Assert.Equal([2, 0, 2], column);
            Expect.Refusal("'decay' has no second derivative", () =>
            {
                evaluator.MultiplyHessian(x, [1], [1, 0, 0], column);
                return column;
            });
            return SolveStatus.Failed;
        }
    }
}
