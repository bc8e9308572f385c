namespace Termwise.Api.Tests;

public sealed class FactorisationTests
{
    private static readonly Expr A = Expr.Variable("a", 2, 2), B = Expr.Variable("b", 2);

    public static TheoryData<Solver> Solvers => [Solver.Lbfgs, Solver.Lbfgsb, Solver.GradientDescent];

    [Fact]
    public void A_small_matrix_has_its_solution_determinant_and_factor()
    {
        NdArray a = new double[,] { { 4, 1 }, { 3, 10 } }, b = new double[] { 6, 23 };
        Expect.Close(new double[] { 1, 2 }, A.Solve(B).Evaluate((A, a), (B, b)));
        Expect.Close(Math.Log(37), A.LogDet().Evaluate((A, a)));
        Expect.Close(new double[,] { { 2, 0 }, { 1, 3 } }, A.Cholesky().Evaluate((A, a)));
    }

    [Fact]
    public void Operands_that_do_not_fit_are_refused()
    {
        Expect.Refusal("'logdet' needs a square matrix", () => Expr.Variable("wide", 2, 3).LogDet());
        Expect.Refusal("'cholesky' needs a square matrix", B.Cholesky);
        Expect.Refusal("not a stack", () => Expr.Variable("stack", 5, 2, 2).Solve(B));
        Expect.Refusal("of 2 rows on its right side", () => A.Solve(Expr.Variable("long", 3)));
        Expect.Refusal("too large", () => Expr.Variable("huge", 32760, 32760).LogDet());
        Expect.Refusal("real", () => A.Ft().Cholesky());
    }

    /// <summary>The noise is not kept positive, and the first steps go to where the covariance is indefinite.</summary>
    [Theory]
    [MemberData(nameof(Solvers))]
    public void A_Gaussian_process_backs_off_from_an_indefinite_covariance(Solver solver)
    {
        const int n = 30;
        Expr noise = Expr.Variable("noise"), t = Expr.Range(n) / 5, ones = 0 * t + 1;
        var y = t.Sin() + 0.1 * (100 * t.Pow(2)).Sin();
        var kernel = (-(t.Outer(ones) - ones.Outer(t)).Pow(2) / 2).Exp();
        var factor = (kernel + noise * Expr.Eye(n)).Cholesky();
        var likelihood = factor.Solve(y).Norm2Sq() + 2 * factor.LogDet();
        var found = Problem.Minimize(likelihood).With(noise, 0.5).Solve(new SolveOptions { Solver = solver });

        var covariance = kernel + noise.Exp() * Expr.Eye(n);
        var safe = Problem.Minimize(y.Dot(covariance.Solve(y)) + covariance.LogDet()).With(noise, 0).Solve();
        Assert.Equal((SolveStatus.Converged, SolveStatus.Converged), (found.Status, safe.Status));
        Assert.Equal(Math.Exp(safe[noise].ToScalar()), found[noise].ToScalar(), 1e-6);
        Assert.Equal(double.NaN, likelihood.Evaluate((noise, -0.001)).ToScalar());
    }

    /// <summary>The matrix is singular wherever x is at most 1, which is just behind the optimum.</summary>
    [Theory]
    [MemberData(nameof(Solvers))]
    [InlineData(Solver.LeastSquares)]
    public void A_solver_backs_off_from_a_singular_matrix(Solver solver)
    {
        var solution = Problem.Parse("""
            variable x: real = 1.9
            minimize norm2sq(solve([[1, 1], [1, max(x, 1)]], [0, 1]) - [-100, 100])
            """).Solve(new SolveOptions { Solver = solver });
        Assert.Equal(SolveStatus.Converged, solution.Status);
        Assert.Equal(1.01, solution["x"].ToScalar(), 1e-7);
    }
}
