namespace Termwise.Api.Tests;

/// <summary>What every solver promises.</summary>
public sealed class SolveTests
{
    private static readonly Expr X = Expr.Variable("x"), Y = Expr.Variable("y"), A = Expr.Parameter("a");

    private static readonly Problem Rosenbrock =
        Problem.Minimize(100 * (Y - X.Pow(2)).Pow(2) + (A - X).Pow(2)).With(X, -1.2).With(Y, 1).With(A, 1);

    public static TheoryData<Solver> All => [Solver.GradientDescent, Solver.Lbfgs, .. WithBounds];

    public static TheoryData<Solver> Bounded => [Solver.GradientDescent, .. WithBounds];

    private static Solver[] WithBounds =>
        [Solver.Lbfgsb, Solver.LeastSquares, Solver.AugmentedLagrangian, Solver.Ipopt];

    [SkippableTheory]
    [MemberData(nameof(All))]
    public void Progress_starts_at_the_start_and_counts_every_iteration(Solver solver)
    {
        var seen = new List<SolveProgress>();
        var solution = Rosenbrock.Solve(With(solver), new Listener(seen.Add));
        Assert.Equal((SolveStatus.Converged, solver), (solution.Status, solution.Solver));
        Assert.Equal(1, solution[X].ToScalar(), 1e-3);
        Assert.Equal(24.2, seen[0].Objective, 1e-12);
        Assert.Equal(Enumerable.Range(0, solution.Iterations + 1), seen.Select(step => step.Iteration));
        Assert.Equal(seen, solution.History);
    }

    [SkippableTheory]
    [MemberData(nameof(All))]
    public void Cancelling_returns_the_best_point_so_far(Solver solver)
    {
        using var source = new CancellationTokenSource();
        var listener = new Listener(step =>
        {
            if (step.Iteration == 3)
            {
                source.Cancel();
            }
        });
        var solution = Rosenbrock.Solve(With(solver), listener, source.Token);
        Assert.Equal((SolveStatus.Cancelled, 3), (solution.Status, solution.Iterations));
        Assert.InRange(solution.Objective, 0, solution.History.Min(step => step.Objective));
        Assert.Equal(
            Rosenbrock.Objective.Evaluate((X, solution[X]), (Y, solution[Y]), (A, 1)).ToScalar(),
            solution.Objective,
            1e-12);
    }

    [SkippableTheory]
    [MemberData(nameof(All))]
    public void Limits_of_iterations_and_of_time_are_kept(Solver solver)
    {
        var counted = Rosenbrock.Solve(With(solver) with { MaxIterations = 2 });
        Assert.Equal((SolveStatus.IterationLimit, 2), (counted.Status, counted.Iterations));
        var timed = Rosenbrock.Solve(With(solver) with { TimeLimit = TimeSpan.Zero });
        Assert.Equal((SolveStatus.IterationLimit, 0), (timed.Status, timed.Iterations));
        Assert.Contains("time limit", timed.Message, StringComparison.Ordinal);
    }

    [SkippableTheory]
    [MemberData(nameof(All))]
    public void An_exception_from_the_listener_reaches_the_caller(Solver solver)
    {
        var (options, listener) = (With(solver), new Listener(step => Assert.True(step.Iteration < 2)));
        Assert.Throws<Xunit.Sdk.TrueException>(() => Rosenbrock.Solve(options, listener));
        Assert.Equal(SolveStatus.Converged, Rosenbrock.Solve(options).Status);
    }

    [SkippableTheory]
    [MemberData(nameof(Bounded))]
    public void New_data_moves_the_bounds_and_a_warm_start_saves_iterations(Solver solver)
    {
        using var compiled = Rosenbrock.SubjectTo((X <= A / 2).Named("cap")).Compile();
        var first = compiled.Solve(With(solver));
        compiled.Set(A, 1.01);
        var (cold, warm) = (compiled.Solve(With(solver)), compiled.Solve(With(solver) with { WarmStart = first }));
        Expect.Close(0.505, cold[X], 1e-6);
        Expect.Close(0.505, warm[X], 1e-6);
        Expect.Close(-1.01, warm.Multipliers["cap"], 1e-3);
        Assert.InRange(warm.Iterations, 1, cold.Iterations - 1);
    }

    [SkippableTheory]
    [MemberData(nameof(Bounded))]
    public void Fixed_variables_stay_and_the_start_is_brought_inside(Solver solver)
    {
        var solution = Rosenbrock.SubjectTo(X.EqualTo(2), 3 <= Y <= 3).Solve(With(solver));
        Assert.Equal((SolveStatus.Converged, 101), (solution.Status, solution.Objective));
    }

