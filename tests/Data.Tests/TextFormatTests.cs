using System.Text;

namespace Termwise.Data.Tests;

/// <summary>Matrix Market, and text that is gzipped.</summary>
public class TextFormatTests
{
    [Theory]
    [InlineData("coordinate real general\n% c\n\n2 2 3\n1 2 7.5\n2 1 1\n2 1 1D0\n", new double[] { 0, 7.5, 2, 0 })]
    [InlineData("COORDINATE pattern symmetric\r\n2 2 2\r\n1 1\r\n2 1\r\n", new double[] { 1, 1, 1, 0 })]
    [InlineData("coordinate integer skew-symmetric\n2 2 1\n2 1 3\n", new double[] { 0, -3, 3, 0 })]
    [InlineData("coordinate complex hermitian\n2 2 1\n2 1 3 4\n", new double[] { 0, 3, 3, 0, 0, -4, 4, 0 })]
    [InlineData("array real general\n2 2\n1\n2\n3\n4\n", new double[] { 1, 3, 2, 4 })]
    [InlineData("array real symmetric\n2 2\n1\n2\n3\n", new double[] { 1, 2, 2, 3 })]
    public void Matrix_Market_gives_the_matrix_whatever_the_file_is_called(string text, double[] parts) =>
        Same(new([2, 2], parts[..4], parts[4..]), Table("%%MatrixMarket matrix " + text));

    [Theory]
    [InlineData("coordinate real general\n2 2 2\n1 1 1\n", "cut short")]
    [InlineData("coordinate real general\n2 2 1\n1 1 1\n2 2 2\n", "t.csv:4: there are more entries")]
    [InlineData("coordinate real general\n2 2 1\n0 1 1\n", "t.csv:3: (0, 1) is outside")]
    [InlineData("coordinate real general\n2 2 1\n1 1 1,500\n", "t.csv:3: '1,500' is not a number")]
    [InlineData("coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1\n", "t.csv:4: a symmetric matrix lists one triangle")]
    [InlineData("coordinate real general\n30000 30000 0\n", "give its shape")]
    [InlineData("array real general\n30000 30000\n1\n", "cut short")]
    [InlineData("coordinate quaternion general\n", "no kind of Matrix Market")]
    public void A_broken_Matrix_Market_file_is_refused(string text, string cause) =>
        Refused(() => Table("%%MatrixMarket matrix " + text), cause);

    [Fact]
    public void A_gzipped_table_may_have_several_members_and_none_may_be_cut_short()
    {
        byte[] first = Packed("n,dose\n1,1.5\n"), whole = [.. first, .. Packed("2,4.25\n")];
        Assert.Equal([1.5, 4.25], Read(whole, "t.csv.gz:dose").Re);
        Assert.All(
            Enumerable.Range(2, whole.Length - 2).Where(length => length != first.Length),
            length => Refused(() => Read(whole[..length], "t.csv.gz:dose"), "cut short"));
    }

    private static byte[] Packed(string text)
    {
        using var memory = new MemoryStream();
        Gzip.Write(memory, stream => stream.Write(Encoding.UTF8.GetBytes(text)));
        return memory.ToArray();
    }
}
