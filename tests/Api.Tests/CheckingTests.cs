namespace Termwise.Api.Tests;

public class CheckingTests
{
    private const string Mixed = """
        rule squares: (a + b) * (a - b) => a^2 - b^2
        rule arcs: asin(x) + acos(x) => pi / 2
        rule root: sqrt(x^2) => x
        rule never: sin(x) => 0 when is_complex(x)
        """;

    [Fact]
    public void A_report_has_a_verdict_for_each_rule()
    {
        var report = RuleSet.Parse(Mixed).Check(new() { Seed = 7, Cases = 200, Alone = true });

        Assert.Equal(
            [Verdict.Proved, Verdict.Tested, Verdict.Refuted, Verdict.Untested],
            report.Results.Select(each => each.Verdict));
        Assert.False(report.Passed);
        Assert.Equal(200, report.Results[0].Cases);
        var found = report.Results[2].Counterexample!;
        Assert.Equal(("-1", "1", "-1", 7), (found.Values["x"], found.Left, found.Right, found.Seed));
        using var reproduction = Problem.Parse(found.Model).Compile(new() { Simplify = false });
        Assert.Equal(2, reproduction.Evaluate().Objective);
    }

    [Fact]
    public void A_refuted_rule_is_refused_unless_it_is_trusted()
    {
        var rules = RuleSet.Default.With(RuleSet.Parse("rule drop-the-sine: sin(x) => x"));
        var x = Expr.Variable("x");
        var problem = Problem.Minimize(x.Sin()).With(x, 2.0);

        Expect.Refusal("<rules>:1:1: rule 'drop-the-sine' is refuted", () => problem.WithRules(rules).Compile());
        using var trusted = problem.WithRules(rules.Trusted()).Compile();
        Assert.Equal(2, trusted.Evaluate().Objective);
    }

    [Fact]
    public void A_wrong_request_is_bad_input()
    {
        Expect.Refusal("did you mean 'arcs'?", () => RuleSet.Parse(Mixed).CheckRule("arc"));
        Expect.Refusal("at least one case", () => RuleSet.Parse(Mixed).Check(new() { Cases = 0 }));
        Expect.Refusal("depth", () => new ExprSampler(1).Expression(depth: -1));
    }

    [Fact]
    public void One_seed_gives_one_sequence_of_expressions()
    {
        static string Draw(int seed) => new ExprSampler(seed).Objective().ToString();

        Assert.Equal(Draw(1), Draw(1));
        Assert.NotEqual(Draw(1), Draw(2));
    }

    [Fact]
    public void The_command_seeks_loops_with_the_shipped_rules_unless_told_not_to()
    {
        using var scratch = new Scratch();
        scratch.Write("mine/a.rule", "rule unfold: log1p(x) => log(1 + x)");

        var alone = scratch.Termwise("check", "mine", "--alone", "--json").Succeeded();
        var together = scratch.Termwise("check", "mine", "--json");

        var result = alone.Json.GetProperty("rules").GetProperty("unfold");
        Assert.Equal("proved", result.GetProperty("verdict").GetString());
        Assert.Equal(1, together.ExitStatus);
        Assert.Contains("unfold", together.Json.GetProperty("loops")[0].EnumerateArray().Select(name => $"{name}"));
    }

    [Fact]
    public void The_command_shows_a_counterexample_and_a_guard()
    {
        using var scratch = new Scratch();
        scratch.Write("a.rule", "rule r: ft(s * x) => s * ft(x)");

        var outcome = scratch.Termwise("check", "a.rule", "--seed", "3");

        Assert.Equal(1, outcome.ExitStatus);
        Assert.Contains("the sides differ (seed 3)", outcome.Output, StringComparison.Ordinal);
        Assert.Contains("it passes with the guard: is_scalar(s)", outcome.Output, StringComparison.Ordinal);
    }
}
