using System.IO.Hashing;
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

    /// <summary>Version 0.1.0 wrote this file, with another writer than today's.</summary>
    [Fact]
    public void A_result_of_the_first_release_opens_whole()
    {
        Same(new([2, 3], [1, 2, 3, 4, 5, 6.5], []), Load("result-0.1.0.h5:/x"));
        Same(new([2], [1, 0], [2, -3]), Load("result-0.1.0.h5:/z"));
        Same(new([], [0.25], []), Load("result-0.1.0.h5:/s"));
    }

    [Theory]
    [MemberData(nameof(Reals))]
    [MemberData(nameof(Layouts))]
    [InlineData("linked.h5:/outside")]
    [InlineData("linked.h5")]
    [InlineData("version2.h5:/fixed")]
    [InlineData("version2.h5:/extensible")]
    [InlineData("version2.h5:/tree")]
    [InlineData("version2.h5:/single")]
    [InlineData("version2.h5:/decimals")]
    [InlineData("version4.mat:/ramp")]
    [InlineData("version6.mat:/ramp")]
    [InlineData("version7.mat:ramp")]
    public void Every_real_type_and_layout_gives_the_same_numbers(string reference) =>
        Same(new([5, 7], Ramp, []), Load(reference));

    [Theory]
    [MemberData(nameof(Complexes))]
    [InlineData("latest.h5:/complex/backwards")]
    [InlineData("version2.h5:/compound")]
    [InlineData("version2.h5:/native")]
    [InlineData("version2.h5:/native-big")]
    [InlineData("version4.mat:/wave")]
    [InlineData("version7.mat:/wave")]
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
    [InlineData("version6.mat:/s/inner/cube")]
    [InlineData("version7.mat:s.inner.cube")]
    public void Column_major_data_is_turned_the_right_way_round(string reference) =>
        Same(new([2, 3, 4], Cube, []), Load(reference));

    [Theory]
    [InlineData("version4.mat:/sparse")]
    [InlineData("version6.mat:/sparse")]
    [InlineData("version7.mat:/sparse")]
    [InlineData("sparse73.mat")]
    public void A_sparse_matrix_is_filled_with_zeros(string reference) =>
        Same(new([2, 3], [0, 7.5, 0, 2.5, 0, 0], []), Load(reference));

    [Theory]
    [InlineData("volume.nii")]
    [InlineData("volume.nii.gz")]
    [InlineData("wide.nii")]
    [InlineData("lzw.tif")]
    [InlineData("floats.tif")]
    [InlineData("big.tif")]
    [InlineData("shaped.tif")]
    [InlineData("opaque.tif")]
    public void A_scan_or_a_stack_is_a_volume(string file) => Same(new([2, 3, 4], Cube, []), Load(file));

    [Fact]
    public void A_hyperstack_has_ImageJs_axes_or_is_a_plain_stack()
    {
        Same(new([2, 2, 2, 3], Cube, []), Load("imagej.tif"));
        Same(new([4, 2, 3], Cube, []), Load("imagej.tif", [4, 2, 3]));
    }

    [Theory]
    [InlineData("earliest.h5", 512)]
    [InlineData("latest.h5", 4096)]
    public void A_user_block_may_be_added_later(string file, int size) =>
        Assert.Equal(Ramp, Read([.. new byte[size], .. File.ReadAllBytes(Fixture(file))], "a.h5:/real/chunks-gzip").Re);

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
    public void A_picture_of_one_bit_is_a_mask() =>
        Assert.All(["mask.png", "mask.tif", "version7.mat:mask"], file => Same(Load("arrays.npz:/mask"), Load(file)));

    [Theory]
    [InlineData("earliest.h5:/absent", "no such dataset", "/mask", "/scalar")]
    [InlineData("latest.h5:/noise", "no such dataset")]
    [InlineData("matlab.mat", "say which dataset", "/cube, /row")]
    [InlineData("matlab.mat:/word", "MATLAB char")]
    [InlineData("version4.mat:/word", "MATLAB char")]
    [InlineData("version7.mat:/s/cell", "MATLAB cell")]
    [InlineData("version7.mat:/s", "no such variable", "/s/inner/cube")]
    [InlineData("uneven.tif", "page 1 differs")]
    [InlineData("colour.tif", "pixel [0, 0] is coloured")]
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
    [InlineData("MATLAB 5.0 MAT-file", "a.mat", "MATLAB file is damaged")]
    [InlineData("# name: a\n# type: scalar\n1\n# name: b\n# type: scalar\n2\n", "a.mat", "Octave")]
    [InlineData("PAR1\x15\x04", "a.parquet", "Parquet")]
    [InlineData("\xFF\xD8\xFF\xE0", "a.png", "JPEG")]
    [InlineData("NRRD0004\nsizes: 2\nencoding: ascii\n\n1 2\n", "a.nrrd", "NRRD")]
    [InlineData("\xD0\xCF\x11\xE0", "a.xls", ".xlsx")]
    [InlineData("2 2 1\n1 1 5\n", "a.mtx", "misnamed")]
    [InlineData("\x1F\x8B\x08", "a.csv.gz", "gzip")]
    [InlineData("\x80\x04\x95", "a.npy", "pickle")]
    [InlineData("1 2 3", "a.h5", "misnamed")]
    [InlineData("", "a.h5", "empty")]
    [InlineData("1,2\n3,4\n5,\0\0\0", "a.csv", "zero bytes")]
    public void A_file_of_another_kind_is_named(string content, string name, string phrase) =>
        Refused(() => Read(Encoding.Latin1.GetBytes(content), name), name, phrase);

    [Fact]
    public void DICOM_is_named() =>
        Refused(() => Read([.. new byte[128], .. "DICM\x02\0"u8], "IM0001"), "DICOM", "NIfTI");

    [Theory]
    [InlineData("BMI")]
    [InlineData("PAR1")]
    [InlineData("GRIB")]
    [InlineData("CDF")]
    [InlineData("X")]
    public void A_name_that_begins_as_a_signature_does_is_still_a_name(string name) =>
        Assert.Equal([1, 2], Table($"{name}\n1.000000\n2.000000\n", column: name).Re);

    [Theory]
    [InlineData("grey.png", "0003", "pixel [0, 1]")]
    [InlineData("deep.png", "0708", "pixel [0, 1]")]
    [InlineData("grey.png", "0004", null)]
    [InlineData("indexed.png", "00", null)]
    [InlineData("indexed.png", "FE", "pixel [0, 0]", 255)]
    public void A_transparent_pixel_has_no_level(string file, string key, string? pixel, int opaque = 0)
    {
        byte[] chunk = [.. "tRNS"u8, .. Enumerable.Repeat(byte.MaxValue, opaque), .. Convert.FromHexString(key)];
        byte[] Word(long value) => [.. Enumerable.Reverse(Binary.Streams.Bytes(value, 4))];
        var png = File.ReadAllBytes(Fixture(file));
        var at = png.AsSpan().IndexOf("IDAT"u8) - 4;
        png = [.. png[..at], .. Word(chunk.Length - 4), .. chunk, .. Word(Crc32.HashToUInt32(chunk)), .. png[at..]];
        if (pixel is null)
        {
            Same(Load(file), Read(png, file));
        }
        else
        {
            Refused(() => Read(png, file), pixel, "transparent");
        }
    }

    internal static byte[] Npy(string descriptor, string shape, byte[] data)
    {
        var header = Encoding.ASCII.GetBytes(
            $"{{'descr': '{descriptor}', 'fortran_order': False, 'shape': {shape}, }}\n");
        return [.. Formats.NpySignature, 1, 0, (byte)header.Length, 0, .. header, .. data];
    }

    private static TheoryData<string> In(string[] files, string names, string group) =>
        [.. files.SelectMany(_ => names.Split(' '), (file, name) => $"{file}:/{group}{name}")];
}
