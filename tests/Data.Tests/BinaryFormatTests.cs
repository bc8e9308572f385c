using System.Text;

namespace Termwise.Data.Tests;

public class BinaryFormatTests
{
    private static readonly string[] Containers = ["earliest.h5", "latest.h5", "arrays.npz"];

    public static TheoryData<string> Reals => In(
        Containers,
        "i1 little-i2 big-i2 little-i4 big-i4 little-i8 big-i8 "
            + "little-f2 big-f2 little-f4 big-f4 little-f8 big-f8 longdouble",
        "real/");

    public static TheoryData<string> Layouts => In(
        Containers[..2],
        "link chunks-plain chunks-gzip chunks-lzf chunks-checksum chunks-scale-offset "
            + "chunks-growing chunks-unlimited chunks-roomy",
        "real/");

    public static TheoryData<string> Complexes =>
        In(Containers, "little-c8 big-c8 little-c16 big-c16 clongdouble", "complex/");

    [Theory]
    [MemberData(nameof(Reals))]
    [MemberData(nameof(Layouts))]
    [InlineData("linked.h5:/outside")]
    public void Every_real_type_and_layout_gives_the_same_numbers(string reference) =>
        Same(new([5, 7], Ramp, []), Load(reference));

    [Theory]
    [MemberData(nameof(Complexes))]
    [InlineData("latest.h5:/complex/backwards")]
    public void Complex_parts_are_found_by_name(string reference) =>
        Same(new([5, 7], Ramp, [.. Ramp.Select(value => -0.5 * value)]), Load(reference));

    [Theory]
    [InlineData("earliest.h5")]
    [InlineData("latest.h5")]
    [InlineData("arrays.npz")]
    public void Scalars_booleans_and_unsigned_numbers_are_read(string file)
    {
        Same(new([], [2.5], []), Load($"{file}:scalar"));
        Assert.Equal(Ramp.Select(value => value > 0 ? 1.0 : 0), Load($"{file}:/mask").Re);
        Assert.Equal([0, Math.Pow(2, 63)], Load($"{file}:/unsigned").Re);
    }

    [Theory]
    [InlineData("earliest.h5:/noise/lzf")]
    [InlineData("latest.h5:/noise/lzf")]
    [InlineData("latest.h5:/noise/one-chunk")]
    public void A_chunk_that_would_not_compress_skips_only_that_filter(string reference) =>
        Same(Load("latest.h5:/noise/plain"), Load(reference));

    [Fact]
    public void What_was_never_written_is_the_fill_value()
    {
        Assert.Equal([7, 7, 7, 7], Load("earliest.h5:/fill/never-written").Re);
        Assert.Equal([1, 1, 7, 7], Load("latest.h5:/fill/half-written").Re);
    }

    [Theory]
    [InlineData("matlab.mat:/cube")]
    [InlineData("arrays.npz:/fortran")]
    public void Column_major_data_is_turned_the_right_way_round(string reference) =>
        Same(new([2, 3, 4], [.. Enumerable.Range(0, 24).Select(index => (double)index)], []), Load(reference));

    [Fact]
    public void A_matlab_row_serves_as_a_vector() => Same(new([3], [1, 2, 3], []), Load("matlab.mat:row", [3]));

    [Theory]
    [InlineData("grey.png", 1)]
    [InlineData("interlaced.png", 1)]
    [InlineData("indexed.png", 1)]
    [InlineData("opaque.png", 1)]
    [InlineData("deep.png", 600)]
    public void A_grey_picture_gives_its_levels(string file, int scale) =>
        Same(new([5, 7], [.. Ramp.Select(value => (value + 20) * scale)], []), Load(file));

    [Fact]
    public void A_picture_of_one_bit_is_a_mask() => Same(Load("arrays.npz:/mask"), Load("mask.png"));

