using System.Globalization;

namespace Termwise.Api.Tests;

/// <summary>What an export writes, and what it leaves alone. None of this needs a compiler.</summary>
public sealed class ExportTests : IDisposable
{
    private const string Small = "variable x: real[3] = [1, 2, 3]\nparameter a: real = -0.5\nminimize norm2sq(x - a)";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("variable x: real[3]\nminimize norm2sq(x - 1)", "")]
    [InlineData("variable x: real[3]\nminimize norm2sq([[1, 2, 3], [4, 5, 7]] @ x - 1)", "")]
    [InlineData("variable x: real[16]\nminimize norm1(ft(x) - 1)", "fftw")]
    [InlineData("variable x: real[60]\nparameter a: real[70, 60] = 1\nminimize norm1(a @ x - 1)", "blas")]
    [InlineData("variable x: real[20000]\nminimize norm2sq(x - 1)", "hdf5")]
    public void A_library_is_linked_only_if_the_model_needs_it(string model, string needed)
    {
        Problem.Parse(model).Export(scratch.Folder);
        var text = Read("Makefile") + Read("problem.c");
        Assert.Equal(needed, string.Concat(new[] { "fftw", "blas", "hdf5" }.Where(text.Contains)));
    }

    [Theory]
    [InlineData(DataFormat.Text, "data/x.txt")]
    [InlineData(DataFormat.Hdf5, "data.h5:/x")]
    public void The_data_is_that_of_the_compiled_problem(DataFormat format, string reference)
    {
        using var compiled = Problem.Parse(Small).Compile();
        compiled.Set("x", new[] { 0.1, 1 / 3.0, 1e-300 });
        compiled.Export(scratch.Folder, new() { Data = format });
        Assert.Equal([0.1, 1 / 3.0, 1e-300], NdArray.Load(scratch.PathOf(reference)).ToArray());
    }

    [Theory]
    [InlineData("Makefile")]
    [InlineData("data/a.txt")]
    [InlineData("data")]
    [InlineData(".termwise-export")]
    public void A_file_of_the_users_is_not_overwritten_and_nothing_else_is_written(string name)
    {
        scratch.Write(name, "mine");
        Expect.Refusal(name, () => Problem.Parse(Small).Export(scratch.Folder));
        Assert.Equal("mine", Read(name));
        Assert.Single(Directory.GetFiles(scratch.Folder, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public void An_earlier_export_is_replaced_unless_it_was_changed()
    {
        scratch.Write("notes.txt", "mine");
        Problem.Parse(Small).Export(scratch.Folder);
        Problem.Parse("variable y: real\nminimize y^2").Export(scratch.Folder);
        Assert.Equal(["y.txt"], Directory.GetFiles(scratch.PathOf("data")).Select(Path.GetFileName));
        Assert.Equal("mine", Read("notes.txt"));

        var code = Read("problem.c");
        File.AppendAllText(scratch.PathOf("main.c"), "/* mine */");
        Expect.Refusal("changed since: main.c;", () => Problem.Parse(Small).Export(scratch.Folder));
        Assert.Equal(code, Read("problem.c"));
    }

    [Fact]
    public void The_bytes_are_the_same_in_any_locale()
    {
        var problem = Problem.Parse("""
            variable If: real[40, 30] = -1.5
            parameter m: complex[40, 30] = 0.25 - 1e-7i
            minimize norm1(ft(If) - m) + 1234.5 * norm2sq(If[::-1] - shift(If, [-1, 2]))
            subject to -0.5 <= If[0, :3]^2 <= 1e21
            """);
        var (before, odd) = (CultureInfo.CurrentCulture, (CultureInfo)CultureInfo.InvariantCulture.Clone());
        (odd.NumberFormat.NumberDecimalSeparator, odd.NumberFormat.NegativeSign) = (",", "−");
        var names = problem.Export(scratch.PathOf("plain"));
        try
        {
            CultureInfo.CurrentCulture = odd;
            Assert.Equal(names, problem.Export(scratch.PathOf("odd")));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }

        Assert.All(names, name => Assert.Equal(Read("plain/" + name), Read("odd/" + name)));
    }

    [Fact]
    public void The_command_lists_its_files_and_refuses_a_folder_that_is_a_file()
    {
        scratch.Write("small.model", Small);
        var files = scratch.Termwise("export", "small.model", "--out", "c", "--data", "hdf5", "--json").Succeeded()
            .Json.GetProperty("files").EnumerateArray().Select(file => file.GetString()!).ToHashSet();
        Assert.Superset(new HashSet<string> { "problem.h", "problem.c", "data.h5", "Makefile", "README.md" }, files);
        Assert.All(files, file => Assert.True(File.Exists(scratch.PathOf("c/" + file))));

        var refused = scratch.Termwise("export", "small.model", "--out", "small.model");
        Assert.Equal(2, refused.ExitStatus);
        Assert.Contains("it is a file", refused.Error, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void The_C_backend_says_when_there_is_no_compiler()
    {
        Skip.If(OperatingSystem.IsWindows(), "This needs the program env.");
        scratch.Write("small.model", Small);
        var refused = scratch.RunUnder(["env", "CC=./absent"], "Termwise.Cli", "eval", "small.model", "--backend", "c");
        Assert.Equal(2, refused.ExitStatus);
        Assert.Contains("needs a C compiler", refused.Error, StringComparison.Ordinal);
    }

    private string Read(string name) => File.ReadAllText(scratch.PathOf(name));
}
