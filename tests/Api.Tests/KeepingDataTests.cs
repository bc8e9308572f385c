namespace Termwise.Api.Tests;

/// <summary>The command line loses no input and no result.</summary>
public sealed class KeepingDataTests : IDisposable
{
    private const string NeedsUnix = "needs the links, signals and devices of Linux";

    private readonly Scratch scratch = new();

    public KeepingDataTests()
    {
        NdArray.Save(scratch.PathOf("scan.h5"), [new("p", new double[] { 1, 2 }), new("x", new double[] { 3, 4 })]);
        scratch.Write("a.model", """
            variable x: real[2]
            variable y: real
            parameter p: real[2] = "scan.h5"
            minimize norm2sq(x - p) + (y - 5)^2
            """);
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("scan.h5", "parameter 'p'", "solve a.model --out scan.h5")]
    [InlineData("scan.h5", "parameter 'p'", "eval a.model --out rules/../scan.h5:x")]
    [InlineData("scan.h5", "parameter 'p'", "solve a.model --ipopt output_file=scan.h5")]
    [InlineData("p.hdr", "parameter 'p'", "solve a.model --set p=p.cfl --out p.cfl:x")]
    [InlineData("b.html", "input b.html", "solve b.html --report ./b.html")]
    [InlineData("rules/r.txt", "input rules/r.txt", "solve a.model --rules rules/r.txt --out rules/r.txt")]
    [InlineData("scan.h5", "losing /p", "solve a.model --set p=0 --set x=scan.h5 --out scan.h5")]
    [InlineData("t.csv", "losing dose", "solve a.model --set x=t.csv:x --out t.csv")]
    [InlineData("m.npy", "leaves out", "solve a.model --set x=m.npy:[0] --out m.npy")]
    public void An_output_may_not_replace_an_input(string file, string cause, string command)
    {
        File.Copy(scratch.PathOf("a.model"), scratch.PathOf("b.html"));
        scratch.Write("rules/r.txt", "rule a: cosh(x) + sinh(x) => exp(x)");
        scratch.Write("t.csv", "x,dose\n1,2\n3,4\n");
        ((NdArray)new double[] { 1, 2 }).Save(scratch.PathOf("p.cfl"));
        ((NdArray)new double[2, 2]).Save(scratch.PathOf("m.npy"));
        Spares(file, cause, command.Split(' '));
    }

