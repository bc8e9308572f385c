using MathNet.Numerics.LinearAlgebra;

namespace Termwise.Api.Tests;

public sealed class CustomSolverTests
{
    private static readonly Problem OnACircle = Problem.Parse("""
        variable x: real[2] = [0.5, 1]
        maximize dot(x, [3, 4]) - norm2sq(x)
        subject to circle: norm2sq(x) == 1
        """);

    [Fact]
    public void Newtons_method_on_the_optimality_conditions_needs_only_the_evaluator()
    {
        var solution = OnACircle.Solve(new() { CustomSolver = new Newton(steps: 8) });
        Assert.Equal(
            (SolveStatus.Converged, Solver.Custom, 8), (solution.Status, solution.Solver, solution.Iterations));
        Expect.Close(new[] { 0.6, 0.8 }, solution["x"]);
        Expect.Close(4, solution.Objective);
        Expect.Close(1.5, solution.Multipliers["circle"]);
    }

    [Fact]
    public void A_false_claim_to_have_converged_is_not_passed_on() =>
        Assert.Equal(SolveStatus.Failed, OnACircle.Solve(new() { CustomSolver = new Newton(steps: 1) }).Status);

    [Fact]
    public void The_limits_reach_it() => Assert.Equal(
        SolveStatus.IterationLimit, OnACircle.Solve(new() { CustomSolver = new Newton(steps: 8), MaxIterations = 2 })
            .Status);

    /// <summary>For two variables and one equality.</summary>
    private sealed class Newton(int steps) : ISolver
    {
        public SolveStatus Minimize(IEvaluator evaluator, Span<double> point, Span<double> multipliers)
        {
            double[] gradient = new double[2], normal = new double[2], value = new double[1];
            double[] first = new double[3], second = new double[3];
            for (var step = 0; step < steps; step++)
            {
                var objective = evaluator.Evaluate(point, gradient);
                evaluator.EvaluateConstraints(point, value);
                evaluator.MultiplyJacobianTranspose(point, [1], normal);
                foreach (var (column, unit) in new[] { (first, new[] { 1.0, 0 }), (second, [0, 1]) })
                {
                    evaluator.MultiplyHessian(point, multipliers, unit, column.AsSpan(0, 2));
                    evaluator.MultiplyJacobian(point, unit, column.AsSpan(2));
                }

                var gap = value[0] - evaluator.ConstraintUpper[0];
                var answer = Matrix<double>.Build.DenseOfColumnArrays(first, second, [.. normal, 0])
                    .Solve(Vector<double>.Build.Dense([-gradient[0], -gradient[1], -gap]));
                (point[0], point[1], multipliers[0]) = (point[0] + answer[0], point[1] + answer[1], answer[2]);
                if (!evaluator.Report(objective, Math.Abs(answer[0]), Math.Abs(gap)))
                {
                    return SolveStatus.IterationLimit;
                }
            }

            return SolveStatus.Converged;
        }
    }
}
