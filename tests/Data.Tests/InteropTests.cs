using System.ComponentModel;
using System.Diagnostics;

namespace Termwise.Data.Tests;

/// <summary>Against the formats' own libraries and programs, where they are installed.</summary>
public sealed class InteropTests : IDisposable
{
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
        var python = PythonWith("h5py");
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
        Assert.Equal((0, ""), Run(python, "-c", Script, scratch.Folder));
    }

    [SkippableFact]
    public void SciPy_and_NiBabel_read_what_we_write()
    {
        var python = PythonWith("scipy, nibabel");
        NamedArray[] arrays =
            [.. Result.Where(named => named.Name != "β"), new("long", new([40_000], new double[40_000], []))];
        foreach (var name in new[] { "r.mat", "x.nii:x", "z.nii.gz:z", "long.nii:long" })
        {
            ArrayWriter.Write(FileReference.Parse(scratch[name]), arrays);
        }

        const string Script = """
            import os, sys, nibabel, scipy.io, numpy as np
            os.chdir(sys.argv[1])
            x, z = [[1, 2, 3], [4, 5, 6.5]], [1 + 2j, 3 - 4.5j]
            file = scipy.io.loadmat("r.mat")
            assert [file[key].tolist() for key in "xzs"] == [x, [[value] for value in z], [[1 - 1j]]]
            for name, values in ("x.nii", x), ("z.nii.gz", z), ("long.nii", [0] * 40000):
                assert np.asanyarray(nibabel.load(name).dataobj).tolist() == values
            """;
        Assert.Equal((0, ""), Run(python, "-c", Script, scratch.Folder));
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

    [SkippableTheory]
    [InlineData("hdf5", "h5py")]
    [InlineData("netcdf", "netCDF4")]
    [InlineData("matlab", "scipy")]
    [InlineData("market", "scipy")]
    [InlineData("nifti", "nibabel")]
    [InlineData("tiff", "tifffile")]
    [InlineData("npy", "numpy")]
    public void We_read_what_a_formats_own_library_writes_whole_and_in_slices(string format, string library)
    {
        Assert.Equal((0, ""), Run(PythonWith(library), Fixture("random_files.py"), scratch.Folder, format));
        var references = File.ReadAllLines(scratch["references.txt"]);
        Assert.True(references.Length >= 100);
        using var reader = new ArrayReader();
        DenseArray Read(string reference) => reader.Read(new(FileReference.Parse(reference, scratch.Folder)));
        Assert.All(references.Index(), each => Same(Read($"expected.npz:{each.Index}"), Read(each.Item)));
    }

    private static string PythonWith(string modules)
    {
        var python = Array.Find(
            ["python3", "/usr/bin/python3", "python"], python => Run(python, "-c", $"import {modules}")?.Status == 0);
        Skip.If(python is null, $"needs Python with {modules}");
        return python;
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
