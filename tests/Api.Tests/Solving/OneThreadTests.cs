namespace Termwise.Api.Tests;

/// <summary>A compiled object serves one thread at a time, and outlives whatever is running in it.</summary>
public sealed class OneThreadTests : IDisposable
{
    private static readonly Expr X = Expr.Variable("x", 3);

    private readonly CompiledProblem compiled = Problem.Minimize((X - 2).Cosh().Sum()).Compile();

    public void Dispose() => compiled.Dispose();

    [Fact]
    public void Another_thread_is_refused_during_a_solve_which_goes_on_unharmed()
    {
        var expected = compiled.Solve();
        Action[] uses =
        [
            () => compiled.Evaluate(),
            () => compiled.Evaluate([1, 2, 3], new double[3]),
            () => compiled.Set(X, 1),
            () => compiled.Solve(),
            () => compiled.Export("never-written"),
            () => _ = compiled.WorkspaceBytes,
            compiled.Dispose,
        ];
        void Intrude() => Assert.All(uses, use => Assert.IsType<InvalidOperationException>(Elsewhere(use)));
        var solution = compiled.Solve(progress: new Callback(Intrude));
        Assert.Equal((expected.Objective, expected.Iterations), (solution.Objective, solution.Iterations));
        Assert.All(uses[..4], use => Assert.Null(Elsewhere(use)));
    }

    [Fact]
    public void A_callback_may_evaluate_but_not_dispose()
    {
        var solution = compiled.Solve(progress: new Callback(() =>
        {
            Assert.Throws<InvalidOperationException>(compiled.Dispose);
            Assert.Equal(3, compiled.Evaluate([2, 2, 2], new double[3]), 1e-12);
        }));
        Assert.Equal(SolveStatus.Converged, solution.Status);
    }

    [Fact]
    public void A_custom_solver_may_solve_within_and_evaluate_on_any_thread()
    {
        IEvaluator? kept = null;
        var solver = new Custom(evaluator =>
        {
            kept = evaluator;
            Assert.Null(Elsewhere(() => evaluator.Evaluate([0, 0, 0], new double[3])));
            return compiled.Solve(new() { Tolerance = 1e-9 })[X];
        });
        Assert.Equal(SolveStatus.Converged, compiled.Solve(new() { CustomSolver = solver }).Status);
        compiled.Dispose();
        Assert.Throws<ObjectDisposedException>(() => kept!.Evaluate([0, 0, 0], new double[3]));
    }

    [Fact]
    public void Evaluations_that_race_each_other_and_disposal_are_right_or_refused()
    {
        const int Size = 50_000;
        var y = Expr.Variable("y", Size);
        var expressions = Expr.Compile([(y / y.Sum()).Exp().Sum() * y.Sum()], new() { Threads = 1 });
        var refusals = 0;
        void Race(double level)
        {
            double[] point = [.. Enumerable.Repeat(level, Size)], result = [0];
            while (Record.Exception(() => expressions.Evaluate(point, result))
                is var error and not ObjectDisposedException)
            {
                if (error is null)
                {
                    Assert.Equal(1, result[0] / (Math.Exp(1.0 / Size) * Size * Size * level), 1e-9);
                    continue;
                }

                Assert.IsType<InvalidOperationException>(error);
                if (Interlocked.Increment(ref refusals) > 100)
                {
                    _ = Record.Exception(expressions.Dispose);
                }
            }
        }

        Exception? other = null;
        var thread = new Thread(() => other = Record.Exception(() => Race(2))) { IsBackground = true };
        thread.Start();
        Race(1);
        thread.Join();
        Assert.Null(other);
    }

    [Fact]
    public void Taking_a_turn_allocates_nothing()
    {
        using var expressions = Expr.Compile([X.Cosh()]);
        double[] point = [1, 2, 3], result = new double[3];
        long Allocated()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            compiled.Evaluate(point, result);
            expressions.Evaluate(point, result);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The first call compiles.
        _ = Allocated();
        Assert.Equal(0, Allocated());
    }

    private static Exception? Elsewhere(Action action)
    {
        Exception? error = null;
        var thread = new Thread(() => error = Record.Exception(action));
        thread.Start();
        thread.Join();
        return error;
    }

    private sealed class Callback(Action action) : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => action();
    }

    private sealed class Custom(Func<IEvaluator, NdArray> solve) : ISolver
    {
        public SolveStatus Minimize(IEvaluator evaluator, Span<double> point, Span<double> multipliers)
        {
            solve(evaluator).Real.CopyTo(point);
            return SolveStatus.Converged;
        }
    }
}
