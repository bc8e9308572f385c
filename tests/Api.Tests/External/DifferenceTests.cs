namespace Termwise.Api.Tests;

/// <summary>The finite differences of external functions, and the check of users' derivatives against them.</summary>
public sealed class DifferenceTests
{
    private static readonly Expr X = Expr.Variable("x");

    private static readonly Dictionary<string, (Func<double, double> F, double At, double Slope, double Error)> Cases =
        new()
        {
            ["plain"] = (Math.Sin, 1, Math.Cos(1), 1e-10),
            ["tiny scale"] = (x => Math.Sin(x / 1e-12), 1e-12, 1e12 * Math.Cos(1), 1e-10),
            ["huge scale"] = (Math.Log, 1e15, 1e-15, 1e-8),
            ["at zero"] = (Math.Exp, 0, 1, 1e-9),
            ["near zero"] = (Math.Exp, 1e-9, Math.Exp(1e-9), 1e-7),
            ["next to zero"] = (Math.Exp, -1e-40, 1, 1e-9),
            ["cancelling near zero"] = (x => Math.Exp(x) - 1, 1e-14, 1, 1e-7),
            ["large offset"] = (x => 1e6 + Math.Sin(x), 1, Math.Cos(1), 1e-6),
            ["single precision"] = (x => MathF.Exp((float)x), 0.7, Math.Exp(0.7), 1e-3),
            ["nearly level"] = (x => 5 + Math.Cosh(x - 1) + Math.Pow(x - 1, 3), 1.0001, Math.Sinh(1e-4) + 3e-8, 1e-5),
            ["NaN on one side"] = (x => x > 2 ? double.NaN : x * x * x, 2, 12, 1e-9),
            ["kink nearby"] = (x => x + Math.Max(0, x - 1.001), 1, 1, 1e-10),
        };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_step_suits_the_function_and_keeps_the_sign(string name)
    {
        var (f, at, slope, error) = Cases[name];
        var output = Of(X, x => x * at < 0 ? throw new ArithmeticException() : f(x));
        Assert.Equal(1, output.Grad(X).Evaluate((X, at)).ToScalar() / slope, error);
    }

    [Fact]
    public void A_stated_accuracy_lengthens_the_step()
    {
        var output = Of(X, x => Math.Round(Math.Sin(x), 9), new() { Accuracy = 1e-9 });
        Assert.Equal(Math.Cos(1), output.Grad(X).Evaluate((X, 1)).ToScalar(), 1e-6);
        Expect.Refusal("between 0 and 1, not 0", () => new ExternalOptions { Accuracy = 0 });
    }

    [Theory]
    [InlineData(1, 1, 2, 1e-9)]
    [InlineData(2, 1, 2, 1e-9)]
    [InlineData(0, -3, 0, 1e-9)]
    [InlineData(1.0000001, 1, 2, 1e-9)]
    [InlineData(1, 1, 1.000001, 1e-6)]
    public void A_slope_at_a_bound_is_accurate(double at, double lower, double upper, double error)
    {
        var output = Of(X, x => x < lower || x > upper ? throw new ArithmeticException() : Math.Exp(x));
        using var compiled = Problem.Minimize(output).SubjectTo(lower <= X <= upper).With(X, at).Compile();
        Assert.Equal(1, compiled.Evaluate().Gradient["x"].ToScalar() / Math.Exp(at), error);
    }

    [Fact]
    public void Bounds_hold_through_rearrangements_and_scaling_and_follow_their_data()
    {
        var (p, most, datum) = (Expr.Variable("p", 2, 2), Expr.Parameter("most"), Expr.Parameter("datum"));
        var calls = new List<double[][]>();
        Expr[] inputs = [p.Transpose()[0], Expr.Stack([p[1, 1], datum]), 1 - 2 * p[0, 1], datum];
        var output = Expr.External("f", [], inputs, (x, result) =>
        {
            calls.Add(x);
            result[0] = x[0][0] + 2 * x[0][1] + x[1][0] * x[1][1] + x[2][0] * x[3][0];
        });
        using var compiled = Problem.Minimize(output).SubjectTo(p <= most).With(most, 9).With(datum, 5).Compile();
        foreach (var limit in new[] { 3.0, 2 })
        {
            calls.Clear();
            compiled.Set(most, limit);
            compiled.Set(p, limit);
            Expect.Close(new[,] { { 1.0, -10 }, { 2, 5 } }, compiled.Evaluate().Gradient["p"], 1e-8);
            Assert.Equal(1 + 2 * 4, calls.Count);
            Assert.All(calls, x => Assert.True(x[0].Max() <= limit && x[1][0] <= limit && x[2][0] >= 1 - 2 * limit));
            Assert.All(calls, x => Assert.Equal((5, 5), (x[1][1], x[3][0])));
        }
    }