    [SkippableTheory]
    [InlineData("ln -s scan.h5 r.h5", "r.h5")]
    [InlineData("ln scan.h5 r.h5", "r.h5")]
    [InlineData("ln -s . here", "here/scan.h5")]
    [InlineData("mv scan.h5 r.h5 && ln -s r.h5 scan.h5", "r.h5")]
    public void Nor_may_it_by_a_link(string link, string output)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), NeedsUnix);
        scratch.Execute("sh", "-c", link + " && cp -p scan.h5 twin.h5").Succeeded();
        var problem = Problem.Load(scratch.PathOf("a.model"));
        Assert.Throws<TermwiseException>(() => problem.CheckOutput(scratch.PathOf(output)));
        problem.CheckOutput(scratch.PathOf("twin.h5"));
    }

    [SkippableFact]
    public void A_link_in_a_linked_folder_is_written_where_it_leads()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), NeedsUnix);
        scratch.Execute("sh", "-c", "mkdir -p a/b && ln -s a/b near && ln -s ../scan.h5 a/b/r.h5").Succeeded();
        ((NdArray)7.0).Save(scratch.PathOf("near/r.h5"));
        Assert.Equal(7, NdArray.Load(scratch.PathOf("a/scan.h5")).Real[0]);
        Assert.Equal([1, 2], NdArray.Load(scratch.PathOf("scan.h5:p")).ToArray());
    }

    [Fact]
    public void An_export_may_not_replace_the_data_that_it_reads()
    {
        scratch.Termwise("export", "a.model", "--out", ".", "--data", "text").Succeeded();
        scratch.Termwise("export", "a.model", "--out", ".", "--set", "x=data/x.txt").Succeeded();
        Spares("data/p.txt", "parameter 'p'", "export a.model --out . --set p=data/p.txt --data hdf5".Split(' '));
    }

    [Fact]
    public void A_container_that_cannot_be_listed_is_not_replaced()
    {
        File.WriteAllBytes(scratch.PathOf("old.h5"), File.ReadAllBytes(scratch.PathOf("scan.h5"))[..^9]);
        Spares("old.h5", "cannot be listed", "solve", "a.model", "--out", "old.h5:/x");
    }

    [Theory]
    [InlineData("r.h5")]
    [InlineData("r.mat")]
    [InlineData("r.tsv")]
    [InlineData("r.txt")]
    [InlineData("r.dat")]
    public void A_result_starts_the_next_solve_which_may_replace_it(string file)
    {
        NdArray.Save(scratch.PathOf(file), [new("x", new double[] { 1, 2 }), new("y", 3)]);
        var json = scratch.Termwise("solve", "a.model", "--start", file, "--out", file, "--max-iterations=0", "--json")
            .Json;
        Assert.Equal("""{"x":[1,2],"y":3}""", json.GetProperty("variables").GetRawText());
    }

    [Fact]
    public void Data_that_two_inputs_read_gives_one_warning()
    {
        scratch.Write("r.txt", "p q\n1 1 0\n2 2 0\n");
        var outcome = scratch.Termwise("eval", "a.model", "--set", "p=r.txt:p", "--set", "x=r.txt:p").Succeeded();
        Assert.Matches("^warning: r.txt:p: .*row labels.*\n$", outcome.Error);
    }

    [SkippableTheory]
    [InlineData(">&-", "eval", "a.model")]
    [InlineData("<&- >&-", "solve", "a.model", "--json")]
    [InlineData("1</dev/null", "--help")]
    [InlineData(">/dev/full", "check", "--help")]
    public void An_output_stream_that_is_closed_or_full_gives_one_line(string redirection, params string[] arguments)
    {
        var outcome = InShell($"exec \"$@\" {redirection}", arguments);
        Assert.Equal(2, outcome.ExitStatus);
        Assert.Matches("^error: the answer could not be written: .*\n$", outcome.Error);
    }

    [SkippableTheory]
    [InlineData("2>&-")]
    [InlineData("2>/dev/full")]
    public void A_warning_that_cannot_be_shown_does_not_cost_the_result(string redirection)
    {
        scratch.Write("r.txt", "p q\n1 1 0\n2 2 0\n");
        var outcome = InShell($"exec \"$@\" {redirection}", "solve", "a.model", "--set", "p=r.txt:p", "--out", "r.h5");
        Assert.Equal(2, outcome.ExitStatus);
        Assert.Equal(5, NdArray.Load(scratch.PathOf("r.h5:y")).Real[0], 5);
    }

    /// <summary>A limit on a file's size stands for the disk. The runtime's own mapped file must not meet it.</summary>
    [SkippableFact]
    public void A_file_that_cannot_grow_gives_one_line_and_leaves_the_old_one()
    {
        scratch.Write("b.model", "variable x: real[100000] = 1\nminimize norm2sq(x)");
        scratch.Write("r.h5", "old");
        var outcome = InShell(
            "trap '' XFSZ; ulimit -f 100; DOTNET_EnableWriteXorExecute=0 exec \"$@\"",
            ["eval", "b.model", "--out", "r.h5"]);
        Assert.Equal(2, outcome.ExitStatus);
        Assert.Matches("^error: r.h5: the file cannot be written: .*\n$", outcome.Error);
        Assert.Equal("old", File.ReadAllText(scratch.PathOf("r.h5")));
        Assert.Empty(Drafts());
    }

    [SkippableTheory]
    [InlineData("INT")]
    [InlineData("TERM")]
    [InlineData("HUP")]
    public void A_signal_while_the_result_is_written_loses_nothing(string signal)
    {
        scratch.Write("b.model", "variable x: real[1000000]\nminimize norm2sq(x - 1/3)");
        var outcome = InShell(
            $"""
            (while kill -0 $$ && [ -z "$(find . -name '.termwise-*' -size +0)" ]; do :; done
                kill -s {signal} $$) 2>&- &
            exec env --default-signal "$@"
            """,
            ["solve", "b.model", "--out", "r.csv"]);
        Assert.Contains("converged", outcome.Succeeded().Output, StringComparison.Ordinal);
        Assert.Equal(1.0 / 3, NdArray.Load(scratch.PathOf("r.csv"), [1_000_000]).Real[^1], 6);
        Assert.Empty(Drafts());
    }

    [SkippableFact]
    public void A_hang_up_ends_a_solve_with_its_best_point()
    {
        scratch.Write("b.model", """
            variable x: real[200000] = -1
            minimize 100 * norm2sq(x[1:] - x[:-1]^2) + norm2sq(1 - x)
            """);

        // The last bit of the mask of the signals that a process catches is that of SIGHUP.
        var outcome = InShell(
            """
            (while kill -0 $$ && ! grep -q '^SigCgt.*[13579bdf]$' /proc/$$/status; do :; done; kill -s HUP $$) 2>&- &
            exec env --default-signal "$@"
            """,
            ["solve", "b.model", "--solver", "gradient-descent", "--out", "r.npy", "--json"]);
        Assert.Equal((1, "cancelled"), (outcome.ExitStatus, outcome.Json.GetProperty("status").GetString()));
        var printed = outcome.Json.GetProperty("variables").GetProperty("x")[0].GetDouble();
        Assert.Equal(printed, NdArray.Load(scratch.PathOf("r.npy"))[0]);
    }

    [SkippableFact]
    public void An_export_that_is_ended_by_signals_leaves_no_draft()
    {
        scratch.Write("b.model", "variable x: real[20000000] = 1/3\nminimize norm2sq(x)");

        // Signals go on until the process has ended, by one of them or because it was done.
        var outcome = InShell(
            """
            (while kill -0 $$ && [ -z "$(find . -name '.termwise-*')" ]; do :; done
                while kill -s TERM $$; do sleep 0.1; done) 2>&- &
            exec env --default-signal "$@"
            """,
            ["export", "b.model", "--out", "c", "--data", "text"]);
        Assert.DoesNotContain("Unhandled", outcome.Error, StringComparison.Ordinal);
        Assert.Empty(Directory.GetDirectories(scratch.PathOf("c"), ".termwise-*"));
    }

    private IEnumerable<FileInfo> Drafts() =>
        Directory.GetFiles(scratch.Folder, ".termwise-*").Select(path => new FileInfo(path));

    private Outcome InShell(string script, params string[] arguments)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), NeedsUnix);
        Skip.If(scratch.Execute("env", "--default-signal", "true").ExitStatus != 0, "needs GNU's env");
        return scratch.RunUnder(["sh", "-c", script, "sh"], "Termwise.Cli", arguments);
    }

    private void Spares(string file, string cause, params string[] arguments)
    {
        var before = File.ReadAllBytes(scratch.PathOf(file));
        var outcome = scratch.Termwise(arguments);
        Assert.Equal((2, ""), (outcome.ExitStatus, outcome.Output));
        Assert.Contains(cause, outcome.Error, StringComparison.Ordinal);
        Assert.Equal(before, File.ReadAllBytes(scratch.PathOf(file)));
    }
}
