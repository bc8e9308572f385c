using System.Runtime.InteropServices;

namespace Termwise.Data.Tests;

public sealed class WritingTests : IDisposable
{
    private static readonly int[][] SampleShapes = [[], [5], [3, 4], [2, 3, 4], [2, 1, 2, 1, 2, 1, 2, 3], [9000]];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("a.h5")]
    [InlineData("a.h5:/scan/π")]
    [InlineData("a.npy")]
    [InlineData("a.npz")]
    [InlineData("a.CSV")]
    [InlineData("a.txt")]
    [InlineData("a.csv.gz")]
    public void What_is_written_reads_back_exactly(string name)
    {
        var random = new Random(1);
        double[] special =
            [double.PositiveInfinity, double.NegativeInfinity, double.NaN, double.MaxValue, 1e-320, 1.234];
        double Value(int index) => random.Next(4) == 0 ? special[random.Next(6)] : random.NextDouble() - 0.5;
        double[] Values(int count) => [.. Enumerable.Range(0, count).Select(Value)];
        foreach (var (shape, isComplex) in SampleShapes.SelectMany(shape => new[] { (shape, false), (shape, true) }))
        {
            var array = new DenseArray(
                shape, Values(Shapes.Count(shape)), isComplex ? Values(Shapes.Count(shape)) : []);
            Write(name, new NamedArray("x", array));
            Same(array, Load(scratch[name]));
        }
    }

    [Theory]
    [InlineData("a.mat")]
    [InlineData("a.nii")]
    [InlineData("a.nii.gz")]
    [InlineData("a.cfl")]
    public void A_column_major_file_reads_back_in_its_declared_shape(string name)
    {
        foreach (var shape in SampleShapes.Where(shape => shape.Length < 8).Append([2, 1, 33_000]))
        {
            double[] values = [.. Enumerable.Range(1, Shapes.Count(shape)).Select(index => index / 4.0)];
            foreach (var array in new DenseArray[] { new(shape, values, []), new(shape, values, values) })
            {
                Write(name, new NamedArray("x", array));
                Same(array, Load(scratch[name], shape));
            }
        }
    }

    [Fact]
    public void BART_gets_its_header_and_complex_floats_column_by_column()
    {
        Write("a.cfl", new NamedArray("x", new([2, 1, 2], [1, 2, 3, 4], [0, 0, 0, -1])));
        Assert.Equal("# Dimensions\n2 1 2 1 1 1 1 1 1 1 1 1 1 1 1 1 \n", File.ReadAllText(scratch["a.hdr"]));
        var parts = MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(scratch["a.cfl"])).ToArray();
        Assert.Equal([1, 0, 3, 0, 2, 0, 4, -1], parts);
        Assert.Equal([2, 2], Load(scratch["a.hdr"]).Shape);
        Assert.Throws<DataException>(() => Write("a.cfl", new NamedArray("x", new([1], [1e300], []))));
        Assert.Equal([1, 2, 3, 4], Load(scratch["a.cfl"]).Re);
    }

    [Fact]
    public void HDF5_takes_more_than_2_GiB_of_an_array_and_gives_a_slice_of_it()
    {
        const int Rows = 1 << 14, Columns = (1 << 13) + 1;
        var plane = GC.AllocateUninitializedArray<double>(Rows * Columns);
        plane[^1] = 7;
        using (var file = new HollowFile(scratch["a.h5"]))
        {
            Hdf5.Hdf5Writer.Write(file, [new("z", new([Rows, Columns], plane, plane))]);
        }

        Assert.True(new FileInfo(scratch["a.h5"]).Length > 1L << 31);
        Same(new([], [7], [7]), Load(scratch["a.h5:/z[-1, -1]"]));
    }

    [Theory]
    [InlineData("r.tsv")]
    [InlineData("r.csv")]
    public void Columns_of_any_lengths_read_back(string name)
    {
        var random = new Random(2);
        for (var round = 0; round < 60; round++)
        {
            NamedArray Column(int index)
            {
                var count = random.GetItems([1, 2, 30, 1200], 1)[0];
                double[] Values() => random.GetItems([0, 1, -2.125, 1.234, 1e-7, 450, 0.1 + 0.2], count);
                return new($"v{index}", new([count], Values(), random.Next(5) == 0 ? Values() : []));
            }

            NamedArray[] result = [.. Enumerable.Range(0, random.Next(2, 5)).Select(Column)];
            Write(name, result);
            Assert.All(result, each => Same(each.Array, Load($"{scratch[name]}:{each.Name}", each.Array.Shape)));
        }
    }

    [Theory]
    [InlineData("r.h5")]
    [InlineData("r.npz")]
    [InlineData("r.csv")]
    public void Each_variable_finds_its_own_array_in_a_result(string name)
    {
        NamedArray[] result = [new("x", new([3], [1, 2, 3], [])), new("β", new([], [4], [5]))];
        Write(name, result);
        foreach (var (symbol, array) in result)
        {
            Same(array, Load(new Request(new(scratch[name]), array.Shape, new(symbol, array.IsComplex))));
        }
    }

    [Fact]
    public void A_picture_shows_the_middle_slice_from_black_to_white()
    {
        Write("a.png", new NamedArray("x", new([3, 2, 2], [9, 9, 9, 9, -1, 0, 4, double.NaN, 9, 9, 9, 9], [])));
        Same(new([2, 2], [0, 51, 255, 0], []), Load(scratch["a.png"]));
    }

    [Fact]
    public void A_failed_write_leaves_the_old_file_and_nothing_else()
    {
        File.WriteAllText(scratch["a.csv"], "old");
        Assert.Throws<DataException>(() => AtomicFile.Write(scratch["a.csv"], stream =>
        {
            stream.WriteByte(1);
            throw new IOException("the disk is full");
        }));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(scratch.Folder))));
    }

    [Theory]
    [InlineData("absent/a.h5", "folder does not exist")]
    [InlineData("folder.h5", "it is a folder")]
    [InlineData("a.xlsx", "must end in")]
    [InlineData("a.npy", "holds one array")]
    [InlineData("a.csv", "several vectors")]
    [InlineData("a.png:z", "only x, y")]
    public void A_path_that_will_not_do_is_found_without_writing(string name, string cause)
    {
        Directory.CreateDirectory(scratch["folder.h5"]);
        var error = Assert.Throws<DataException>(
            () => ArrayWriter.Check(FileReference.Parse(scratch[name]), [new("x", [2, 2]), new("y", [])]));
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void A_name_picks_one_of_several_arrays()
    {
        Write("a.npy:y", new("x", new([1], [1], [])), new("y", new([1], [2], [])));
        Assert.Equal([2], Load(scratch["a.npy"]).Re);
    }

    [Theory]
    [InlineData("a.h5")]
    [InlineData("a.npz")]
    [InlineData("a.mat")]
    public void Writing_one_named_array_never_loses_the_others(string name)
    {
        var array = new NamedArray("data", new([1], [1], []));
        Write($"{name}:/scan", array);
        var error = Assert.Throws<DataException>(() => Write($"{name}:/result", array));
        Assert.Contains("losing /scan", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("latest.h5", 200, "cannot be listed")]
    [InlineData("earliest.h5", 5000, "cannot be listed")]
    [InlineData("arrays.npz", 3000, "cannot be listed")]
    [InlineData("version7.mat", 300, "cannot be listed")]
    [InlineData("linked.h5", int.MaxValue, "losing /outside")]
    public void What_cannot_be_listed_or_followed_is_not_taken_for_empty(string name, int length, string cause)
    {
        byte[] old = [.. File.ReadAllBytes(Fixture(name)).Take(length)];
        File.WriteAllBytes(scratch[name], old);
        var error = Assert.Throws<DataException>(() => Write($"{name}:/x", new NamedArray("x", new([1], [1], []))));
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
        Assert.Equal(old, File.ReadAllBytes(scratch[name]));
    }

    [Theory]
    [InlineData("a.mat", "β", 1, "cannot call a variable 'β'")]
    [InlineData("a.mat", "x", 1 << 28, "2 GiB")]
    [InlineData("a.h5.gz", "x", 1, "must end in")]
    public void What_a_format_cannot_hold_is_found_without_the_values(string file, string name, int count, string cause)
    {
        var error = Assert.Throws<DataException>(() => ArrayWriter.Check(new(scratch[file]), [new(name, [count])]));
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_name_stays_text_in_a_table()
    {
        Write("a.csv", new("=1+1", new([1], [1], [])), new("a,\"b", new([1], [2], [])));
        Assert.Equal("\" =1+1\",\"a,\"\"b\"\n1,2\n", File.ReadAllText(scratch["a.csv"]));
    }

    [Theory]
    [InlineData(@"C:\scans\a.h5:/x", @"C:\scans\a.h5", "/x")]
    [InlineData("C:/scans/a.npy", "C:/scans/a.npy", null)]
    [InlineData("run 10:30.csv", "run 10:30.csv", null)]
    [InlineData("run 10:30.csv:h:mm", "run 10:30.csv", "h:mm")]
    public void Only_the_colon_after_a_file_name_picks_an_array(string text, string path, string? selector) =>
        Assert.Equal(new FileReference(path, selector), FileReference.Parse(text));

    private void Write(string name, params NamedArray[] arrays) =>
        ArrayWriter.Write(FileReference.Parse(scratch[name]), arrays);

    /// <summary>Passes over the large blocks in its first 2 GiB, to spare the disk.</summary>
    private sealed class HollowFile(string path) : FileStream(path, FileMode.Create)
    {
        public override void Write(ReadOnlySpan<byte> buffer)
        {
            if (buffer.Length > 1000 && Position < 1L << 31)
            {
                Position += buffer.Length;
                return;
            }

            base.Write(buffer);
        }
    }
}
