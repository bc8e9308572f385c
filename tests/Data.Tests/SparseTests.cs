using System.Text;

namespace Termwise.Data.Tests;

public class SparseTests
{
    private const string Banner = "%%MatrixMarket matrix coordinate real ";

    private static readonly DenseArray Stored = new([2, 3], [0, 7.5, 0, 2.5, 0, 0], []);

    [Theory]
    [InlineData("scipy-csr.npz")]
    [InlineData("scipy-csc.npz")]
    [InlineData("scipy-coo.npz")]
    [InlineData("scipy-dia.npz")]
    [InlineData("version4.mat:/sparse")]
    [InlineData("version7.mat:/sparse")]
    [InlineData("sparse73.mat")]
    public void Each_format_gives_the_same_matrix_as_entries_and_as_an_array(string reference)
    {
        var matrix = Entries(reference);
        Same(Stored, matrix.ToDense());
        Same(Stored, Load(reference));
        Assert.Equal(matrix.Rows.Order(), matrix.Rows);
        var slice = Entries(reference + (reference.Contains(':') ? "" : ":") + "[:, 1:]");
        Same(new([2, 2], [7.5, 0, 0, 0], []), slice.ToDense());
    }

    [Fact]
    public void SciPys_matrices_may_be_complex_or_empty_and_their_arrays_can_still_be_named()
    {
        Same(Stored with { Im = [0, -15, 0, -5, 0, 0] }, Entries("scipy-complex.npz").ToDense());
        Assert.Equal([0], Entries("scipy-zeros.npz").Values.Re);
        Assert.Equal([7.5, 2.5], Load("scipy-csr.npz:/data").Re);
        Refused(() => Entries("scipy-bsr.npz"), "'bsr'", "tocsr");
    }

    [Fact]
    public void Entries_are_sorted_and_summed_however_large_the_matrix()
    {
        var matrix = Parse(Banner + "symmetric\n1000000 1000000 3\n1000000 2 5\n1 1 1\n1 1 2\n");
        Assert.Equal([1_000_000, 1_000_000], matrix.Shape);
        Assert.Equal([[3, 5, 5], [0, 1, 999_999], [0, 999_999, 1]], matrix.Vectors.Select(vector => vector.Re));
    }

    [Fact]
    public void A_dense_file_gives_the_elements_that_are_not_zero() =>
        Assert.Equal([[4, 5], [0, 1], [1, 0]], Parse("0,4\n5,0\n").Vectors.Select(vector => vector.Re));

    [Theory]
    [InlineData(Banner + "general\n2 2 1\n2 1 nan\n", "element [1, 0] is NaN")]
    [InlineData(Banner + "general\n2 2 1\n3 1 1\n", "a.txt:3: (3, 1) is outside")]
    [InlineData(Banner + "general\n2 2 2\n1 1 1\n", "cut short")]
    [InlineData(Banner + "general\n9999999999 2 1\n1 1 1\n", "the limit is")]
    [InlineData("%%MatrixMarket matrix coordinate complex general\n2 2 1\n1 1 1 1\n", "the data is complex")]
    public void Faults_are_refused(string text, string cause) => Refused(() => Parse(text), cause);

    private static SparseArray Entries(string reference)
    {
        using var reader = new ArrayReader();
        return reader.ReadSparse(new(FileReference.Parse(reference, Fixture(""))));
    }

    private static SparseArray Parse(string text)
    {
        using var reader = new ArrayReader(_ => new MemoryStream(Encoding.UTF8.GetBytes(text)));
        return reader.ReadSparse(new(new("a.txt"), [Shapes.Open, Shapes.Open], new("a", false, IsSparse: true)));
    }
}
