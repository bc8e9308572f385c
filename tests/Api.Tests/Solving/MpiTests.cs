namespace Termwise.Api.Tests;

/// <summary>Two ranks on this machine, which talk through shared memory.</summary>
public sealed class MpiTests : IDisposable
{
    private const string Shard = """
        variable x: real[3] = 1
        parameter a: real[2, 3] = "a{rank}.txt"
        minimize sum(cosh(a @ x - 2)) + norm2sq(x)
        subject to x <= [9, 0.1, 9]

        """;

    private readonly Scratch scratch = new();

    public MpiTests()
    {
        scratch.Write("shard.model", Shard);
        scratch.Write("a0.txt", "1 2 0\n0 1 -1\n");
        scratch.Write("a1.txt", "2 1 1\n-1 0 3\n");
    }

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void Two_ranks_reach_the_optimum_of_one_process_with_all_the_data()
    {
        var whole = Problem.Parse("""
            variable x: real[3] = 1
            minimize sum(cosh([[1, 2, 0], [0, 1, -1], [2, 1, 1], [-1, 0, 3]] @ x - 2)) + 2 * norm2sq(x)
            subject to x <= [9, 0.1, 9]
            """).Solve();
        var outcome = Mpirun("--out", "x.npy").Succeeded();
        Assert.DoesNotContain('\e', outcome.Output);
        Assert.Equal(whole.Objective, outcome.Json.GetProperty("objective").GetDouble(), 1e-10);
        Expect.Close(whole["x"], NdArray.Load(scratch.PathOf("x.npy")), 1e-6);
        Assert.Equal(0.1, whole["x"][1]);
    }

    [SkippableFact]
    public void A_failure_on_one_rank_ends_all_with_its_message()
    {
        File.Delete(scratch.PathOf("a1.txt"));
        var outcome = Mpirun();
        Assert.Equal((2, ""), (outcome.ExitStatus, outcome.Output));
        Assert.Matches(@"rank 1: shard\.model:2:.*a1\.txt", outcome.Error);
    }

    [SkippableFact]
    public void A_start_that_is_not_finite_on_one_rank_is_named()
    {
        scratch.Write("a1.txt", "2 1 1\n-1 0 3000\n");
        var outcome = Mpirun();
        Assert.Equal(1, outcome.ExitStatus);
        Assert.StartsWith(
            "rank 1: the objective is not finite",
            outcome.Json.GetProperty("message").GetString(),
            StringComparison.Ordinal);
    }

    [SkippableFact]
    public void All_ranks_stop_together_at_the_time_limit() =>
        Assert.Equal("iteration-limit", Mpirun("--time-limit", "0").Json.GetProperty("status").GetString());

    [SkippableFact]
    public void What_cannot_be_distributed_is_refused()
    {
        scratch.Write("shard.model", Shard + "subject to sum(x) == 1");
        var outcome = Mpirun();
        Assert.Equal(2, outcome.ExitStatus);
        Assert.Contains("under MPI only bounds can be honoured", outcome.Error, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void The_launcher_of_MPICH_is_refused_by_name()
    {
        string[] launcher = [Installed.Program("env"), "PMI_RANK=0"];
        var outcome = scratch.RunUnder(launcher, "Termwise.Cli", "solve", "shard.model", "--mpi");
        Assert.Equal(2, outcome.ExitStatus);
        Assert.Contains("MPICH", outcome.Error, StringComparison.Ordinal);
    }

    private Outcome Mpirun(params string[] arguments)
    {
        // Only Open MPI has this program, and its launcher is beside it.
        var mpirun = Path.Combine(Path.GetDirectoryName(Installed.Program("ompi_info"))!, "mpirun");
        string[] local = ["--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "127.0.0.0/8"];
        return scratch.RunUnder(
            [mpirun, "--allow-run-as-root", "--oversubscribe", .. local, "-n", "2"],
            "Termwise.Cli",
            ["solve", "shard.model", "--mpi", "--json", .. arguments]);
    }
}
