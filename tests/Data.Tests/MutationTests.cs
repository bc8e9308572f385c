using System.Text;

namespace Termwise.Data.Tests;

/// <summary>Whatever the bytes, reading ends in an array or in our own error.</summary>
public class MutationTests
{
    private static readonly int Rounds = int.TryParse(
        Environment.GetEnvironmentVariable("TERMWISE_MUTATIONS"), out var n)
        ? n
        : 1500;

    private static readonly byte[][] Pieces =
    [
        .. ",|;|\t| |\n|\r|\"|#|%|[|]|(|)|+|-|.|e|j|0|9|999999999999|nan|\u2212|\uFEFF|sep=|# shape=2x0|\0|'".Split('|')
            .Select(Encoding.UTF8.GetBytes),
        [0xFF], [0xFF, 0xFE], [0xFF, 0xFF, 0xFF, 0x7F],
    ];

    [Theory]
    [InlineData("Run 7\n\nday,dose,n\n,mg,\n\"Mon, 1\",1.5,2\nTue,-4e3,3\n", "t.csv:dose")]
    [InlineData("sep=;\na;b\n1,5;2.000\n3;4 # c\n", "t.csv")]
    [InlineData("# dose b\n[[1. +2.j 3 - 4i]\n [(1+2j) 1.0D+00]]\n", "t.txt")]
    [InlineData("# dose\tb\n1\t2\n3\t4\n", "t.txt:dose")]
    [InlineData("dose\n1,5\n2\n", "t.csv")]
    [InlineData("# shape=1x2x2\n,0,1\n0,1,2\n1,3,4\n", "t.csv")]
    public void Tables(string text, string reference) => Survive(Encoding.UTF8.GetBytes(text), reference, Rounds);

    [Theory]
    [InlineData("<f8")]
    [InlineData(">c8")]
    public void NumPy_files(string descriptor) =>
        Survive(BinaryFormatTests.Npy(descriptor, "(2, 2)", new byte[32]), "a.npy", Rounds);

    [Theory]
    [InlineData("arrays.npz:/real/i1")]
    [InlineData("interlaced.png")]
    public void Files_with_checksums_are_never_misread(string reference)
    {
        var (source, expected) = (FileReference.Parse(Fixture(reference)), Load(reference));
        Assert.All(Survive(File.ReadAllBytes(source.Path), reference, Rounds), array => Same(expected, array));
    }

    [Theory]
    [InlineData("matlab.mat:/cube")]
    [InlineData("latest.h5:/real/chunks-lzf")]
    [InlineData("earliest.h5:/real/chunks-gzip")]
    public void HDF5_files(string reference) =>
        Survive(File.ReadAllBytes(FileReference.Parse(Fixture(reference)).Path), reference, Rounds / 5);

    private static List<DenseArray> Survive(byte[] original, string reference, int rounds)
    {
        var (results, random) = (new List<DenseArray>(), new Random(original.Length));
        for (var round = 0; round < rounds; round++)
        {
            var bytes = Mutate(original, random);
            int[]? shape = original.Length < 200 ? new int[]?[] { null, [2], [2, 2] }[round % 3] : null;
            var error = Record.Exception(() => results.Add(Read(bytes, reference, shape)));
            if (error is not (null or DataException))
            {
                Assert.Fail(
                    $"round {round}, {Convert.ToHexString(bytes.AsSpan(0, Math.Min(200, bytes.Length)))}: {error}");
            }
        }

        Assert.InRange(results.Count, 1, rounds - 1);
        return results;
    }

    private static byte[] Mutate(byte[] bytes, Random random)
    {
        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            var at = random.Next(bytes.Length + 1);
            var piece = Pieces[random.Next(Pieces.Length)];
            byte[] After(int count) => bytes[Math.Min(bytes.Length, at + count)..];
            bytes = random.Next(10) switch
            {
                0 => bytes[..at],
                1 or 2 => [.. bytes[..at], .. After(random.Next(1, 4))],
                3 or 4 => [.. bytes[..at], .. piece, .. After(0)],
                5 or 6 or 7 => [.. bytes[..at], .. piece, .. After(piece.Length)],
                _ => [.. bytes[..at], (byte)random.Next(256), .. After(1)],
            };
        }

        return bytes;
    }
}
