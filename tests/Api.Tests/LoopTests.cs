namespace Termwise.Api.Tests;

/// <summary><c>for</c> and <c>scan</c>, held to the same mathematics written out.</summary>
public class LoopTests
{
    private const string Declarations = """
        variable x: real[6] = [0.3, -0.7, 1.1, 0.4, -0.2, 0.9]
        variable a: real[3, 4] = reshape(sin(range(12) + 1), [3, 4])
        variable z: complex[3] = [1 + 2i, 0.5i, -0.3]
        variable c: real = 0.6
        parameter i: real[4] = [5, 0, 5, 2]
        def decay(s, k) = s * c + x[k]
        def scaled(s, k, by) = sin(s * by) + k
        def spin(s, k) = s * z[k]
        def inner(s, k) = scan(scaled, s, 2, x[k])[-1]
        def pooled(s, k) = sum(s[j] * a[k, j] for j in 0:4) * s

        """;

    private static readonly Expr X = Expr.Variable("x", 6);

    public static TheoryData<string, string> Forms => new()
    {
        { "[x[k + 1] - x[k] for k in 0:5]", "x[1:] - x[:-1]" },
        { "[x[5 - 2 * k] * k for k in 0:3]", "x[::-2] * [0, 1, 2]" },
        { "[x[k + 2] for k in -2:1]", "x[:3]" },
        { "[a[r, j] for j in 0:4 for r in 0:3]", "transpose(a)" },
        { "[a[k, k] for k in 0:3]", "diag(a)" },
        { "[x[r + j] for r in 0:2 for j in 0:3]", "[x[:3], x[1:4]]" },
        { "[x[k:k + 3] for k in 0:2]", "[x[:3], x[1:4]]" },
        { "[x[2 * k + 3:2 * k:-2] for k in 0:2]", "[x[3:0:-2], x[5:2:-2]]" },
        { "[x[floor(k / 2)] for k in 0:4]", "[x[0], x[0], x[1], x[1]]" },
        { "[c for k in 0:2]", "[c, c]" },
        { "[[x[c] for c in 0:2] * c for c in 1:3]", "[x[:2], 2 * x[:2]]" },
        { "sum(a[r] * r for r in 0:3)", "a[1] + 2 * a[2]" },
        { "sum([a[r] for r in 0:3])", "sum(a)" },
        { "sum(a[r] for r in 2:2) + a[0]", "a[0]" },
        { "sum(scatter(x[k], i[k], 6) for k in 0:4)", "scatter(x[:4], i, 6)" },
        { "mean(a[r] for r in 0:3)", "mean(a, [0])" },
        { "prod(a[r, j] for r in 0:3 for j in 1:3)", "prod(a[:, 1:3])" },
        { "amax(x[i[k]] for k in 0:4)", "max(x[5], max(x[0], x[2]))" },
        { "stack([a[r] for r in 0:3], 1)", "transpose(a)" },
        { "concat([a[:, j:j + 2] for j in 0:2], 1)", "concat([a[:, :2], a[:, 1:3]], 1)" },
        { "[softmax(a[r]) / norm(a[r]) for r in 0:3]", "softmax(a, [1]) / spread(norm(a, [1]), a, [1])" },
        { "[z^k for k in 0:3]", "[z^0, z, z^2]" },
        { "[grad(sin(x[k] * c), c) for k in 0:6]", "x * cos(x * c)" },
        { "[sqrt(c * k) for k in 0:2]", "[0, sqrt(c)]" },
        { "[piecewise(k, [1], log(x[k + 2]), c) for k in 0:3]", "[log(x[2]), log(x[3]), c]" },
        { "[logdet(a[:2, j:j + 2]) for j in 0:2]", "[logdet(a[:2, :2]), logdet(a[:2, 1:3])]" },
        { "[solve(a[:, j:j + 3] + eye(3), x[j:j + 3]) for j in 0:2]", "[solve(a[:, :3] + eye(3), x[:3]), solve(a[:, 1:] + eye(3), x[1:4])]" },
        { "[a[r + i, j + k] for r in 0:2 for j in 0:2 for i in 0:2 for k in 0:3][1, 1]", "a[1:, 1:]" },
        { "[sum(a[r, k] * a[j, k] for k in 0:4) for r in 0:3 for j in 0:2]", "a @ transpose(a[:2])" },
        { "scan(decay, 1, 2)", "[1, c + x[0], (c + x[0]) * c + x[1]]" },
        { "scan(decay, c, 0)", "[c]" },
        { "scan(spin, 2, 2)", "[2, 2 * z[0], 2 * z[0] * z[1]]" },
        { "[scan(scaled, c, 2, x[j])[2] for j in 0:6]", "sin(sin(c * x) * x) + 1" },
        { "scan(inner, c, 1)[1]", "sin(sin(c * x[0]) * x[0]) + 1" },
        { "scan(pooled, x[:4], 2)[2]", "pooled(dot(x[:4], a[0]) * x[:4], 1)" },
        { "diff(diff(scan(decay, 1, 3)[3], c), c)", "6 * c + 2 * x[0]" },
        { "grad(grad(grad(scan(decay, c, 3)[3], c), c), c)", "24 * c" },
    };

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_loop_has_the_value_and_the_slopes_of_what_it_stands_for(string loop, string written)
    {
        static Problem Of(string e) => Problem.Parse(
            $"{Declarations}let e = {e}\nminimize norm2sq(reshape(e, [-1]) - range(count(e)))");
        Expect.SameSlopes(Of(written), Of(loop));
    }

