namespace Termwise.Api.Tests;

/// <summary>Problems that are written out element by element, and run as loops.</summary>
public sealed class RolledTests
{
    private const int Count = 100;

    private static string Lines(Func<int, string> line) => string.Join('\n', Enumerable.Range(0, Count).Select(line));

    [SkippableTheory]
    [InlineData(Solver.AugmentedLagrangian)]
    [InlineData(Solver.Ipopt)]
    public void Constraints_keep_their_names_and_multipliers(Solver solver)
    {
        Installed.Require(solver);
        var problem = Problem.Parse($"variable x: real[{Count}]\nvariable y: real[{Count}]\n"
            + "minimize norm2sq(x - 3) + norm2sq(y + 3)\n"
            + Lines(k => $"subject to cap{k}: 2 * x[{k}] <= {k % 5}\n"
                + $"subject to floor{k}: y[{k * 7 % Count}] >= -{k % 3}"));
        var solution = problem.Solve(new() { Solver = solver, Tolerance = 1e-9 });
        Assert.Equal(SolveStatus.Converged, solution.Status);
        for (var k = 0; k < Count; k++)
        {
            Expect.Close(k % 5 / 2.0 - 3, solution.Multipliers[$"cap{k}"], 1e-5);
            Expect.Close(2 * (3 - k % 3), solution.Multipliers[$"floor{k}"], 1e-5);
        }
    }

    [Fact]
    public void A_solver_of_ones_own_sees_the_rows_in_their_order()
    {
        var problem = Problem.Parse($"variable x: real[{Count}] = range({Count})\nminimize norm2sq(x)\n"
            + Lines(k => $"subject to x[{k}]^2 <= 1\nsubject to x[{k}] * [1, -2] <= 1"));
        var reader = new RowReader();
        problem.Solve(new() { CustomSolver = reader });
        Assert.Equal(Enumerable.Range(0, Count).SelectMany(k => new double[] { k * k, k, -2 * k }), reader.Rows);
    }

    [Fact]
    public void The_constraint_that_is_not_finite_is_named()
    {
        var problem = Problem.Parse($"variable x: real[{Count}] = 1\nminimize norm2sq(x)\n"
            + Lines(k => $"subject to c{k}: log(x[{k}] + {(k == 71 ? -5 : k + 2)}) <= 9"));
        var message = problem.Solve().Message;
        Assert.Contains("'c71'", message, StringComparison.Ordinal);
        Assert.Contains("x[71]", message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_running_total_of_squares_is_a_fit()
    {
        var (a, b) = (Expr.Variable("a"), Expr.Variable("b"));
        Expr total = 0;
        for (var k = 0; k < 5 * Count; k++)
        {
            total += (1 + k % 4) * (a * (b * (k / 500.0)).Exp() - 2 * Math.Exp(-k / 1000.0)).Pow(2);
        }

        var solution = Problem.Minimize(total).Solve();
        Assert.Equal((SolveStatus.Converged, Solver.LeastSquares), (solution.Status, solution.Solver));
        Expect.Close(2, solution["a"], 1e-6);
        Expect.Close(-0.5, solution["b"], 1e-6);
    }

    [Fact]
    public void Expressions_that_are_compiled_together_keep_their_shapes()
    {
        var x = Expr.Variable("x");
        using var compiled = Expr.Compile(Enumerable.Range(0, Count).Select(k => (x + k).Sin()));
        compiled.Set(x, 0.5);
        Assert.All(compiled.Evaluate(), (value, k) => Expect.Close(Math.Sin(0.5 + k), value));
    }

    private sealed class RowReader : ISolver
    {
        public double[] Rows { get; } = new double[3 * Count];

        public SolveStatus Minimize(IEvaluator evaluator, Span<double> point, Span<double> multipliers)
        {
            evaluator.EvaluateConstraints(point, Rows);
            return SolveStatus.Failed;
        }
    }
}
