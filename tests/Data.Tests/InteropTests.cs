using System.ComponentModel;
using System.Diagnostics;

namespace Termwise.Data.Tests;

/// <summary>Against h5py, NumPy and h5dump, where they are installed.</summary>
public sealed class InteropTests : IDisposable
{
    private static readonly string? Python =
        Array.Find(["python3", "/usr/bin/python3", "python"], python => Run(python, "-c", "import h5py")?.Status == 0);

    private static readonly NamedArray[] Result =
    [
        new("x", new([2, 3], [1, 2, 3, 4, 5, 6.5], [])),
        new("z", new([2], [1, 3], [2, -4.5])),
        new("β", new([], [0.25], [])),
        new("s", new([], [1], [-1])),
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void Python_reads_what_we_write()
    {
        Skip.If(Python is null, "needs Python with h5py");
        foreach (var name in new[] { "r.h5", "r.npz", "x.csv:x", "z.csv:z", "z.npy:z" })
        {
            ArrayWriter.Write(FileReference.Parse(scratch[name]), Result);
        }

        const string Script = """
            import os, sys, h5py, numpy as np
            os.chdir(sys.argv[1])
            x, z = [[1, 2, 3], [4, 5, 6.5]], [1 + 2j, 3 - 4.5j]
            for file in h5py.File("r.h5"), np.load("r.npz"):
                assert {key: file[key][()].tolist() for key in file} == {"x": x, "z": z, "\u03b2": 0.25, "s": 1 - 1j}
            assert np.loadtxt("x.csv", delimiter=",").tolist() == x
            assert np.loadtxt("z.csv", complex).tolist() == np.load("z.npy").tolist() == z
            """;
        Assert.Equal((0, ""), Run(Python, "-c", Script, scratch.Folder));
    }

    [SkippableFact]
    public void H5dump_reads_what_we_write()
    {
        ArrayWriter.Write(new FileReference(scratch["r.h5"]), Result);
        var dump = Run("h5dump", scratch["r.h5"]);
        Skip.If(dump is null, "needs h5dump");
        Assert.Equal(0, dump.Value.Status);
        string[] phrases = ["H5T_IEEE_F64LE \"r\"", "H5T_IEEE_F64LE \"i\"", "-4.5", "(1,0): 4, 5, 6.5", "SCALAR"];
        Assert.All(phrases, phrase => Assert.Contains(phrase, dump.Value.Output, StringComparison.Ordinal));
    }

    [SkippableFact]
    public void We_read_what_h5py_writes_in_any_layout()
    {
        const int Count = 120;
        Skip.If(Python is null, "needs Python with h5py");
        Assert.Equal((0, ""), Run(Python, Fixture("random_datasets.py"), scratch.Folder, $"{Count}"));
        foreach (var version in new[] { "earliest", "latest" })
        {
            Assert.All(
                Enumerable.Range(0, Count),
                number => Same(Load(scratch[$"{version}-{number}.npy"]), Load(scratch[$"{version}.h5:/d{number}"])));
        }
    }

    private static (int Status, string Output)? Run(string program, params string[] arguments)
    {
        try
        {
            using var process = Process.Start(new ProcessStartInfo(program, arguments)
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
            var errors = process.StandardError.ReadToEndAsync();
            var output = process.StandardOutput.ReadToEnd() + errors.Result;
            process.WaitForExit();
            return (process.ExitCode, output);
        }
        catch (Win32Exception)
        {
            return null;
        }
    }
}
