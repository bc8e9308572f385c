using Termwise;
using Xunit;

namespace CustomRules;

public class RuleTests
{
    private static readonly RuleSet Mine = RuleSet.Load("rules");
    private static readonly RuleSet All = RuleSet.Default.With(Mine);

    public static TheoryData<string> Names => [.. Mine.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_rule_is_sound(string name)
    {
        var result = Mine.CheckRule(name);
        Assert.True(result.Passed, result.ToString());
    }

    [Fact]
    public void The_rules_do_not_loop_with_the_shipped_ones() => Assert.Empty(Mine.Check().Loops);

    [Fact]
    public void The_rules_take_the_trigonometry_out_of_the_model()
    {
        var explanation = Problem.Load("shading.model", new() { Rules = All }).Explain();
        Assert.Empty(explanation.NeverFired);
        Assert.DoesNotContain("atan", explanation.Model, StringComparison.Ordinal);
    }

    [Fact]
    public void The_ramp_rounds_its_corner()
    {
        var ramp = Mine.Call("ramp", Expr.Constant(new[] { -3.0, 0, 3 }), 4);
        Assert.Equal([1, 2, 4], ramp.Evaluate().ToArray());
    }

    [Fact]
    public void A_call_meets_the_identity_and_the_derivative()
    {
        var x = Expr.Variable("x");
        var objective = (Mine.Call("ramp", x, 4) + Mine.Call("ramp", -x, 4)).Log() + Mine.Call("ramp", x - 1, 4);
        var unused = Problem.Minimize(objective).WithRules(All).Explain().NeverFired;
        Assert.Equal(["cos-of-atan", "sin-of-atan"], unused);
    }

    // A property of our own: whatever the slope is made of, the whole pipeline gives the value that was written.
    [Fact]
    public void The_rules_keep_the_value_of_a_random_model()
    {
        var sampler = new ExprSampler(seed: 1);
        for (var trial = 0; trial < 20; trial++)
        {
            var tilt = sampler.Expression().Re().Atan();
            var objective = (tilt.Cos() + 2 * tilt.Sin()).Norm2Sq();
            var problem = sampler.Values(objective)
                .Aggregate(Problem.Minimize(objective), (given, next) => given.With(next.Input, next.Value));

            using var written = problem.Compile(new() { Simplify = false, Backend = Backend.Interpreter });
            using var rewritten = problem.WithRules(All).Compile();
            Assert.Equal(written.Evaluate().Objective, rewritten.Evaluate().Objective, tolerance: 1e-9);
        }
    }
}
