namespace Termwise.Api.Tests;

/// <summary>Indexing by arrays, and <c>scatter</c>.</summary>
public class IndexTests
{
    private const string Declarations = """
        variable t: real[2, 3, 4] = reshape(sin(range(24)), [2, 3, 4])
        parameter i: real[2] = [2, 0]
        parameter j: real[2] = [1, 3]
        parameter p: real = 1

        """;

    private static readonly Expr U = Expr.Variable("u", 3);
    private static readonly Expr Site = Expr.Parameter("site", 4);

    [Theory]
    [InlineData("t[p]", "t[1]")]
    [InlineData("t[:, i]", "t[:, ::-2]")]
    [InlineData("t[:, i, j]", "stack([t[:, 2, 1], t[:, 0, 3]], 1)")]
    [InlineData("t[1, i, 1:]", "t[1, ::-2, 1:]")]
    [InlineData("t[1, :, j]", "[t[1, :, 1], t[1, :, 3]]")]
    [InlineData("t[i / 2, :, j]", "[t[1, :, 1], t[0, :, 3]]")]
    [InlineData("t[0][reshape(i, [2, 1]), j]", "t[0, ::-2, 1::2]")]
    [InlineData("t[-1, p, j[i / 2]]", "t[1, 1, ::-2]")]
    [InlineData("t[:, p:p + 2, p]", "t[:, 1:3, 1]")]
    [InlineData("t[0, 0][[3, 3, 0]]", "[t[0, 0, 3], t[0, 0, 3], t[0, 0, 0]]")]
    [InlineData("gather(t, p, i)", "t[1, ::-2]")]
    [InlineData("scatter(t, [1, 1], 3)", "[0 * t[0], t[0] + t[1], 0 * t[0]]")]
    [InlineData("scatter(1, j, 4) * t[0, 0]", "[0, 1, 0, 1] * t[0, 0]")]
    [InlineData("scatter(t[:, 0, 0], i / 2, p, [2, 2])", "[[0, t[1, 0, 0]], [0, t[0, 0, 0]]]")]
    [InlineData("piecewise(j, [2], 0, log(t[0, 0])[j])", "[0, log(t[0, 0, 3])]")]
    public void Subscripts_mean_what_they_do_in_NumPy(string indexed, string written)
    {
        static Problem Of(string e) => Problem.Parse(
            $"{Declarations}let e = {e}\nminimize norm2sq(reshape(e, [-1]) - range(count(e))) + sum(e * ({e}))");
        Expect.SameSlopes(Of(written), Of(indexed));
    }

    [Theory]
    [InlineData("t[i]", "5:15: error: an index must be from 0 to 1, and 'i' is 2 at [0]")]
    [InlineData("t[0, 0, -j]", "an index must be from 0 to 3, and the index is -1 at [0]")]
    [InlineData("t[0, j, i]", "an index must be from 0 to 2, and 'j' is 3 at [1]")]
    [InlineData("t[p / 3]", "an index must be a whole number, and the index is 0.3333333333333333")]
    [InlineData("t[0 / (p - 1)]", "an index must be a whole number, and the index is NaN")]
    [InlineData("0 * t[j]", "an index must be from 0 to 1, and 'j' is 3 at [1]")]
    [InlineData("scatter(t, j, 3)", "an index must be from 0 to 2, and 'j' is 3 at [1]")]
    [InlineData("t[t[0, 0, 0]]", "an index may hold data but no variable")]
    [InlineData("t[p * 1i]", "an index must be real")]
    [InlineData("t[0, i, [0, 1, 2]]", "the indices differ in shape: [2] and [3]")]
    [InlineData("t[p, p, p, p]", "too few axes for 4 subscripts")]
    [InlineData("scatter(t[0], j, 4)", "the values are [3, 4] and the index is [2]")]
    public void A_wrong_index_is_an_error_with_its_value_and_its_place(string e, string words) =>
        Expect.Refusal(words, () => Problem.Parse($"{Declarations}minimize sum({e})").Compile());

    [Fact]
    public void New_indices_are_checked_when_they_are_set_and_the_old_ones_stay()
    {
        var y = Expr.Constant(new[] { 1.0, 2, 3, 5 });
        using var compiled = Problem.Minimize((U[Site] - y).Norm2Sq()).With(Site, new[] { 0.0, 1, 2, 2 }).Compile();
        Expect.Close(new[] { 1.0, 2, 4 }, compiled.Solve()[U], 1e-8);

        compiled.Set(Site, new[] { 2.0, 2, 1, 0 });
        var error = Assert.Throws<TermwiseException>(() => compiled.Set(Site, new[] { 0.0, 1, 3, 2 }));
        Assert.Contains("from 0 to 2, and 'site' is 3 at [2]", error.Message, StringComparison.Ordinal);
        Expect.Close(new[] { 5, 3, 1.5 }, compiled.Solve()[U], 1e-8);
    }

    [Fact]
    public void A_formula_is_checked_once_all_its_data_is_set()
    {
        var offset = Expr.Parameter("offset");
        var problem = Problem.Minimize(U[Site - offset].Sum()).With(Site, 0).With(offset, 0).With(U, 1);
        using var compiled = problem.Compile();
        compiled.Set(Site, 7);
        Expect.Refusal("the index is 7 at [0]", compiled.Evaluate);
        Expect.Refusal("the index is 7 at [0]", () => compiled.Evaluate([1, 2, 3], new double[3]));
        Expect.Refusal("the index is 7 at [0]", () => compiled.Solve());
        compiled.Set(offset, 5);
        Expect.Close(new[] { 0.0, 0, 4 }, compiled.Evaluate().Gradient["u"]);
    }

    [Fact]
    public void Expressions_with_no_problem_check_their_indices_too()
    {
        using var compiled = Expr.Compile([U[Site], U[Site + 1]]);
        Assert.Throws<TermwiseException>(() => compiled.Set(Site, 3));
        compiled.Set(Site, 2);
        compiled.Set(U, 1);
        Expect.Refusal("the index is 3", compiled.Evaluate);
        Assert.Throws<TermwiseException>(() => compiled.Evaluate([1, 2, 3], new double[8]));
    }

    [Fact]
    public void Scatter_is_the_adjoint_of_a_gather()
    {
        NdArray site = new[] { 2.0, 0, 2, 2 };
        var weights = Expr.Constant(new[] { 1.0, 2, 3, 4 });
        Expect.Close(new[] { 2.0, 0, 8 }, weights.Scatter(Site, 3).Evaluate((Site, site)));
        Expect.Close(new[] { 2.0, 0, 8 }, U[Site].Adjoint(U, weights).Evaluate((Site, site)));
    }

    [Theory]
    [InlineData("rule inside: gather(sin(x), i) => sin(gather(x, i))", true)]
    [InlineData("rule total: sum(scatter(v, i, n)) => sum(v)", true)]
    [InlineData("rule merge: scatter(a, i, n) + scatter(b, i, n) => scatter(a + b, i, n) when same_shape(a, b)", true)]
    [InlineData("rule square: scatter(v, i, n)^2 => scatter(v^2, i, n)", false)]
    [InlineData("rule whole: sum(gather(x, i)) => sum(x)", false)]
    public void A_rule_about_indices_is_tested(string rule, bool isTrue) =>
        Assert.Equal(isTrue ? Verdict.Tested : Verdict.Refuted, RuleSet.Parse(rule).Check().Results.Single().Verdict);
}
