namespace Termwise.Api.Tests;

public class RuleSetTests
{
    private const string Hyperbolic = "rule hyperbolic: cosh(x) + sinh(x) => exp(x)";
    private static readonly Expr X = Expr.Variable("x", 4);
    private static readonly Problem Sum = Problem.Minimize((X.Cosh() + X.Sinh()).Sum());

    [Fact]
    public void A_users_rule_fires_and_lowers_the_cost()
    {
        var explanation = Sum.WithRules(RuleSet.Default.With(RuleSet.Parse(Hyperbolic))).Explain();
        Assert.Equal(1, explanation.Fired["hyperbolic"]);
        Assert.Equal("sum(exp(x))", explanation.Objective.ToString());
        Assert.True(explanation.CostAfter.Operators < explanation.CostBefore.Operators);
        Assert.Equal("exp(x)", explanation.Steps.First(step => step.Rule == "hyperbolic").After.ToString());
        Assert.StartsWith("digraph", explanation.ToDot(), StringComparison.Ordinal);
    }

    [Fact]
    public void Rules_that_never_fire_are_named_with_the_reason()
    {
        var rules = RuleSet.Parse("""
            rule guarded: cosh(x) + sinh(x) => exp(x) when is_positive(x)
            rule elsewhere: tan(atan(x)) => x
            """);
        var explanation = Sum.WithRules(RuleSet.Default.With(rules)).Explain();
        Assert.Equal(["guarded", "elsewhere"], explanation.NeverFired);
        Assert.Equal(["guarded"], explanation.GuardFailed);
    }

    [Fact]
    public void The_simplified_model_can_be_read_again()
    {
        var model = Sum.SubjectTo(0 <= X <= 1, (1 * X.Sum()).EqualTo(2).Named("total")).Explain().Model;
        Assert.Contains("total: sum(x) == 2", model, StringComparison.Ordinal);
        Assert.Equal(model, Problem.Parse(model).Explain().Model);
    }

    [Fact]
    public void A_users_rule_replaces_a_shipped_one_in_either_order()
    {
        var name = RuleSet.Default.Names[^1];
        var mine = RuleSet.Parse($"rule {name}: tan(atan(x)) => x");
        Assert.All([RuleSet.Default.With(mine), mine.With(RuleSet.Default)], rules =>
            Assert.Equal([name, .. RuleSet.Default.Names.SkipLast(1)], rules.Names));
    }

    [Fact]
    public void Rules_are_left_out_by_name()
    {
        var rules = RuleSet.Default.With(RuleSet.Parse(Hyperbolic));
        Assert.Equal(RuleSet.Default.Names, rules.Without("hyperbolic").Names);
        Expect.Refusal("did you mean 'hyperbolic'", () => rules.Without("hyperbolik"));
    }

    [Fact]
    public void A_folder_loads_in_name_order()
    {
        using var scratch = new Scratch();
        Expect.Refusal("no .rule file", () => RuleSet.Load(scratch.Folder));
        scratch.Write("b.rule", Hyperbolic);
        scratch.Write("a.rule", "rule first: tan(atan(x)) => x");
        scratch.Write("notes.txt", "not a rule");
        Assert.Equal(["first", "hyperbolic"], RuleSet.Load(scratch.Folder).Names);
    }

    [Fact]
    public void All_mistakes_are_reported_at_once()
    {
        var error = Expect.Refusal("cosh", () => RuleSet.Parse("rule a: coshh(x) => x\nrule b: x + 0 => y"));
        Assert.Equal([(1, 9), (2, 18)], error.Errors.Select(each => (each.Line, each.Column)));
    }

    [Fact]
    public void Rules_that_loop_give_a_warning_and_the_right_value()
    {
        var rules = RuleSet.Parse("rule grow: cosh(x) => 2 * cosh(x / 2)^2 - 1").Trusted();
        using var compiled = Sum.WithRules(RuleSet.Default.With(rules)).Compile();
        Assert.Equal(4, compiled.Evaluate().Objective, 1e-9);
        Assert.Contains("grow", Assert.Single(compiled.Warnings), StringComparison.Ordinal);
        Assert.Equal(compiled.Warnings, compiled.Solve(new() { MaxIterations = 1 }).Warnings);
    }
}
