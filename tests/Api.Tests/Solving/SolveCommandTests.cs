namespace Termwise.Api.Tests;

public sealed class SolveCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public SolveCommandTests() => scratch.Write("a.model", """
        variable x: real[2] = 5
        variable y: real
        minimize norm2sq(x) + y^2
        subject to total: sum(x) + y == 3
        """);

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [InlineData("augmented-lagrangian")]
    [InlineData("ipopt")]
    public void The_output_is_one_JSON_object(string solver)
    {
        Installed.Require(solver == "ipopt" ? Solver.Ipopt : Solver.Auto);
        var json = scratch.Termwise("solve", "a.model", "--solver", solver, "--json").Succeeded().Json;
        Assert.Equal(
            ("converged", solver), (json.GetProperty("status").GetString(), json.GetProperty("solver").GetString()));
        Assert.Equal(1, json.GetProperty("variables").GetProperty("x")[1].GetDouble(), 1e-5);
        Assert.Equal(2, json.GetProperty("multipliers").GetProperty("total").GetDouble(), 1e-5);
    }

    [Theory]
    [InlineData("result.h5")]
    [InlineData("result.npz")]
    public void A_result_is_the_start_of_the_next_solve(string file)
    {
        scratch.Termwise("solve", "a.model", "--out", file).Succeeded();
        var again = scratch.Termwise("solve", "a.model", "--start", file, "--max-iterations", "0", "--json");
        Assert.Equal((1, "iteration-limit"), (again.ExitStatus, again.Json.GetProperty("status").GetString()));
        Assert.Equal(3, again.Json.GetProperty("objective").GetDouble(), 1e-5);
    }

    [Theory]
    [InlineData("--solver", "lbfgsb", "a.model:4:")]
    [InlineData("--tolerance", "tight", "--tolerance takes a number")]
    [InlineData("--out", "absent/x.h5", "absent")]
    public void Bad_input_is_refused_before_any_answer(string option, string value, string words)
    {
        var outcome = scratch.Termwise("solve", "a.model", option, value);
        Assert.Equal((2, ""), (outcome.ExitStatus, outcome.Output));
        Assert.Contains(words, outcome.Error, StringComparison.Ordinal);
    }
}
