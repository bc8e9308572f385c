namespace Termwise.Data.Tests;

public class SliceTests
{
    public static TheoryData<string> Cubes =>
    [
        "version2.h5:/cube", "matlab.mat:/cube", "version7.mat:/s/inner/cube", "arrays.npz:/fortran", "volume.nii.gz:",
        "lzw.tif:",
    ];

    [Theory]
    [MemberData(nameof(Cubes))]
    public void Subscripts_pick_as_they_do_in_a_model(string reference)
    {
        Same(new([3, 4], Cube[12..], []), Load(reference + "[1]"));
        Same(new([2, 2], [9, 10, 21, 22], []), Load(reference + "[:, -1, 1:3]"));
        Same(new([], [7], []), Load(reference + "[0, 1, 3]"));
    }

    [Fact]
    public void An_array_of_that_very_name_wins() => Assert.Equal([7], Load("version2.h5:/cube[0]").Re);

    [Fact]
    public void A_slice_is_read_without_the_rest()
    {
        Same(new([2], [0, 0], []), Load("latest.h5:/bad/huge[999999, -2:]"));
        var bytes = File.ReadAllBytes(Fixture("version2.h5"));
        bytes[bytes.AsSpan().IndexOf([(byte)0x78, (byte)0x5E]) + 4] ^= 1;
        Refused(() => Read(bytes, "a.h5:/fixed"), "damaged");
        Assert.Equal(Ramp[28..], Read(bytes, "a.h5:/fixed[4]").Re);
    }

    [Theory]
    [InlineData("[2]", "'2' is empty or out of range", "[2, 3, 4]")]
    [InlineData("[-3]", "out of range")]
    [InlineData("[1:1]", "empty")]
    [InlineData("[0, 0, 0, 0]", "too many")]
    [InlineData("[::2]", "no subscript")]
    [InlineData("[k]", "no subscript")]
    [InlineData("[]", "no subscript")]
    public void A_wrong_subscript_is_named(string subscripts, params string[] phrases) =>
        Refused(() => Load("version2.h5:/cube" + subscripts), phrases);
}
