namespace Termwise.Api.Tests;

/// <summary>Work that comes before a solver's first step can be stopped too.</summary>
public sealed class StoppingTests : IDisposable
{
    /// <summary>Even rolling up so many terms is more work than is always let finish.</summary>
    private const int Many = 20_000;

    private static readonly CancellationToken Cancelled = new(canceled: true);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Solver.Auto)]
    [InlineData(Solver.LeastSquares)]
    [InlineData(Solver.AugmentedLagrangian)]
    public void A_solve_that_is_stopped_while_compiling_gives_the_start_and_can_be_repeated(Solver solver)
    {
        using var compiled = Problem.Parse(Terms(Many)).Compile();
        var cancelled = compiled.Solve(new() { Solver = solver }, null, Cancelled);
        var late = compiled.Solve(new() { Solver = solver, TimeLimit = TimeSpan.Zero });
        Assert.Equal((SolveStatus.Cancelled, SolveStatus.IterationLimit), (cancelled.Status, late.Status));
        Assert.Equal((0, double.NaN, 0.5), (cancelled.Evaluations, cancelled.Objective, cancelled["x"].ToScalar()));
        Assert.Contains("while compiling", cancelled.Message, StringComparison.Ordinal);
        cancelled.SaveReport(scratch.PathOf("report.html"));

        var atStart = compiled.Solve(new() { Solver = solver, MaxIterations = 0 });
        Assert.Equal(Enumerable.Range(1, Many).Sum(k => Math.Pow(Math.Sin(0.5 * k + 1), 2)), atStart.Objective, 1e-8);
    }

    [Fact]
    public void A_small_model_is_evaluated_even_with_no_time()
    {
        var problem = Problem.Parse(Terms(1), new() { CancellationToken = Cancelled });
        Assert.Equal(Math.Pow(Math.Sin(1.5), 2), problem.Solve(null, null, Cancelled).Objective, 1e-12);
    }

    [Fact]
    public void Calculus_in_the_text_of_a_model_is_cancelled()
    {
        var nested = Enumerable.Range(0, 30).Aggregate("exp(sin(x) / cosh(x))", (inner, _) => $"grad({inner}, x)");
        var error = Assert.Throws<OperationCanceledException>(
            () => Problem.Parse($"variable x: real\nminimize {nested}", new() { CancellationToken = Cancelled }));
        Assert.Equal(Cancelled, error.CancellationToken);
    }

    [Fact]
    public void The_time_limit_of_the_command_line_covers_reading()
    {
        var outcome = scratch.Termwise("solve", scratch.Write("a.model", Terms(Many)), "--time-limit", "0", "--json");
        Assert.Equal((1, "iteration-limit"), (outcome.ExitStatus, outcome.Json.GetProperty("status").GetString()));
        Assert.Contains("was read", outcome.Json.GetProperty("message").GetString(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_cancelled_export_writes_nothing()
    {
        var (problem, folder) = (Problem.Parse(Terms(Many)), scratch.PathOf("out"));
        Assert.Throws<OperationCanceledException>(
            () => problem.Export(folder, new() { CancellationToken = Cancelled }));
        Assert.False(Directory.Exists(folder));
    }

    [Fact]
    public void The_cancellation_of_a_callback_stays_its_own()
    {
        using var source = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(
            () => Problem.Parse(Terms(1)).Solve(null, new Quitter(source), source.Token));
    }

    private static string Terms(int count) =>
        "variable x: real = 0.5\nminimize "
        + string.Join("\n + ", Enumerable.Range(1, count).Select(k => $"sin({k} * x + 1)^2"));

    private sealed class Quitter(CancellationTokenSource source) : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value)
        {
            source.Cancel();
            source.Token.ThrowIfCancellationRequested();
        }
    }
}