    [Theory]
    [InlineData("sum(x[k - 1] for k in 0:3)", "11:15: error: an index must be from 0 to 5, and the index is -1 at [0]")]
    [InlineData("sum(x[k / 2] for k in 0:3)", "11:15: error: an index must be a whole number, and the index is 0.5 at [1]")]
    [InlineData("sum(scan(decay, 0, 7))", "6:28: error: an index must be from 0 to 5, and the index is 6 at [6]")]
    [InlineData("sum([x[k] for k in 3:3])", "the loop from 3 to 3 is empty")]
    [InlineData("sum(x[k] for k in 0:i[0])", "a constant is needed here, and 'i' is a parameter")]
    [InlineData("sum(x[j] for k in 0:3 for j in 0:k)", "a constant is needed here, and this changes in a loop")]
    [InlineData("sum(sum(x[k:2 * k]) for k in 1:3)", "a range that moves needs a constant length")]
    [InlineData("sum(x[k] for k 0:3)", "expected 'in', as in for k in 0:n")]
    [InlineData("sum(x[k] for k in 3)", "expected ':' and the end of the range")]
    [InlineData("sum([c, x[k] for k in 0:3])", "a 'for' stands alone in its brackets")]
    [InlineData("sin(x[k] for k in 0:3)", "only a total such as 'sum' takes a bare 'for'")]
    [InlineData("sum(x[k] for k in 0:3) + k", "unknown name 'k'")]
    [InlineData("sum(scan(decay(c, 0), 0, 2))", "the first argument of 'scan' is the name of a 'def'")]
    [InlineData("sum(scan(decoy, 0, 2))", "unknown function 'decoy'; did you mean 'decay'?")]
    [InlineData("sum(scan(scaled, 0, 2))", "'scan' gives its step 2 arguments, the state and the index first")]
    [InlineData("sum(scan(scaled, 0, 2, x))", "the start of 'scan' is a scalar, but a step gives [6]")]
    [InlineData("sum(scan(decay, 0, -1))", "'scan' cannot take -1 steps")]
    public void A_mistake_in_a_loop_is_named(string objective, string words) =>
        Expect.Refusal(words, () => Problem.Parse($"{Declarations}minimize {objective}").Compile());

