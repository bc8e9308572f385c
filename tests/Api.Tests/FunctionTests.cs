using System.Numerics;

namespace Termwise.Api.Tests;

/// <summary>Operators that users define in rule files.</summary>
public class FunctionTests
{
    private static readonly Expr X = Expr.Variable("x");
    private static readonly Expr Y = Expr.Variable("y");

    private static readonly RuleSet Own = With("""
        rule mirror: ramp(x) - ramp(-x) => x
        function both(a, b) = ramp(a) - ramp(-a) + sinc(b)
        function ramp(x) = (x + root) / 2 where square = x^2, root = sqrt(square + 4)
        function sinc(x) = piecewise(abs(x), [0], 1, sin(x) / x)
        function weighted(x, w, axes) = sum(x * w, axes) / sum(w, axes) when same_shape(x, w)
        """);

    [Fact]
    public void A_call_has_the_value_and_the_slopes_of_its_body()
    {
        var call = Own.Call("ramp", X);
        Expect.Close(new[] { 2, 0.8, 0.128 }, Expr.Stack([call, call.Grad(X), call.Diff(X).Grad(X)]).Evaluate((X, 1.5)));
    }

    [Fact]
    public void Rules_match_a_call_by_name_also_inside_another_function()
    {
        var explanation = Problem.Minimize(Own.Call("both", X, Y) + X.Broadcast(3).Softmax().Norm()).WithRules(Own).Explain();
        Assert.Equal(1, explanation.Fired["mirror"]);
        Assert.Equal("both(x, y) + norm(softmax(broadcast(x, [3])))", explanation.Objective.ToString());
    }

