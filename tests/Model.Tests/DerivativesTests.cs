using Termwise.Export;
using Termwise.Rules;
using Termwise.Solvers;

namespace Termwise.Models.Tests;

public sealed class DerivativesTests
{
    // Each of these rules fires once whenever its root is simplified, and never in a derivative.
    private const string InObjective = "ift-of-ft", InRow = "ft-of-ift";

    private const string Constrained = """
        variable x: real[4] = [1, 2, 3, 4]
        minimize norm2sq(ift(ft(x)) - 3)
        subject to ball: norm2sq(ft(ift(x - 1))) <= 4
        """;

    [Fact]
    public void An_export_and_a_solve_together_simplify_each_root_once()
    {
        using var posed = new Posed(Constrained);
        var code = new ProblemCode(posed.Instance, new(posed.Instance, asHdf5: false));
        var answer = posed.Solve();

        Assert.Equal("1", code.Fields["hessian"]);
        Assert.Equal((Status.Converged, Method.AugmentedLagrangian), (answer.Status, answer.Method));
        Assert.Equal(4, answer.Objective, 1e-6);
        Assert.Equal((1, 1), (posed.Firings(InObjective), posed.Firings(InRow)));
    }

    [Fact]
    public void A_solver_finds_the_derivatives_that_an_export_made()
    {
        using var posed = new Posed(Constrained);
        _ = new ProblemCode(posed.Instance, new(posed.Instance, asHdf5: false));
        var exported = posed.Derivatives.Rewrites;
        double[] x = [1, 2, 3, 4], result = new double[4];

        posed.Flat.Objective()(x, result);
        posed.Flat.Map.PullBack(x, [1, 1], result);
        posed.Flat.Map.HessianProduct(x, [1, 1], x, result);

        Assert.Equal([4, 8, 12, 16], result);
        Assert.Same(exported, posed.Derivatives.Rewrites);
    }

    [Fact]
    public void The_objective_does_not_wait_for_the_constraints()
    {
        using var posed = new Posed(Constrained);
        Assert.Empty(posed.Derivatives.Rewrites.Fired);
        Assert.Equal(6, posed.Flat.Objective()([1, 2, 3, 4], new double[4]));
        Assert.Equal((1, 0), (posed.Firings(InObjective), posed.Firings(InRow)));
    }

    [Fact]
    public void Work_that_the_objective_shares_with_a_row_is_done_once()
    {
        using var posed = new Posed("""
            variable a: real[8]
            variable b: real[8]
            variable c: real[8]
            let s = a + b
            let w = abs(ft(s + c))
            minimize sum(sin(w)) + norm2sq(s)
            subject to sum(cos(w)) <= 4
            """);
        Assert.Equal(1, Core.CostModule.measure(posed.Derivatives.ObjectiveAndRows.Values).Ffts);
    }

    [Fact]
    public void A_second_solve_rewrites_and_compiles_nothing()
    {
        using var posed = new Posed(Constrained);
        var (first, programs) = (posed.Solve(), posed.Programs);
        var second = posed.Solve();
        Assert.Same(first.Rewrites, second.Rewrites);
        Assert.Equal((programs, TimeSpan.Zero), (posed.Programs, second.CompileTime));
    }

    [Fact]
    public void An_answer_keeps_what_the_rules_had_done_by_its_end()
    {
        using var posed = new Posed(Constrained);
        var before = posed.Solve().Rewrites;
        var firings = before.Fired.Sum(rule => rule.Item2);
        _ = posed.Derivatives.ObjectiveAndRows.Curvatures;
        Assert.Equal(firings, before.Fired.Sum(rule => rule.Item2));
        Assert.True(posed.Derivatives.Rewrites.Fired.Sum(rule => rule.Item2) > firings);
    }

    [Fact]
    public void A_rule_that_loops_is_set_aside_for_every_derivative()
    {
        var looping = RuleFile.parse([new("<rules>", "rule grow: tanh(x) => tanh(x + 0 * tanh(x + 1))")]);
        using var posed = new Posed(
            "variable x: real\nminimize (x - 1)^2 + tanh(x)\nsubject to tanh(x)^2 <= 0.5",
            RuleFile.book([.. looping, .. Shipped.book().Rules]));
        _ = new ProblemCode(posed.Instance, new(posed.Instance, asHdf5: false));
        Assert.Contains("without 'grow'", Assert.Single(posed.Derivatives.Rewrites.Warnings), StringComparison.Ordinal);
        Assert.Equal(0, posed.Firings("grow"));
    }

    [Fact]
    public void Solvers_see_a_maximised_objective_negated_and_its_rows_as_they_are()
    {
        using var posed = new Posed("variable x: real\nmaximize x^3\nsubject to x^2 <= 9");
        var map = posed.Flat.Map;
        double[] values = new double[2], changes = new double[2], slope = [0], curvature = [0];

        map.Evaluate([2], values);
        map.PushForward([2], [1], changes);
        map.PullBack([2], [1, 10], slope);
        map.HessianProduct([2], [1, 10], [1], curvature);

        Assert.Equal([-8, 4, -12, 4, -12 + 40, -12 + 20], [.. values, .. changes, .. slope, .. curvature]);
    }

    [Theory]
    [InlineData("minimize log(x - 1)\nsubject to x^2 <= 1", "the objective is not finite")]
    [InlineData("minimize sqrt(x)\nsubject to cap: log(x) <= 1", "'cap' is not finite")]
    [InlineData("minimize sqrt(x)\nsubject to cap: sqrt(x) <= 1", "the gradient of the objective is not finite")]
    [InlineData("minimize x\nsubject to x^2 <= 1\nsubject to cap: sqrt(x) <= 1", "the gradient of 'cap' is not finite")]
    public void Values_are_blamed_for_a_bad_start_before_gradients(string lines, string blame)
    {
        using var posed = new Posed("variable x: real\n" + lines);
        Assert.StartsWith(blame, NotFinite.describe(posed.Instance, [0]).Value, StringComparison.Ordinal);
    }
}
