using System.Globalization;

namespace Termwise.Api.Tests;

public sealed class FitTests
{
    /// <summary>The data are the model's own values, so the optimum is known whatever the start.</summary>
    [Theory]
    [InlineData("b[0] * (1 - exp(-b[1] * t))", 1, 10, "[213.8, 0.547]", "[1, 1]")]
    [InlineData("b[0] * (1 - exp(-b[1] * t))", 77, 760, "[238.9, 5.5e-4]", "[500, 1e-4]")]
    [InlineData("b[0] * exp(b[1] / (t + b[2]))", 50, 125, "[0.0056, 6181, 345]", "[2, 4e5, 25000]")]
    [InlineData(
        "b[0] + b[1] * exp(-b[3] * t) + b[2] * exp(-b[4] * t)", 0, 320,
        "[0.375, 1.94, -1.46, 0.0129, 0.0221]", "[0.5, 1.5, -1, 0.01, 0.02]")]
    [InlineData(
        "b[0] * (t^2 + t * b[1]) / (t^2 + t * b[2] + b[3])", 0.06, 4,
        "[0.193, 0.191, 0.123, 0.136]", "[25, 39, 41.5, 39]")]
    [InlineData("b[0] / (1 + exp(b[1] - b[2] * t))^(1 / b[3])", 1, 15, "[699.6, 5.28, 0.76, 1.28]", "[100, 10, 1, 1]")]
    [InlineData("b[0] * (b[1] + t)^(-1 / b[2])", 7, 12, "[-2523, 46.7, 0.932]", "[-2000, 50, 0.8]")]
    [InlineData("b[0] * t / (b[1] + t)", 1e-7, 1e-5, "[3e8, 2e-6]", "[1e7, 1e-6]")]
    [InlineData("b[0] * exp(-b[1] / (8.314 * t))", 300, 400, "[1e13, 9e4]", "[1e10, 7e4]")]
    [InlineData("b[0] * exp(-b[1] * t) * cos(b[2] * t + b[3])", 0, 10, "[2, 0.3, 3, 0.5]", "[1, 0.1, 2.8, 0]")]
    [InlineData("b[0] + b[1] * t + b[2] * t^2 + b[3] * t^3", 1950, 2020, "[4e3, -6, 3e-3, -5e-7]", "[0, 0, 0, 0]")]
    [InlineData("b[0] * t^b[1]", 0, 5, "[0.77, 3.86]", "[0, 1]")]
    public void A_curve_is_recovered(string curve, double first, double last, string truth, string start)
    {
        var size = truth.Split(',').Length;
        var times = Enumerable.Range(0, 25).Select(
            k => (first + (last - first) * k / 24).ToString(CultureInfo.InvariantCulture));
        var problem = Problem.Parse($"""
            variable b: real[{size}] = {start}
            parameter truth: real[{size}] = {truth}
            parameter t: real[25] = [{string.Join(", ", times)}]
            def curve(b) = {curve}
            minimize norm2sq(curve(b) - curve(truth))
            """);
        var solution = problem.Solve();
        Assert.Equal((SolveStatus.Converged, Solver.LeastSquares), (solution.Status, solution.Solver));
        var expected = truth.Trim('[', ']').Split(',').Select(text => double.Parse(text, CultureInfo.InvariantCulture));
        Assert.Equal(expected, solution["b"].ToArray(), (a, b) => Math.Abs(a / b - 1) < 1e-5);
    }

    [Fact]
    public void A_line_has_the_textbook_standard_errors()
    {
        double[] t = [1, 2, 3, 4, 5, 6], y = [2.1, 3.9, 6.2, 7.8, 10.3, 11.7];
        var (slope, offset) = (Expr.Variable("slope"), Expr.Variable("offset"));
        var solution =
            Problem.Minimize(0.5 * (slope * Expr.Constant(t) + offset - Expr.Constant(y)).Norm2Sq() + 7).Solve();
        var (variance, spread) = (2 * (solution.Objective - 7) / 4, 17.5);
        Expect.Close(t.Zip(y, (a, b) => (a - 3.5) * b).Sum() / spread, solution[slope], 1e-10);
        Expect.Close(Math.Sqrt(variance / spread), solution.StandardErrors["slope"], 1e-10);
        Expect.Close(Math.Sqrt(variance * (1.0 / 6 + 3.5 * 3.5 / spread)), solution.StandardErrors["offset"], 1e-10);
    }

    [Fact]
    public void Standard_errors_say_what_is_held_and_what_is_not_determined()
    {
        var solution = Problem.Parse("""
            variable b: real[4] = 1
            let t = [0, 1, 2, 3, 4, 5]
            minimize norm2sq(b[0] + b[1] + b[2] * t + b[3] * t^2 - [1, 3, 4, 6, 7, 7])
            subject to b >= [-inf, -inf, -inf, 0]
            """).Solve();
        var errors = solution.StandardErrors["b"];
        Assert.Equal(0, solution["b"][3]);
        Assert.Equal((double.PositiveInfinity, double.PositiveInfinity, double.NaN), (errors[0], errors[1], errors[3]));
        Assert.Equal(Math.Sqrt(solution.Objective / 4 / 17.5), errors[2], 1e-9);
    }

    [Theory]
    [InlineData(12)]
    [InlineData(400)]
    public void Within_bounds_it_agrees_with_Lbfgsb_with_and_without_a_matrix(int size)
    {
        var x = Expr.Variable("x", size);
        var y = Expr.Constant(Enumerable.Range(0, size).Select(k => 2 * Math.Sin(k * 0.7)).ToArray());
        var problem = Problem.Minimize((x.Sinh() + 0.8 * x.Rotate(1) - y).Norm2Sq() + (x[1..] - x[..^1]).Norm2Sq())
            .SubjectTo(-0.3 <= x <= 0.8);
        var (fit, descent) =
            (problem.Solve(new() { Solver = Solver.LeastSquares }), problem.Solve(new() { Solver = Solver.Lbfgsb }));
        Assert.Equal((SolveStatus.Converged, size == 12), (fit.Status, fit.StandardErrors.Count == 1));
        Expect.Close(descent[x], fit[x], 1e-4);
    }
}
