using static Termwise.Api.Tests.Decay;

namespace Termwise.Api.Tests;

public sealed class ExternalTests
{
    private static readonly Expr X = Expr.Variable("x");

    [Fact]
    public void Inputs_and_results_have_any_shape_and_one_function_may_feed_another()
    {
        var (a, v) = (Expr.Variable("a", 2, 3), Expr.Variable("v", 3));
        var scaled = Expr.External("scale", [3, 2], [a.Sin(), v.Exp(), X], (x, result) =>
        {
            for (var k = 0; k < 6; k++)
            {
                result[k % 3 * 2 + k / 3] = x[0][k] * x[1][k % 3] + x[2][0];
            }
        });
        var squares = Expr.External("squares", [], [scaled], (x, result) => result[0] = x[0].Sum(each => each * each));
        var formula = (a.Sin() * v.Exp().Broadcast(2, 3) + X).Transpose();
        (Expr, NdArray)[] point = [(a, new[,] { { 1.0, 2, 3 }, { 4, 5, 6 } }), (v, new[] { 0.1, -0.2, 0.3 }), (X, 2)];
        Expect.Close(formula.Evaluate(point), scaled.Evaluate(point));
        Expect.Close(formula.Diff(v, v).Evaluate(point), scaled.Diff(v, v).Evaluate(point), 1e-8);
        Expect.Close(formula.Norm2Sq().Grad(a).Evaluate(point), squares.Grad(a).Evaluate(point), 1e-7);
    }

    [Fact]
    public void Functions_of_one_name_are_neither_merged_nor_taken_for_an_operator()
    {
        static Expr Times(double factor, string name, Expr input) =>
            Expr.External(name, [], [input], (x, result) => result[0] = factor * x[0][0]);
        var difference = Times(5, "f", X) - Times(3, "f", X);
        Expect.Close(new[] { 14.0, 2 }, Expr.Stack([difference, difference.Grad(X)]).Evaluate((X, 7)), 1e-9);
        Expect.Close(42, Times(2, "log", Times(3, "exp", X)).Evaluate((X, 7)));
        Expect.Close(Math.Log(21), Times(3, "exp", X).Log().Evaluate((X, 7)));
    }

    [Theory]
    [InlineData(Backend.Jit)]
    [InlineData(Backend.Interpreter)]
    public void Each_solve_sees_new_data_and_the_codes_new_state(Backend backend)
    {
        var (state, calls, q) = (1.0, 0, Expr.Parameter("q"));
        Expr Shifted(Expr input) => Expr.External("shifted", [], [input], (x, result) =>
            (result[0], calls) = (x[0][0] + state, calls + (input == X ? 0 : 1)));
        using var compiled = Problem.Minimize((Shifted(X) - Shifted(10) - Shifted(q)).Pow(2))
            .With(q, 100)
            .Compile(new() { Backend = backend });
        Expect.Close(111, compiled.Solve()[X], 1e-9);
        Assert.Equal(2, calls);
        state = 2;
        Expect.Close(112, compiled.Solve()[X], 1e-9);
        compiled.Set(q, 200);
        Expect.Close(212, compiled.Solve()[X], 1e-9);
        state = 3;
        Assert.Equal(213 * 213, compiled.Evaluate().Objective);
        state = 4;
        Assert.Equal(214 * 214, compiled.Evaluate([0], new double[1]));
    }

    [Fact]
    public void A_bound_may_come_from_the_code_and_follows_its_state()
    {
        var state = 1.0;
        var limit = Expr.External("limit", [], [0], (_, result) => result[0] = state);
        using var compiled = Problem.Minimize(X).SubjectTo(X >= limit).Compile();
        state = 2;
        Expect.Close(2, compiled.Solve()[X]);
    }

    [Fact]
    public void Problems_on_several_threads_take_turns()
    {
        var (inside, overlaps, decay) = (0, 0, new Decay());
        decay.OnCall = () =>
        {
            Interlocked.Add(ref overlaps, Interlocked.Increment(ref inside) - 1);
            Thread.Sleep(1);
            Interlocked.Decrement(ref inside);
        };
        var problem = Fit(decay.Output());
        Thread[] threads = [.. Enumerable.Range(0, 4).Select(_ => new Thread(() => problem.Solve()))];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        Assert.Equal(0, overlaps);
    }

    [Fact]
    public void Code_that_is_safe_for_threads_is_differenced_on_several_and_its_exception_is_unwrapped()
    {
        using var meeting = new Barrier(2);
        var y = Expr.Variable("y", 2);
        void Meet(double[][] x, double[] result) => _ = x[0].Max() == 0
            ? 0
            : throw new FormatException(meeting.SignalAndWait(TimeSpan.FromMinutes(1)) ? "together" : "alone");
        using var compiled = Problem.Minimize(Expr.External("f", [], [y], Meet, new() { IsThreadSafe = true }))
            .Compile(new() { Threads = 2 });
        Assert.Equal("together", Assert.Throws<FormatException>(compiled.Evaluate).Message);
    }

    [Fact]
    public void It_is_printed_by_name_and_explaining_does_not_call_it()
    {
        var decay = new Decay();
        var explanation = Fit(decay.Output()).Explain();
        Assert.Equal("2 * decay(p)", (2 * decay.Output()).ToString());
        Assert.Contains("decay(p)", explanation.Model, StringComparison.Ordinal);
        Assert.Contains("decay_jacobian", explanation.ToDot(), StringComparison.Ordinal);
        Assert.Empty(decay.Calls);
    }

    [Fact]
    public void C_and_second_derivatives_are_refused_by_name()
    {
        using var scratch = new Scratch();
        var problem = Fit(new Decay().Output());
        using var compiled = problem.Compile(new() { Backend = Backend.C });
        Expect.Refusal("'decay' is .NET code", () => problem.Export(scratch.PathOf("c")));
        Expect.Refusal("'decay' is .NET code", () => compiled.Solve());
        Expect.Refusal("'decay' has no second derivative", () => problem.Objective.Grad(P).Sum().Grad(P));
    }

    [Fact]
    public void A_mistake_is_refused_on_its_own_line()
    {
        static Expr Make(string name, int[] shape, params Expr[] inputs) =>
            Expr.External(name, shape, inputs, (_, _) => { });
        Expect.Refusal("needs a name", () => Make(" ", [], X));
        Expect.Refusal("'f' needs at least one input", () => Make("f", []));
        Expect.Refusal("[0] is empty", () => Make("f", [0], X));
        Expect.Refusal("'f' takes real operands", () => Make("f", [], Expr.ComplexVariable("z")));
    }
}
