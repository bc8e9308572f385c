namespace Termwise.Api.Tests;

public sealed class CommandLineTests : IDisposable
{
    private readonly Scratch scratch = new();

    public CommandLineTests() => scratch.Write("a.model", """
        variable x: real[2, 2] = [[1, 2], [3, 4]]
        variable z: complex = 1 + 2i
        parameter weight: real = 1
        minimize weight * norm2sq(x) + abs2(z)
        """);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Eval_prints_one_JSON_object_and_writes_the_gradient()
    {
        var outcome = scratch.Termwise("eval", "a.model", "--set", "weight=1/2", "--out", "g.h5", "--json").Succeeded();
        Assert.Equal("""{"objective":20,"gradient":{"x":[[1,2],[3,4]],"z":{"re":2,"im":4}}}""" + "\n", outcome.Output);
        Expect.Close(new System.Numerics.Complex(2, 4), NdArray.Load(scratch.PathOf("g.h5:/z")));
    }

    [Fact]
    public void Eval_speaks_words_by_default() => Assert.Equal(
        "objective 35\ngradient\n  x = [[2, 4], [6, 8]]\n  z = 2 + 4i\n",
        scratch.Termwise("eval", "a.model", "--backend", "interpreter", "--no-simplify").Succeeded().Output);

    [Fact]
    public void What_is_not_finite_is_a_string()
    {
        scratch.Write("b.model", "variable x: real[2] = [0, -1]\nminimize sum(sqrt(x)) + log(x[0])");
        var json = scratch.Termwise("eval", "b.model", "--json").Succeeded().Json;
        Assert.Equal("NaN", json.GetProperty("objective").GetString());
        Assert.Equal("Infinity", json.GetProperty("gradient").GetProperty("x")[0].GetString());
    }

    [Fact]
    public void Explain_tells_what_became_of_a_users_rules()
    {
        scratch.Write("b.model", "variable x: real\nminimize cosh(x) + sinh(x) + tan(atan(x))");
        scratch.Write("mine.rule", """
            rule a: cosh(x) + sinh(x) => exp(x)
            rule b: tan(atan(x)) => x when is_positive(x)
            """);
        var words = scratch.Termwise("explain", "b.model", "--rules", "mine.rule", "--trust-rules", "--trace")
            .Succeeded().Output;
        Assert.Contains("=> exp(x)", words, StringComparison.Ordinal);
        Assert.Contains("1 × a\n", words, StringComparison.Ordinal);
        Assert.Contains("b: it matched, but its guard failed", words, StringComparison.Ordinal);
    }

    [Fact]
    public void Explain_counts_transforms_and_draws_the_graph()
    {
        scratch.Write("b.model", "variable x: real[8]\nminimize norm1(ft(x))");
        var json = scratch.Termwise("explain", "b.model", "--dot", "--json").Succeeded().Json;
        Assert.Equal("norm1(ft(x))", json.GetProperty("objective").GetString());
        Assert.Equal(2, json.GetProperty("ffts").GetInt32());
        Assert.StartsWith("digraph", json.GetProperty("dot").GetString(), StringComparison.Ordinal);
    }

    [Fact]
    public void Bench_gives_the_objective_at_the_start()
    {
        var json = scratch.Termwise("bench", "a.model", "--threads", "1", "--json").Succeeded().Json;
        Assert.Equal(
            ["seconds", "objective", "compileSeconds", "workspaceBytes"],
            json.EnumerateObject().Select(each => each.Name));
        Assert.Equal(35, json.GetProperty("objective").GetDouble());
    }

    [Fact]
    public void A_mistake_in_a_model_is_shown_with_its_line_and_a_caret()
    {
        scratch.Write("b.model", "variable speed: real\nminimize sped^2");
        var outcome = scratch.Termwise("eval", "b.model", "--json");
        Assert.Equal((2, ""), (outcome.ExitStatus, outcome.Output));
        Assert.Matches(@"^b\.model:2:10: error: .*'speed'.*\n.*minimize sped\^2\n *\^\n$", outcome.Error);
    }

    [Theory]
    [InlineData("absent.model", "eval", "absent.model")]
    [InlineData("argument missing", "eval")]
    [InlineData("evil", "evil", "a.model")]
    [InlineData("no option '--jsno'", "eval", "--jsno", "a.model")]
    [InlineData("at least 1", "eval", "a.model", "--threads", "0")]
    [InlineData("NAME=VALUE", "eval", "a.model", "--set", "weight")]
    [InlineData("'weight'", "eval", "a.model", "--set", "wieght=2")]
    [InlineData("nowhere", "eval", "a.model", "--out", "nowhere/g.h5")]
    public void Bad_input_gives_status_2_and_names_the_cause(string cause, params string[] arguments)
    {
        var outcome = scratch.Termwise(arguments);
        Assert.Equal((2, ""), (outcome.ExitStatus, outcome.Output));
        Assert.Contains(cause, outcome.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Help_lists_commands_and_options()
    {
        Assert.Contains("explain", scratch.Termwise().Succeeded().Output, StringComparison.Ordinal);
        var help = scratch.Termwise("eval", "--help").Succeeded().Output;
        Assert.Contains("termwise eval <MODEL>", help, StringComparison.Ordinal);
    }
}