    [Fact]
    public void A_constraint_in_a_loop_has_one_array_of_multipliers()
    {
        var solution = Problem.Parse("""
            variable p: real[3, 2]
            minimize norm2sq(p) / 2
            subject to floor: k <= 2 * p[k] <= 9 for k in 1:3
            """).Solve();
        Expect.Close(new[,] { { 0, 0 }, { 0.5, 0.5 }, { 1, 1 } }, solution["p"], 1e-6);
        Expect.Close(new[,] { { 0.25, 0.25 }, { 0.5, 0.5 } }, solution.Multipliers["floor"], 1e-5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    public void Factorisations_in_a_loop_pivot_and_keep_to_their_units(int n)
    {
        // The first pivot is 0, and the rows differ by many orders of magnitude.
        var random = new Random(n);
        var elements = Enumerable.Range(0, 9 * n * n).Select(k => n > 1 && k % (n * n) == 0 ? 0 : random.NextDouble() - 0.5);
        var m = Expr.Constant(elements.ToArray()).Reshape(9, n, n) * X[0];
        var units = Expr.Constant(Enumerable.Range(0, n).Select(k => Math.Pow(1e30, k - 2)).ToArray());
        Expr Term(Expr a) =>
            units.Diag().MatMul(a).Solve(units * X[..n]).Atan().Sum()
            + units.Diag().MatMul(a).LogDet()
            + (a.MatMul(a.Transpose()) + Expr.Eye(n)).Cholesky().Solve(a).Sin().Sum();
        Expect.SameSlopes(
            Problem.Minimize(Expr.Total(Enumerable.Range(0, 9).Select(k => Term(m[k])))).With(X, 0.7),
            Problem.Minimize(Expr.Sum(9, k => Term(m[k]))).With(X, 0.7));
    }

    [Fact]
    public void A_singular_matrix_in_a_loop_spoils_its_own_turn_alone()
    {
        var m = Expr.Stack([(Expr.Range(9) + 1).Reshape(3, 3) / 10, Expr.Eye(3), -Expr.Eye(3)]) * X[0];
        bool[] AreNaN(Func<Expr, Expr> of) =>
            [.. Expr.For(3, k => of(m[k]).Sum()).Evaluate((X, 1)).ToArray().Select(double.IsNaN)];
        Assert.Equal([true, false, false], AreNaN(a => a.Solve(X[..3])));
        Assert.Equal([true, false, false], AreNaN(a => a.LogDet()));
        Assert.Equal([true, false, true], AreNaN(a => a.Cholesky()));
    }

    [Theory]
    [InlineData("s + 0.1 * (1 - (s / a)^h)", "0")]
    [InlineData("s + h * sqrt(a * s) + a * dose[k]", "0")]
    [InlineData("s + h - 1 / (1 + (a / s)^h) / 9", "zero")]
    [InlineData("[s[0] + s[1] * dose[k], h * sqrt(s[0]) + s[1]]", "[zero, a]")]
    public void A_state_that_stays_at_a_datum_of_zero_has_a_finite_slope(string step, string start)
    {
        Problem Of(string path) => Problem.Parse($"""
            variable a: real = 2
            variable h: real = 0.5
            parameter zero: real = 0
            parameter dose: real[4] = [0, 0, 1, 2]
            def f(s, k) = {step}
            let s0 = {start}
            minimize sum({path})
            """);
        var (written, scanned) = (Of("f(f(f(f(s0, 0), 1), 2), 3)"), Of("scan(f, s0, 4)[-1]"));
        Expect.SameSlopes(written, scanned);

        using var compiled = scanned.Compile();
        var inputs = new[] { ("a", 2), ("h", 0.5) }.Select(each => (Expr.Variable(each.Item1), (NdArray)each.Item2));
        var data = new[] { (Expr.Parameter("zero"), (NdArray)0), (Expr.Parameter("dose", 4), new[] { 0.0, 0, 1, 2 }) };
        var forward = scanned.Objective.Diff(Expr.Variable("a")).Evaluate([.. inputs, .. data]);
        Expect.Close(compiled.Evaluate().Gradient["a"], forward);
    }

    [Theory]
    [InlineData("piecewise(s, [0.5], s + sqrt(u[k]), s * c / 2)")]
    [InlineData("piecewise(s, [9], s * c, s + log(c - 1))")]
    [InlineData("piecewise(s, [9], s * u[k], s + log(u[:2] - 9)[0])")]
    [InlineData("max(0, s - 2 * sqrt(c * s)) + 0 * k")]
    public void A_branch_that_a_step_does_not_take_adds_nothing_to_a_slope(string step)
    {
        Problem Of(string path) => Problem.Parse($"""
            variable c: real = 0.6
            variable u: real[3] = [-1, 2, -3]
            def f(s, k) = {step}
            minimize {path} + sum(u)
            """);
        Expect.SameSlopes(Of("f(f(f(c, 0), 1), 2)"), Of("scan(f, c, 3)[3]"));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void A_turn_that_is_not_taken_may_hold_a_singular_matrix(int n)
    {
        var m = Expr.Eye(n) * X[0];
        Expect.SameSlopes(
            Problem.Minimize(X[1] + m.Solve(X[..n]).Sum()).With(X, 0.7),
            Problem.Minimize(Expr.Sum(2, k => k.Piecewise([0], X[1], (m * k).Solve(X[..n]).Sum()))).With(X, 0.7));
    }

    [Fact]
    public void A_lambda_runs_once_and_the_graph_does_not_grow_with_the_loop()
    {
        var runs = 0;
        int Operators(int n)
        {
            var y = Expr.Variable("y", n + 1);
            var total = Expr.Sum(n, k => (y[k + 1] - y[k].Pow(2) + runs++).Pow(2) * k);
            var path = Expr.Scan(total, n, (state, k) => (state * y[k] + runs++).Sin());
            return Problem.Minimize(path.Sum()).Explain().CostBefore.Operators;
        }

        Assert.Equal(Operators(2000), Operators(200_000_000));
        Assert.Equal(4, runs);
    }

    [Fact]
    public void The_cost_of_a_scan_counts_its_body()
    {
        Cost Of(int steps) => Problem.Minimize(Expr.Scan(X, steps, (s, _) => s.Ft().Abs2())[^1].Sum()).Explain().CostBefore;
        Assert.Equal(Of(10).Ffts, Of(20).Ffts);
        Assert.InRange(Of(10).Ffts, 2, 4);
        Assert.Equal(2 * Of(10).Multiplications, Of(20).Multiplications, 0.01 * Of(20).Multiplications);
    }

    [Fact]
    public void Loops_in_C_sharp_count_from_where_they_are_told()
    {
        NdArray values = new[] { 1.0, 2, 3, 4, 5, 6 };
        Expect.Close(new[] { 6.0, 12 }, Expr.For(2, 4, k => X[k] * k).Evaluate((X, values)));
        Expect.Close(11, Expr.Sum(4, 6, k => X[k]).Evaluate((X, values)));
        Expect.Close(new[] { 3.0, 5 }, Expr.For(2, r => Expr.Sum(2, j => X[r + j])).Evaluate((X, values)));
        Expect.Close(new[] { 1.0, 1, 2, 6 }, Expr.Scan(1, 3, (state, k) => state * X[k]).Evaluate((X, values)));
    }

    [Fact]
    public void An_index_means_nothing_outside_its_loop()
    {
        Expr? escaped = null;
        _ = Expr.For(3, k => escaped = k);
        Expect.Refusal("outside the loop's body", () => Expr.Sum(3, k => X[k] * escaped!).Evaluate((X, 1)));
    }

    [Fact]
    public void A_step_may_be_a_function_of_a_rule_file_and_rules_fire_in_it()
    {
        var rules = RuleSet.Default.With(RuleSet.Parse("""
            function step(s, k) = cosh(s) + sinh(s) + [1, 2, 4][k]
            rule hyperbolic: cosh(x) + sinh(x) => exp(x)
            """));
        var problem = Problem.Parse("variable c: real\nminimize scan(step, c, 2)[2]", new() { Rules = rules });
        using var compiled = problem.Compile();
        Assert.Equal(Math.Exp(2) + 2, compiled.Evaluate().Objective, 1e-12);
        Assert.Contains("hyperbolic", problem.Explain().Fired.Keys);
    }

    [Theory]
    [InlineData("log(softmax(v))[i[k]]")]
    [InlineData("log(softmax(v)[i[k]])")]
    [InlineData("log(exp(v) / sum(exp(v)))[i[k]]")]
    [InlineData("v[i[k]] - log(sum(exp(v[j]) for j in 0:2))")]
    public void Stabilisers_see_the_body_of_a_loop(string term)
    {
        using var compiled = Problem.Parse($"""
            variable a: real[3, 2] = [[900, 0], [0, 800], [5, 1000]]
            parameter i: real[3] = [1, 1, 0]
            def term(v, k) = {term}
            minimize sum(term(a[k], k) for k in 0:3)
            """).Compile();
        Assert.Equal(-1895, compiled.Evaluate().Objective, 1e-9);
    }

    [Fact]
    public void A_stabiliser_sees_a_step_as_it_was_written()
    {
        var path = Expr.Scan(800, 2, (state, k) => (state.Exp() + X[k].Exp()).Log());
        Expect.Close(new[] { 800, 800 + Math.Log(2), 800 + Math.Log(3) }, path.Evaluate((X, 800)));
    }

    [Fact]
    public void A_users_code_is_called_for_each_item_and_each_step()
    {
        static Expr Square(Expr e) => Expr.External("square", [], [e], (input, result) => result[0] = Math.Pow(input[0][0], 2));
        static Problem Of(Func<Expr, Expr> square) => Problem
            .Minimize(Expr.Sum(6, k => square(X[k] + k)) + Expr.Scan(X[0], 3, (state, k) => square(state) + X[k]).Sum())
            .With(X, 0.5);
        using var compiled = Of(Square).Compile();
        using var wanted = Of(e => e.Pow(2)).Compile();
        Expect.Close(wanted.Evaluate().Gradient["x"], compiled.Evaluate().Gradient["x"], 1e-8);
    }

    [Fact]
    public void A_printed_scan_reads_back_with_its_slopes()
    {
        var path = Expr.Scan(X[..2], 4, (state, k) => Expr.Stack([state[1] * X[k], state[0].Sin() * state[0].Sin()]));
        var problem = Problem.Minimize(path.Norm2Sq().Grad(X).Norm2Sq()).With(X, 0.7);
        var printed = Problem.Parse(problem.Explain().Model).With("x", 0.7);
        Expect.SameSlopes(problem, printed);
    }
}