    [Theory]
    [InlineData("earliest.h5:/absent", "no such dataset", "/mask", "/scalar")]
    [InlineData("latest.h5:/noise", "no such dataset")]
    [InlineData("matlab.mat", "say which dataset", "/cube, /row")]
    [InlineData("matlab.mat:/word", "MATLAB char")]
    [InlineData("latest.h5:/bad/zstd", "zstd", "32015")]
    [InlineData("latest.h5:/bad/text", "not numbers")]
    [InlineData("latest.h5:/bad/records", "time, dose")]
    [InlineData("latest.h5:/bad/empty", "[0, 3]")]
    [InlineData("latest.h5:/bad/nine-axes", "the limit is 8")]
    [InlineData("latest.h5:/bad/huge", "the limit is 1073741823")]
    [InlineData("latest.h5:/bad/hollow", "claims 7200000000 bytes")]
    [InlineData("earliest.h5:/bad/loop", "link")]
    [InlineData("latest.h5:/bad/loop", "link")]
    [InlineData("arrays.npz:/objects", "pickled")]
    [InlineData("arrays.npz:/absent", "no such array", "/real/i1")]
    [InlineData("colour.png", "pixel [0, 1] is coloured")]
    [InlineData("grey.png:/x", "one array with no name")]
    [InlineData("absent.h5", "no such file")]
    public void What_cannot_be_read_is_refused_with_the_file_and_the_cause(string reference, params string[] phrases) =>
        Refused(() => Load(reference), [reference, .. phrases]);

    [Fact]
    public void Another_shape_is_refused_before_the_data_is_read()
    {
        Refused(() => Load("latest.h5:/bad/hollow", [3]), "[30000, 30000]");
        Refused(() => Load("latest.h5:/mask", [7, 5]), "transposed");
        Refused(() => Load("latest.h5:/mask", [35]), "[5, 7]");
    }

    [Theory]
    [InlineData("(100000, 10000)", "cut short")]
    [InlineData("(1,)", "more than one array")]
    [InlineData("(99999999999999999999,)", "damaged")]
    [InlineData("(4294967297, 2)", "the limit")]
    public void A_header_is_held_against_the_file(string shape, string phrase) =>
        Refused(() => Read(Npy("<f8", shape, new byte[16]), "a.npy"), "a.npy", phrase);

    [Fact]
    public void Quadruple_precision_is_told_from_the_x87_format()
    {
        byte[] oneAndAHalf = [.. new byte[13], 0x80, 0xFF, 0x3F];
        Assert.Equal([1.5], Read(Npy("<f16", "(1L,)", oneAndAHalf), "a.npy").Re);
    }

    [Fact]
    public void A_parameter_takes_no_NaN() =>
        Refused(
            () => Read(Npy("<f4", "(1, 2)", [0, 0, 0, 0, 0, 0, 0xC0, 0x7F]), "a.npy", [1, 2]), "element [0, 1] is NaN");

    [Theory]
    [InlineData("MATLAB 5.0 MAT-file", "a.mat", "-v7.3")]
    [InlineData("\x1F\x8B\x08", "a.csv.gz", "gzip")]
    [InlineData("\x80\x04\x95", "a.npy", "pickle")]
    [InlineData("1 2 3", "a.h5", "misnamed")]
    [InlineData("", "a.h5", "empty")]
    [InlineData("1,2\n3,4\n5,\0\0\0", "a.csv", "zero bytes")]
    public void A_file_of_another_kind_is_named(string content, string name, string phrase) =>
        Refused(() => Read(Encoding.Latin1.GetBytes(content), name), name, phrase);

    internal static byte[] Npy(string descriptor, string shape, byte[] data)
    {
        var header = Encoding.ASCII.GetBytes(
            $"{{'descr': '{descriptor}', 'fortran_order': False, 'shape': {shape}, }}\n");
        return [.. Formats.NpySignature, 1, 0, (byte)header.Length, 0, .. header, .. data];
    }

    private static TheoryData<string> In(string[] files, string names, string group) =>
        [.. files.SelectMany(_ => names.Split(' '), (file, name) => $"{file}:/{group}{name}")];
}
