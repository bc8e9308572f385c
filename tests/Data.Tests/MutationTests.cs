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
    [InlineData("Run 7\nsite,y\n\"North, 1\",1.5\nSouth,2\n", "t.csv:site")]
    [InlineData("home;away\nA;\"B\"\nB;C\n", "t.csv:home..away")]
    [InlineData("%%MatrixMarket matrix coordinate complex hermitian\n3 3 2\n1 1 2 0\n3 2 1 -1\n", "a.mtx")]
    [InlineData(null, "labels.npz:/site")]
    [InlineData(null, "scipy-coo.npz")]
    public void Labels_and_sparse_matrices(string? text, string reference)
    {
        var (original, random) = (text is null ? BytesOf(reference) : Encoding.UTF8.GetBytes(text), new Random(1));
        var request = new Request(FileReference.Parse(reference));
        for (var round = 0; round < Rounds; round++)
        {
            using var reader = new ArrayReader(_ => new MemoryStream(Mutate(original, random)));
            var error = Record.Exception(
                () => request.Source.Selector is null ? reader.ReadSparse(request) : reader.ReadLabels(request));
            Assert.True(error is null or DataException, $"round {round}: {error}");
        }
    }

    [Theory]
    [InlineData("<f8")]
    [InlineData(">c8")]
    public void NumPy_files(string descriptor) =>
        Survive(BinaryFormatTests.Npy(descriptor, "(2, 2)", new byte[32]), "a.npy", Rounds);

    [Theory]
    [InlineData("arrays.npz:/real/i1")]
    [InlineData("interlaced.png")]
    [InlineData("version2.h5:/fixed")]
    [InlineData("version2.h5:/extensible")]
    [InlineData("version2.h5:/tree")]
    [InlineData("version2.h5:/single")]
    [InlineData("latest.h5:/real/chunks-gzip")]
    [InlineData("version7.mat:/s/inner/cube")]
    [InlineData("version7.mat:/sparse")]
    [InlineData("scipy-csr.npz")]
    [InlineData("scipy-dia.npz")]
    [InlineData("volume.nii.gz")]
    [InlineData("book.xlsx:/Run 2")]
    public void Files_with_checksums_are_never_misread(string reference)
    {
        var expected = Load(reference);
        Assert.All(Damage(BytesOf(reference), reference), array => Same(expected, array));
    }

    [Theory]
    [InlineData("matlab.mat:/cube")]
    [InlineData("sparse73.mat")]
    [InlineData("latest.h5:/real/chunks-lzf")]
    [InlineData("version2.h5:/decimals")]
    [InlineData("earliest.h5:/real/chunks-gzip")]
    [InlineData("version4.nc:/packed")]
    [InlineData("classic.nc:/records")]
    [InlineData("version4.mat:/wave")]
    [InlineData("version4.mat:/sparse")]
    [InlineData("version6.mat:/s/inner/cube")]
    [InlineData("version6.mat:/sparse")]
    [InlineData("version6.mat")]
    [InlineData("volume.nii")]
    [InlineData("wide.nii")]
    [InlineData("lzw.tif")]
    [InlineData("floats.tif")]
    [InlineData("big.tif")]
    [InlineData("shaped.tif")]
    [InlineData("imagej.tif")]
    [InlineData("opaque.tif")]
    [InlineData("mask.tif")]
    public void Other_files_take_no_more_memory_than_the_limits_allow(string reference) =>
        Damage(BytesOf(reference), reference);

    [Theory]
    [InlineData("%%MatrixMarket matrix coordinate complex hermitian\n% c\n3 3 2\n1 1 2 0\n3 1 4.5 -1\n")]
    [InlineData("%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n3\n")]
    public void Matrix_Market_files(string text)
    {
        Survive(Encoding.UTF8.GetBytes(text), "a.mtx", Rounds);
        Damage(Encoding.UTF8.GetBytes(text), "a.mtx");
    }

    [Fact]
    public void A_damaged_BART_header_or_a_cut_gives_no_other_numbers()
    {
        var (header, data) = ("# Dimensions\n2 1 3 1 \n"u8.ToArray(), new byte[48]);
        var pairs = Variants(header).Select(each => (each, data)).Concat(Cuts(data).Select(each => (header, each)));
        foreach (var (hdr, cfl) in pairs)
        {
            using var reader = new ArrayReader(file => new MemoryStream(file.Path == "a.hdr" ? hdr : cfl));
            var error = Record.Exception(() => Assert.Equal([2, 3], reader.Read(new(new("a.cfl"))).Shape));
            Assert.True(error is null or DataException, $"{error}");
        }
    }

    private static byte[] BytesOf(string reference) => File.ReadAllBytes(FileReference.Parse(Fixture(reference)).Path);

    /// <summary>The file cut short, and with one bit flipped: everywhere, or at random if it is long.</summary>
    private static IEnumerable<byte[]> Variants(byte[] original)
    {
        var bits = Enumerable.Range(0, 8 * original.Length).ToArray();
        new Random(original.Length).Shuffle(bits);
        return Cuts(original).Concat(bits.Take(2 * Rounds).Select(bit =>
        {
            byte[] flipped = [.. original];
            flipped[bit / 8] ^= (byte)(1 << bit % 8);
            return flipped;
        }));
    }

    private static IEnumerable<byte[]> Cuts(byte[] original) =>
        Enumerable.Range(0, original.Length).Where(length => length % (original.Length / 300 + 1) == 0)
            .Select(length => original[..length]);

    /// <summary>The arrays that a file's variants give. The rest are refused, and none takes much memory.</summary>
    private static List<DenseArray> Damage(byte[] original, string reference)
    {
        var (results, refusals) = (new List<DenseArray>(), 0);
        foreach (var (round, bytes) in Variants(original).Index())
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            DenseArray? array = null;
            var error = Record.Exception(() => array = Read(bytes, reference));
            var taken = GC.GetAllocatedBytesForCurrentThread() - before;
            Assert.True(
                error is null or DataException { InnerException: not OutOfMemoryException }, $"round {round}: {error}");
            Assert.True(taken < (array is null ? 1 : 9) * Limits.UnstoredBytes, $"round {round} took {taken} bytes");
            results.AddRange(array is { Count: < 1000 } ? [array] : array is null ? [] : [new(array.Shape, [], [])]);
            refusals += error is null ? 0 : 1;
        }

        Assert.NotEqual(0, refusals);
        return results;
    }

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
