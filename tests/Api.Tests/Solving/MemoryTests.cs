namespace Termwise.Api.Tests;

/// <summary>The tool runs with a limit of 256 MiB, so a refusal that came too late would have no figures.</summary>
public sealed class MemoryTests : IDisposable
{
    private const string Outer =
        "variable x: real[20000, 1] = 1\nlet a = sin(x @ transpose(x))\nminimize sum(sin(a @ a))";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [InlineData("variable x: real[500000000] = 1\nminimize norm2sq(x)", "eval")]
    [InlineData("variable x: real\nparameter p: real[500000000] = 1\nminimize norm2sq(x - p)", "eval")]
    [InlineData("variable x: real\nparameter p: real[500000000] = \"p.npy\"\nminimize norm2sq(x - p)", "eval")]
    [InlineData("variable x: real[4000000] = 1\nminimize sum(cosh(x))", "solve")]
    [InlineData("variable x: real[4000000] = 1\nminimize norm2sq(x)", "solve", "--solver", "least-squares")]
    [InlineData("variable x: real[4000000] = 1\nminimize norm2sq(x)\nsubject to sum(x) == 1", "solve")]
    [InlineData(Outer, "eval", "--backend", "jit")]
    [InlineData(Outer, "eval", "--backend", "interpreter")]
    public void A_model_that_cannot_fit_is_refused_with_both_figures(string model, params string[] command)
    {
        var outcome = Limited(model, command);
        Assert.Equal((2, ""), (outcome.ExitStatus, outcome.Output));
        Assert.Matches(@"needs at least [\d.]+ [MG]iB of memory, and this process may use 256 MiB", outcome.Error);
    }

    [SkippableFact]
    public void A_model_that_fits_is_solved() => Assert.Contains(
        "converged",
        Limited("variable x: real[500000] = 1\nminimize sum(cosh(x))", "solve").Succeeded().Output,
        StringComparison.Ordinal);

    [Fact]
    public void The_library_refuses_with_its_own_exception_and_fills_no_array()
    {
        var terms = Enumerable.Range(0, 20_000).Select(k => Expr.Parameter($"p{k}", 1_000_000_000)).ToArray();
        var objective = terms.Aggregate(Expr.Variable("x"), (sum, term) => sum + term.Sum());
        var problem = terms.Aggregate(Problem.Minimize(objective), (given, term) => given.With(term, 1));
        Expect.Refusal("needs at least 149011.6 GiB", () => problem.Compile());
    }

    private Outcome Limited(string model, params string[] command)
    {
        Skip.If(OperatingSystem.IsWindows(), "needs env");
        string[] arguments = [command[0], scratch.Write("a.model", model), .. command[1..]];
        return scratch.RunUnder(["env", "DOTNET_GCHeapHardLimit=0x10000000"], "Termwise.Cli", arguments);
    }
}