    [Fact]
    public void A_rule_that_names_a_body_does_not_loop_with_opening_it()
    {
        var rules = With("function cube(x) = x^3\nrule name-it: x^3 => cube(x)\nrule share: cube(a) * cube(b) ~> cube(a * b)");
        var problem = Problem.Minimize(X.Pow(3) * Y.Pow(3)).WithRules(rules).With(X, 2).With(Y, 1);
        using var compiled = problem.Compile();
        Expect.Close(12, compiled.Evaluate().Gradient["x"]);
        Assert.Contains("share", problem.Explain().Fired.Keys);
        Assert.Empty(compiled.Warnings);
        Expect.Close(4, X.Pow(3).Integrate(X, rules).Evaluate((X, 2)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_derivative_rule_serves_its_operand_and_the_body_the_others(bool simplify)
    {
        // The rule is false, so that its use shows.
        var rules = With("function f(a, b) = a * sin(b)\nderivative f(a, b) by a => 100").Trusted();
        var twice = rules.Call("f", X, X) + rules.Call("f", X, Y.Broadcast(2)).Sum();
        using var compiled = Problem.Minimize(twice).WithRules(rules).With(X, 2).Compile(new() { Simplify = simplify });
        var gradient = compiled.Evaluate().Gradient;
        Expect.Close(300 + (2 * Math.Cos(2)), gradient["x"]);
        Expect.Close(4, gradient["y"]);
        Expect.Close(gradient["x"], twice.Diff(X, rules: rules).Evaluate((X, 2), (Y, 0)));
    }

    [Fact]
    public void A_body_takes_a_reciprocal_operand_whole()
    {
        var rules = With("function times(a, b) = a * b\nderivative times(a, b) by a => b");
        var call = rules.Call("times", Y, X.Pow(-1));
        Expect.Close(new[] { 1.5, -0.75 }, Expr.Stack([call, call.Grad(X, rules)]).Evaluate((X, 2), (Y, 3)));
    }

    [Fact]
    public void A_counterexample_runs_without_the_file_that_it_refutes()
    {
        var refuted = RuleSet.Parse("function twice(x) = 2 * x\nrule wrong: twice(x) => x").CheckRule("wrong");
        using var compiled = Problem.Parse(refuted.Counterexample!.Model).Compile();
        Assert.True(compiled.Evaluate().Objective > 0);
    }

    [Fact]
    public void A_function_may_take_axes_and_say_what_it_needs()
    {
        var m = Expr.Constant(new[,] { { 1.0, 3 }, { 2, 2 } });
        Expect.Close(new[] { 2.5, 2 }, Own.Call("weighted", [m, m], [-1]).Evaluate());
        Expect.Close(2.25, Own.Call("weighted", m, m).Evaluate());
        Expect.Refusal("'weighted' takes operands only where it is known that same_shape(x, w)", () => Own.Call("weighted", m, 1));
        Expect.Refusal("unknown function 'rmap'; did you mean 'ramp'?", () => Own.Call("rmap", X));
        Expect.Refusal("'ramp' takes 1 operand, not 2", () => Own.Call("ramp", X, Y));
    }

    [Fact]
    public void A_function_hides_a_built_in_and_its_slope_from_users_text_alone()
    {
        var rules = With("function softplus(x) = 7 * x\nderivative softplus(x) => 7");
        var objective = rules.Call("softplus", X) + (1 + X.Exp()).Log();
        using var compiled = Problem.Minimize(objective).WithRules(rules).Compile();
        Expect.Close(Math.Log(2), compiled.Evaluate().Objective);
        Expect.Close(7.5, compiled.Evaluate().Gradient["x"]);
    }

    [Fact]
    public void Only_a_statement_that_begins_with_complex_meets_a_complex_call()
    {
        var rules = With("""
            function ln(x) = log(x)
            rule undo: ln(exp(x)) => x
            rule undo-built-in: log(exp(x)) => x
            complex rule odd: tan(-z) => -tan(z)
            """);
        var z = Expr.ComplexVariable("z");
        var problem = Problem.Minimize((rules.Call("ln", z.Exp()) + (-z).Tan().Re()).Im() + rules.Call("ln", X.Exp()))
            .WithRules(rules).With(z, new Complex(0, 4));
        using var compiled = problem.Compile();
        Expect.Close(4 - (2 * Math.PI), compiled.Evaluate().Objective);
        Assert.Equal(["undo-built-in"], problem.Explain().NeverFired);
    }

    [Fact]
    public void A_copy_of_the_shipped_folder_serves_as_a_users_rules()
    {
        var rules = RuleSet.Default.With(RuleSet.Load(Path.Combine(AppContext.BaseDirectory, "rules.d")).Trusted());
        var problem = Problem.Parse("variable x: real = 2\nminimize im(sqrt(-x + 0i)^1.5) + log(sum(exp([x, 900])))", new() { Rules = rules });
        using var compiled = problem.Compile();
        Expect.Close(900 + Math.Pow(2, 0.25), compiled.Evaluate().Objective);
    }

    [Fact]
    public void A_sum_of_squares_and_the_calculus_see_through_calls()
    {
        var rules = With("function square(x) = x^2\nfunction bump(x) = x * exp(x)\nintegral of-bump: bump(x) => bump(x) - exp(x)");
        var v = Expr.Variable("v", 3);
        var fit = Problem.Minimize(rules.Call("square", v - Expr.Range(3)).Mean() + Regularizers.Smoothness(v));
        Assert.Equal(SolveStatus.Converged, fit.Solve(new() { Solver = Solver.LeastSquares }).Status);
        var (square, bump) = (rules.Call("square", X + 1), rules.Call("bump", X));
        Assert.Equal("bump(x) - exp(x)", bump.Integrate(X, rules).ToString());
        Assert.Equal((X + 1).Pow(2).Expand().ToString(), square.Expand().ToString());
        Expect.Close(6, bump.Taylor(X, 0, 2).Evaluate((X, 2)));
        Expect.Close(4, square.Integrate(X).Diff(X).Evaluate((X, 1)));
    }

    private static RuleSet With(string text) => RuleSet.Default.With(RuleSet.Parse(text));
}
