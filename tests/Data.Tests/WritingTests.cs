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
    [InlineData("r.h5")]
    [InlineData("r.npz")]
    [InlineData("r.csv")]
    public void Each_variable_finds_its_own_array_in_a_result(string name)
    {
        NamedArray[] result = [new("x", new([3], [1, 2, 3], [])), new("β", new([], [4], [5]))];
        Write(name, result);
        foreach (var (symbol, array) in result)
        {
            Same(array, ArrayReader.Read(new(new(scratch[name]), array.Shape, new(symbol, array.IsComplex))));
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
    public void Writing_one_named_array_never_loses_the_others(string name)
    {
        var array = new NamedArray("data", new([1], [1], []));
        Write($"{name}:/scan", array);
        var error = Assert.Throws<DataException>(() => Write($"{name}:/result", array));
        Assert.Contains("losing /scan", error.Message, StringComparison.Ordinal);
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
}