    [SkippableTheory]
    [MemberData(nameof(All))]
    public void A_start_that_is_not_finite_names_the_subexpression(Solver solver)
    {
        var value = Problem.Minimize((1 + (X - 3).Log()).Pow(2) + Y.Pow(2)).Solve(With(solver));
        Assert.Equal(SolveStatus.Failed, value.Status);
        Assert.Equal("the objective is not finite at the start: log(x - 3) is NaN", value.Message);
        var slope = Problem.Minimize((X.Sqrt() - 1).Pow(2)).Solve(With(solver));
        Assert.Equal(SolveStatus.Failed, slope.Status);
        Assert.StartsWith(
            "the gradient of the objective is not finite at the start", slope.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Kinks_in_more_variables_than_a_matrix_is_first_kept_for()
    {
        var (x, targets) = (Expr.Variable("x", 70), Enumerable.Range(0, 70).Select(k => 2 * Math.Sin(k)).ToArray());
        var solution = Problem.Minimize((x - Expr.Constant(targets)).Norm2Sq() + x.Norm1()).Solve();
        Assert.Equal(SolveStatus.Converged, solution.Status);
        Expect.Close(targets.Select(t => t - Math.Clamp(t, -0.5, 0.5)).ToArray(), solution[x], 1e-4);
    }

    [Theory]
    [InlineData("minimize x")]
    [InlineData("maximize exp(x) - y^2")]
    [InlineData("minimize y^2 - x^3\nsubject to x >= 1")]
    [InlineData("maximize log(x)\nsubject to x >= 1")]
    [InlineData("minimize log(x)\nsubject to x >= 0")]
    [InlineData("minimize (y - 1)^2 - x")]
    [InlineData("maximize x + y\nsubject to x - y == 1")]
    [InlineData("maximize x\nsubject to y^2 <= 1")]
    [InlineData("maximize x * y\nsubject to x + y >= 2")]
    [InlineData("maximize x + 2*y\nsubject to y - x <= 1\nsubject to x - 3*y <= 2\nsubject to y >= 0")]
    public void Unbounded(string model) =>
        Assert.Equal(
            SolveStatus.Unbounded,
            Problem.Parse("variable x: real = 2\nvariable y: real = 3\n" + model).Solve().Status);

    [Theory]
    [InlineData("minimize norm2sq(x - 1)", Solver.LeastSquares)]
    [InlineData("maximize 3 - norm2sq(x - 1)\nsubject to x <= 0", Solver.LeastSquares)]
    [InlineData("minimize norm2sq(x - 1) + norm2sq(big)", Solver.Lbfgs)]
    [InlineData("minimize 2 * norm2sq(x - 1) + w * norm2sq(x)", Solver.Lbfgs)]
    [InlineData("minimize sum(cosh(x))\nsubject to x >= 1", Solver.Lbfgsb)]
    [InlineData("minimize norm2sq(x)\nsubject to sum(x) >= 1", Solver.AugmentedLagrangian)]
    public void Auto_picks_by_structure(string model, Solver expected)
    {
        var big = model.Contains("big", StringComparison.Ordinal) ? "variable big: real[1000]\n" : "";
        var solution = Problem.Parse($"variable x: real[3]\nparameter w: real = -1\n{big}{model}").Solve();
        Assert.Equal((SolveStatus.Converged, expected), (solution.Status, solution.Solver));
    }

    [Fact]
    public void A_solver_refuses_what_it_cannot_honour()
    {
        Expect.Refusal("'lbfgs' cannot honour bounds", () => Rosenbrock.SubjectTo(X >= 0).Solve(With(Solver.Lbfgs)));
        foreach (var solver in new[] { Solver.GradientDescent, Solver.Lbfgs, Solver.Lbfgsb, Solver.LeastSquares })
        {
            Expect.Refusal(
                "general constraint 'sum'", () => Rosenbrock.SubjectTo((X + Y >= 0).Named("sum")).Solve(With(solver)));
        }

        Expect.Refusal(
            "cosh(x) is not a square", () => Problem.Minimize(X.Cosh() + Y * Y).Solve(With(Solver.LeastSquares)));
        Expect.Refusal("tolerance", () => new SolveOptions { Tolerance = double.NaN });
        Expect.Refusal("no variable 'z'", () => Rosenbrock.Solve()["z"]);
    }

    private static SolveOptions With(Solver solver)
    {
        Installed.Require(solver);
        return new() { Solver = solver };
    }

    private sealed class Listener(Action<SolveProgress> heard) : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => heard(value);
    }
}
