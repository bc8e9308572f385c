using System.Numerics;

namespace Termwise.Api.Tests;

public class ProblemTests
{
    private static readonly Expr X = Expr.Variable("x", 3);
    private static readonly Expr P = Expr.Parameter("p", 3);
    private static readonly Problem Distance = Problem.Minimize((X - P).Norm2Sq());

    private static Evaluation Evaluate(Problem problem)
    {
        using var compiled = problem.Compile();
        return compiled.Evaluate();
    }

    [Theory]
    [InlineData(Backend.Jit, true)]
    [InlineData(Backend.Jit, false)]
    [InlineData(Backend.Interpreter, true)]
    public void A_compiled_problem_takes_new_data_and_starts(Backend backend, bool simplify)
    {
        using var compiled = Distance.With(P, new[] { 1.0, 2, 3 })
            .Compile(new() { Backend = backend, Simplify = simplify });
        Assert.Equal(14, compiled.Evaluate().Objective);

        compiled.Set(P, 1);
        compiled.Set("x", new[] { 1.0, 2, 4 });
        Assert.Equal(10, compiled.Evaluate().Objective);
        Expect.Close(new[] { 0.0, 2, 6 }, compiled.Evaluate().Gradient["x"]);
    }

    [Fact]
    public void A_problem_is_unchanged_by_what_is_made_from_it()
    {
        double[] data = [1, 1, 1];
        var first = Distance.With(P, data);
        var second = first.With(P, 2);
        data[0] = 100;
        Assert.Equal((3, 12), (Evaluate(first).Objective, Evaluate(second).Objective));
        Expect.Refusal("parameter 'p' has no value", () => Distance.Compile());
    }

    [Fact]
    public void Variables_of_one_name_are_one_variable()
    {
        var problem = Problem.Minimize(X.Sum() + 2 * Expr.Variable("x", 3).Sum());
        Assert.Equal("x", Assert.Single(problem.Variables).Name);
        Expect.Close(new[] { 3.0, 3, 3 }, Evaluate(problem).Gradient["x"]);
    }

    [Fact]
    public void One_name_cannot_mean_two_things()
    {
        Expect.Refusal("'x' names both", () => Problem.Minimize(X.Sum() + Expr.Variable("x")).Compile());
        Expect.Refusal("'x' names both", () => Problem.Minimize((X * Expr.Parameter("x", 3)).Sum()).Compile());
        Expect.Refusal("'p' names both", () => Distance.With(Expr.ComplexParameter("p", 3), 1).Compile());
        Expect.Refusal("'x' names both", () => X.Sum().Grad(Expr.Variable("x", 4)));
        Expect.Refusal("two constraints", () => Distance.SubjectTo((X >= 0).Named("c"), (X <= 1).Named("c")).Compile());
    }

    [Fact]
    public void What_cannot_be_posed_is_refused()
    {
        Expect.Refusal("scalar", () => Problem.Minimize(X));
        Expect.Refusal("complex", () => Problem.Maximize(X.Ft().Sum()));
        Expect.Refusal("[3]", () => Distance.With(P, new double[4]));
        Expect.Refusal("complex", () => Distance.With(P, Complex.ImaginaryOne));
        Expect.Refusal("a variable or a parameter", () => Distance.With(2 * P, 1));
        Expect.Refusal("'weight'", () => Problem.Minimize(Expr.Variable("weight")).With("wieght", 1));
        Expect.Refusal("at least 1", () => new CompileOptions { Threads = 0 });
    }

    [Fact]
    public void Bounds_that_leave_no_value_are_refused()
    {
        var problem = Distance.With(P, new[] { 0.0, 5, 0 });
        Expect.Refusal(
            "lower bound of x[1], 5, is above its upper bound, 1", () => problem.SubjectTo(P <= X <= 1).Compile());
        Expect.Refusal("lower bound", () => problem.SubjectTo(X.EqualTo(2), 1 >= X).Compile());
        Expect.Refusal("NaN", () => problem.SubjectTo(X >= (P - 1).Log()).Compile());
        Expect.Refusal("no finite value", () => problem.SubjectTo(X >= double.PositiveInfinity).Compile());
    }

    [Fact]
    public void The_flat_layout_is_planar_and_in_the_order_of_the_variables()
    {
        var z = Expr.ComplexVariable("z", 2);
        var problem = Problem.Maximize(z.Norm2Sq() + X.Sum()).With(z, new[] { new Complex(1, 2), new Complex(3, 4) });
        using var compiled = problem.Compile();
        var gradient = new double[7];
        Assert.Equal(["z", "x"], problem.Variables.Select(variable => variable.Name));
        Assert.Equal(30, compiled.Evaluate(compiled.Start, gradient));
        Assert.Equal([2, 6, 4, 8, 1, 1, 1], gradient);
        Assert.Throws<ArgumentException>(() => compiled.Evaluate(new double[6], gradient));
    }

    [Fact]
    public void A_disposed_problem_says_so()
    {
        var compiled = Distance.With(P, 1).Compile();
        compiled.Dispose();
        Assert.Throws<ObjectDisposedException>(() => compiled.Evaluate());
    }

    [Fact]
    public void Threads_share_one_problem()
    {
        var objectives = Enumerable.Range(0, 8).AsParallel().AsOrdered()
            .Select(k => Evaluate(Distance.With(P, k)).Objective);
        Assert.Equal(Enumerable.Range(0, 8).Select(k => 3.0 * k * k), objectives);
    }

    [Fact]
    public void A_model_reads_data_beside_it_and_takes_overrides()
    {
        using var scratch = new Scratch();
        scratch.Write("models/shard-2.txt", "1 2 3 4");
        var path = scratch.Write("models/a.model", """
            size n = 2
            variable unused: real
            variable x: real[n] = 1
            parameter p: real[n] = "shard-{rank}.txt"
            minimize dot(p, x)
            """);
        var overrides = new Dictionary<string, string> { ["n"] = "4", ["x"] = "1 / 2" };
        var problem = Problem.Load(path, new() { Overrides = overrides, Rank = 2 });
        Assert.Equal(["unused", "x"], problem.Variables.Select(variable => variable.Name));
        Assert.Equal(5, Evaluate(problem).Objective);
        Assert.Equal(4, Evaluate(problem.With("p", 2)).Objective);
    }

    [Fact]
    public void Every_missing_file_is_reported_at_its_line()
    {
        var error = Expect.Refusal("absent.npy", () => Problem.Parse("""
            variable x: real = "absent.npy"
            parameter p: real = "gone.csv"
            minimize p * x
            """));
        Assert.Equal([1, 2], error.Errors.Select(each => each.Line));
    }

    [Fact]
    public void Long_sums_and_deep_chains_need_no_stack()
    {
        const int Terms = 20_000;
        var t = Expr.Variable("t");
        var (total, chain, want, value) = (t, t, 0.5, 0.5);
        for (var k = 1; k <= Terms; k++)
        {
            (total, want) = (total + (t + k).Cos(), want + Math.Cos(0.5 + k));
            (chain, value) = (chain.Sin(), Math.Sin(value));
        }

        Assert.Equal(want + value, Evaluate(Problem.Minimize(total + chain).With(t, 0.5)).Objective, 1e-9);
        Assert.Contains("sin", chain.ToString(), StringComparison.Ordinal);
    }
}
