using System.Numerics;

namespace Termwise.Api.Tests;

public sealed class ConstraintTests
{
    private const string Plane = "variable x: real = 0.3\nvariable y: real = 0.2\n";

    public static TheoryData<Solver> Solvers => [Solver.AugmentedLagrangian, Solver.Ipopt];

    /// <summary>
    /// The slopes are taken from solves at nearby right sides, so the signs are the contract's by construction.
    /// </summary>
    [SkippableTheory]
    [MemberData(nameof(Solvers))]
    public void A_multiplier_is_the_slope_of_the_optimum_by_the_right_side(Solver solver)
    {
        string[] constraints =
        [
            "x + y == b", "x * y >= b", "x - y <= b - 4", "b <= x + 2*y <= 9", "-9 <= y - x <= -b", "x <= y + -b",
            "x >= b", "y <= -b", "x == b", "x^2 <= y + 9 + b",
        ];
        foreach (var objective in new[] { "minimize cosh(x) + y^2 + 1", "maximize 2 - cosh(x) - y^2" })
        {
            foreach (var constraint in constraints)
            {
                using var compiled =
                    Problem.Parse($"{Plane}parameter b: real = 1\n{objective}\nsubject to c: {constraint}").Compile();
                var (below, middle, above) = (At(1 - 1e-4), At(1), At(1 + 1e-4));
                var sign = constraint.Contains("-b", StringComparison.Ordinal) ? -1 : 1;
                Expect.Close(sign * (above.Objective - below.Objective) / 2e-4, middle.Multipliers["c"], 1e-4);

                Solution At(double b)
                {
                    compiled.Set("b", b);
                    return Converged(compiled.Solve(With(solver) with { Tolerance = 1e-10 }));
                }
            }
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Solvers))]
    public void Arrays_complex_values_and_infinite_limits(Solver solver)
    {
        var solution = Converged(Problem.Parse("""
            variable x: real[2, 2]
            variable z: complex
            minimize norm2sq(x - 3) + abs2(z)
            subject to caps: 2 * x <= [[2, inf], [4, 8]]
            subject to turn: 1i * z == 1 + 2i
            subject to sum(x) >= 0
            """).Solve(With(solver)));
        Expect.Close(new double[,] { { 1, 3 }, { 2, 3 } }, solution["x"], 1e-5);
        Expect.Close(new double[,] { { -2, 0 }, { -1, 0 } }, solution.Multipliers["caps"], 1e-4);
        Expect.Close(new Complex(2, 4), solution.Multipliers["turn"], 1e-4);
        Expect.Close(0, solution.Multipliers["constraint1"], 1e-5);
        Assert.InRange(solution.Violation, 0, 1e-6);
    }

    [SkippableTheory]
    [MemberData(nameof(Solvers))]
    public void Thousands_of_constraints_and_one_dense_row(Solver solver)
    {
        var (x, y) = (Expr.Variable("x", 1500), Expr.Variable("y", 1500));
        var problem =
            Problem.Maximize((3 * x + 4 * y).Sum()).SubjectTo((x * x + y * y <= 1).Named("disc"), x.Sum() <= 420);
        var solution = Converged(problem.Solve(With(solver)));
        Assert.Equal(1500 * (3 * 0.28 + 4 * 0.96), solution.Objective, 0.02);
        Assert.Equal(2 / 0.96, solution.Multipliers["disc"][17], 1e-3);
    }

    [SkippableTheory]
    [MemberData(nameof(Solvers))]
    public void Infeasible_is_said_of_what_is_and_only_of_that(Solver solver)
    {
        string[] models =
        [
            "minimize x + y\nsubject to x^2 + y^2 <= 1\nsubject to x + y >= 3",
            "minimize x^2\nsubject to x + y == 1\nsubject to x + y >= 1.001",
            "minimize x\nsubject to x^2 + y^2 == -1",
            "minimize x * y\nsubject to x + y >= 3\nsubject to 0 <= x <= 1\nsubject to 0 <= y <= 1",
            "minimize x^2 + y^2\nsubject to x - x >= 1",
        ];
        foreach (var model in models)
        {
            var solution = Problem.Parse(Plane + model).Solve(With(solver));
            Assert.True(solution.Status == SolveStatus.Infeasible && solution.Violation > 1e-4, $"{model}: {solution}");
            Assert.Contains("is broken by", solution.Message, StringComparison.Ordinal);
        }

        var thin = Problem.Parse(Plane + "minimize x\nsubject to x^2 + y^2 <= 1\nsubject to x + y >= 1.414");
        Assert.Equal(SolveStatus.IterationLimit, thin.Solve(With(solver) with { MaxIterations = 3 }).Status);
        Assert.Equal(0.707 - Math.Sqrt(0.5 - 0.707 * 0.707), Converged(thin.Solve(With(solver))).Objective, 1e-5);
    }

    [SkippableTheory]
    [MemberData(nameof(Solvers))]
    public void A_warm_start_brings_the_multipliers(Solver solver)
    {
        var model = Plane + "parameter b: real = 2\nmaximize x * y - cosh(x)\nsubject to 1 <= x^2 + y^2 <= b";
        using var compiled = Problem.Parse(model).Compile();
        var first = compiled.Solve(With(solver));
        compiled.Set("b", 2.001);
        var cold = Converged(compiled.Solve(With(solver)));
        var warm = Converged(compiled.Solve(With(solver) with { WarmStart = first }));
        var untouched = compiled.Solve(With(solver) with { WarmStart = first, MaxIterations = 0 });
        Assert.Equal(cold.Objective, warm.Objective, 1e-6);
        Assert.InRange(warm.Iterations, 1, cold.Iterations - 1);
        Expect.Close(first.Multipliers["constraint1"], untouched.Multipliers["constraint1"], 1e-4);
    }

    [Fact]
    public void Contradictory_constraints_are_infeasible_even_with_an_unbounded_objective() => Assert.Equal(
        SolveStatus.Infeasible,
        Problem.Parse(Plane + "maximize x\nsubject to x - y >= 1\nsubject to x - y <= 0").Solve().Status);

    [SkippableTheory]
    [MemberData(nameof(Solvers))]
    public void A_constraint_that_is_not_finite_at_the_start_is_named(Solver solver) => Assert.Equal(
        "'c' is not finite at the start: log(x - 1) is NaN",
        Problem.Parse(Plane + "minimize x^2 + y^2\nsubject to c: log(x - 1) >= y").Solve(With(solver)).Message);

    [SkippableFact]
    public void Ipopt_takes_options_and_refuses_wrong_ones()
    {
        var problem = Problem.Parse(Plane + "minimize cosh(x) + y^2\nsubject to x * y >= 1");
        Solution Solve(string name, string value) =>
            problem.Solve(With(Solver.Ipopt) with { IpoptOptions = new Dictionary<string, string> { [name] = value } });

        Assert.Equal(1, Solve("max_iter", "1").Iterations);
        Converged(Solve("max_cpu_time", "100"));
        Assert.Contains(
            "limited-memory",
            Converged(Solve("hessian_approximation", "limited-memory")).Message,
            StringComparison.Ordinal);
        Expect.Refusal("no option 'max_itre'", () => Solve("max_itre", "1"));
        Expect.Refusal("that takes 'sideways'", () => Solve("mu_strategy", "sideways"));
    }

    [SkippableFact]
    public void Ipopt_keeps_no_Hessian_that_is_large_and_dense()
    {
        var x = Expr.Variable("x", 1000);
        var sparse = Converged(Problem.Minimize(x.Cosh().Sum()).SubjectTo(x.Sum() >= 1000).Solve(With(Solver.Ipopt)));
        var dense = Converged(
            Problem.Minimize(x.Exp().Sum().Log() + x.Norm2Sq()).SubjectTo(x.Sum() >= 1000).Solve(With(Solver.Ipopt)));
        Assert.DoesNotContain("limited-memory", sparse.Message, StringComparison.Ordinal);
        Assert.Contains("limited-memory", dense.Message, StringComparison.Ordinal);
        Assert.Equal(1001 + Math.Log(1000), dense.Objective, 1e-3);
    }

    [SkippableFact]
    public void Ipopt_can_be_asked_from_several_threads()
    {
        var (x, options) = (Expr.Variable("x", 20), With(Solver.Ipopt));
        Parallel.For(
            1,
            9,
            k =>
                Assert.Equal(
                    k * k / 20.0,
                    Problem.Minimize(x.Norm2Sq()).SubjectTo(x.Sum() >= k).Solve(options).Objective,
                    1e-6));
    }

    private static Solution Converged(Solution solution)
    {
        Assert.True(solution.Status == SolveStatus.Converged, solution.ToString());
        return solution;
    }

    private static SolveOptions With(Solver solver)
    {
        Installed.Require(solver);
        return new() { Solver = solver };
    }
}
