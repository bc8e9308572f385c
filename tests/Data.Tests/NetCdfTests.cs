namespace Termwise.Data.Tests;

public class NetCdfTests
{
    private static readonly string[] Files = ["classic.nc", "version4.nc"];

    [Theory]
    [InlineData("packed", new double[] { 274, 275.5, 269 })]
    [InlineData("records", new double[] { 1, 2, 3, 4, 5, 6 })]
    [InlineData("records[:, 1]", new double[] { 2, 5 })]
    [InlineData("time", new double[] { 10, 20 })]
    [InlineData("unsigned", new double[] { 1, 129, 255 })]
    [InlineData("filled[2:]", new double[] { 1.5 })]
    public void A_variable_has_the_values_that_its_attributes_mean(string name, double[] values) =>
        Assert.All(Files, file => Assert.Equal(values, Load($"{file}:/{name}").Re));

    [Theory]
    [InlineData("filled", "element [1] is the fill value")]
    [InlineData("unwritten", "element [2] is the fill value")]
    [InlineData("unwritten[1:]", "element [2] is the fill value")]
    [InlineData("missing", "element [0] is the fill value or missing_value")]
    [InlineData("invalid", "element [1] is outside the valid range")]
    [InlineData("site", "this is a dimension")]
    public void A_hole_or_a_bare_dimension_is_no_data(string name, string cause) =>
        Assert.All(Files, file => Refused(() => Load($"{file}:/{name}"), file, cause));

    [Theory]
    [InlineData("classic.nc")]
    [InlineData("version4.nc")]
    public void Unpacking_gives_one_warning_and_a_dimension_is_not_listed(string file)
    {
        var (packed, plain) = (new Request(new(Fixture(file), "packed")), new Request(new(Fixture(file), "time")));
        Load(packed);
        Load(plain);
        var warning = Assert.Single(packed.Origin.Warnings);
        Assert.Contains("scale_factor 0.5 and add_offset 273", warning, StringComparison.Ordinal);
        Assert.Empty(plain.Origin.Warnings);
        Assert.DoesNotContain(
            "/site", Assert.Throws<DataException>(() => Load(file)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Plain_HDF5_stays_as_it_is() => Assert.Equal([100, -32767], Load("version2.h5:/packed").Re);
}
