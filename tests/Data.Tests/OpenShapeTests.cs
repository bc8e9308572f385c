namespace Termwise.Data.Tests;

/// <summary>Shapes with lengths that the data decides.</summary>
public class OpenShapeTests
{
    private const int Any = Shapes.Open;

    [Theory]
    [InlineData(new[] { 5, 1 }, new[] { Any }, new[] { 5 })]
    [InlineData(new[] { 1, 5 }, new[] { Any, Any }, new[] { 1, 5 })]
    [InlineData(new[] { 1, 1 }, new[] { Any }, new[] { 1 })]
    [InlineData(new[] { 3 }, new[] { Any, 3 }, new[] { 1, 3 })]
    [InlineData(new[] { 4, 1, 3 }, new[] { Any, Any }, new[] { 4, 3 })]
    [InlineData(new[] { 5 }, new[] { Any, Any }, null)]
    [InlineData(new[] { 3, 4 }, new[] { Any, 3 }, null)]
    [InlineData(new[] { 3, 4 }, new[] { Any }, null)]
    public void Data_fits_if_there_is_just_one_way(int[] found, int[] wanted, int[]? expected) =>
        Assert.Equal(expected, Shapes.Fits(found, wanted) ? Shapes.Require(found, wanted) : null);

    [Fact]
    public void The_row_labels_of_pandas_are_no_data() =>
        Same(new([2, 2], [5, 6, 7, 8], []), Table(",a,b\n0,5,6\n1,7,8\n", [Any, Any]));

    [Fact]
    public void Decimal_commas_in_one_column_need_its_name()
    {
        Assert.Equal([1.5, 2.5], Table("dose\n1,5\n2,5\n", [Any]).Re);
        Refused(() => Table("1,5\n2,5\n", [Any]), "ambiguous");
    }

    [Fact]
    public void A_damaged_row_is_never_dropped_to_make_a_length()
    {
        Refused(() => Table("oops,2\n3,4\n5,6\n", [Any, 2]), "'oops' is not a number");
        Refused(() => Table("oops,2\n3,4\n5,6\n", [Any]), "'oops' is not a number");
        Refused(() => Table("a,b\n1,2\n3,4\n5,\n", [Any], "b"), "hole");
        Refused(() => Table("1,2\n3,4\n", [Any, 3]), "[any, 3] is needed");
    }
}