    [Fact]
    public void A_slope_in_a_parameter_can_be_asked_for()
    {
        var q = Expr.Parameter("q");
        var output = Expr.External("f", [], [Expr.Stack([X, q])], (x, result) => result[0] = x[0][0] * x[0][1]);
        Expect.Close(3, output.Grad(q).Evaluate((X, 3), (q, 2)), 1e-9);
    }

    [Fact]
    public void An_input_whose_matrix_is_never_touched_is_differenced()
    {
        var y = Expr.Variable("y");
        var output = Expr.External("f", [], [X, y], (x, result) => result[0] = x[0][0] * x[1][0], new()
        {
            Jacobian = (_, jacobians) => jacobians[0][0, 0] = 100,
        });
        Expect.Close(new[] { 100.0, 2 }, Expr.Stack([output.Grad(X), output.Grad(y)]).Evaluate((X, 2), (y, 3)), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_check_passes_a_true_slope_and_refutes_a_false_one(string name)
    {
        var (f, at, slope, error) = Cases[name];
        Expr Claiming(double given) => Of(X, f, new() { Jacobian = (_, jacobians) => jacobians[0][0, 0] = given });
        Assert.Empty(Claiming(slope).CheckDerivatives((X, at)));
        Assert.Single(Claiming(slope * (1 + Math.Max(1e-4, 100 * error))).CheckDerivatives((X, at)));
        Assert.Single(Claiming(double.NaN).CheckDerivatives((X, at)));
    }

    [Fact]
    public void The_check_says_which_entry_is_wrong_and_stays_inside_the_bounds()
    {
        var p = Expr.Variable("p", 2);
        var output = Expr.External(
            "pair",
            [2],
            [X, p],
            (x, result) => (result[0], result[1]) = x[1].Max() > -2 ? throw new ArithmeticException()
                : (x[0][0] * x[1][1], x[1][0] * x[1][0]),
            new()
            {
                VectorJacobianProduct = (x, w, slopes) =>
                    (slopes[0][0], slopes[1][0], slopes[1][1]) = (w[0] * x[1][1], w[1] * x[1][0], w[0] * x[0][0]),
            });
        var wrong = Assert.Single(Problem.Minimize(output.Sum()).SubjectTo(p <= -2).CheckDerivatives());
        Assert.Equal(("pair", 1, 1, 0, -2), (wrong.Name, wrong.Input, wrong.Row, wrong.Column, wrong.Given));
        Assert.Equal(
            "the vector-Jacobian product of 'pair' gives -2 for the slope of result[1] in inputs[1][0], "
            + "and finite differences give -4",
            wrong.ToString());
    }

    [Fact]
    public void A_step_is_shortened_for_a_narrow_curve_far_from_zero()
    {
        const double Date = 2.46e6;
        var x = Expr.Variable("x");
        var peak = Expr.External("peak", [], [x], (inputs, result) => result[0] = Math.Exp(-Math.Pow(inputs[0][0] - Date, 2)));
        Expect.Close(-Math.Exp(-0.25), peak.Grad(x).Evaluate((x, Date + 0.5)), 1e-7);
    }

    [Fact]
    public void The_check_refutes_a_product_that_ignores_its_weights()
    {
        var x = Expr.Variable("x");
        var grown = Expr.External("grown", [], [x], (inputs, result) => result[0] = Math.Exp(inputs[0][0]), new()
        {
            VectorJacobianProduct = (inputs, _, gradients) => gradients[0][0] = Math.Exp(inputs[0][0]),
        });
        Assert.Single(grown.CheckDerivatives((x, 1)));
    }

    [Fact]
    public void The_check_never_passes_for_want_of_anything_to_check()
    {
        Expect.Refusal("no external function with a Jacobian", () => Of(X, Math.Sin).CheckDerivatives((X, 1)));
        var log = Of(X, Math.Log, new() { Jacobian = (x, jacobians) => jacobians[0][0, 0] = 1 / x[0][0] });
        Expect.Refusal("'f' is not finite", () => log.CheckDerivatives((X, -1)));
        Expect.Refusal("'x' has no value", () => log.CheckDerivatives());
    }

    private static Expr Of(Expr input, Func<double, double> f, ExternalOptions? options = null) =>
        Expr.External("f", [], [input], (inputs, result) => result[0] = f(inputs[0][0]), options);
}
