namespace Termwise.Data.Tests;

public class WorkbookTests
{
    [Theory]
    [InlineData("dose", new double[] { 1.5, 4e-20 })]
    [InlineData("% done", new double[] { 0.125, 1 })]
    [InlineData("dose..% done", new double[] { 1.5, 0.125, 4e-20, 1 })]
    [InlineData("/Trial/a/b", new double[] { 1, 0 })]
    [InlineData("/Run 2", new double[] { 1.5, -2, 3000, 4, 5.25, -600 })]
    [InlineData("/lookup", new double[] { 9, 9 })]
    public void A_column_is_of_the_first_sheet_that_shows_unless_one_is_named(string selector, double[] values) =>
        Assert.Equal(values, Load($"book.xlsx:{selector}").Re);

    [Theory]
    [InlineData("/Holes/x", "book.xlsx:/Holes: cell A3: the table has a hole")]
    [InlineData("/Holes/y", "cell B2", "formula")]
    [InlineData("/Holes/z", "cell C3", "hole")]
    [InlineData("/Holes/w", "cell D2", "ambiguous")]
    [InlineData("/Errors", "cell A3", "'#N/A'")]
    [InlineData("/Gap", "row 4", "hole")]
    [InlineData("/Total/x", "cell B4", "sums up")]
    [InlineData("day", "book.xlsx:/Trial: ", "2024-01-05", "name one of /Lookup, /Trial")]
    [InlineData("/Run 3", "no such sheet", "/Trial, /Run 2")]
    public void A_fault_names_its_sheet_and_cell(string selector, params string[] phrases) =>
        Refused(() => Load($"book.xlsx:{selector}"), phrases);

    [Fact]
    public void A_sheet_with_the_name_of_another_is_not_read_in_its_place()
    {
        var bytes = File.ReadAllBytes(Fixture("book.xlsx"));
        "sheet3"u8.CopyTo(bytes.AsSpan(bytes.AsSpan().LastIndexOf("sheet1.xml"u8)));
        Refused(() => Read(bytes, "book.xlsx:/Run 2"), "sheet3.xml twice");
    }
}
