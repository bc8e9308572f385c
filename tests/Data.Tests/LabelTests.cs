using System.Text;

namespace Termwise.Data.Tests;

public class LabelTests
{
    [Theory]
    [InlineData("site,y\nNorth,1\n East side ,2\n", "North|East side")]
    [InlineData("Trial 7\n\ny;Site\nmg;\n1,5;\"a;\"\"b\"\"\"\n2;None\n", "a;\"b\"|None")]
    [InlineData("Site\nsite,y\nA,1\nB,2\n", "A|B")]
    [InlineData("\"site\" \"y\"\n\"1\" \"NA\" 1\n\"2\" \"B\" 2\n", "NA|B")]
    [InlineData("site,y\n007,1\nB,2\n7,3\n8,4\n", "007|B|7|8")]
    [InlineData("site\nA\n12\n13\n", "A|12|13")]
    [InlineData("site\nAnn 1\nSmith, J\n", "Ann 1|Smith, J")]
    [InlineData("Season 2024\nother,site\nTeam 1,Team 2\nTeam 2,Team 3\n", "Team 2|Team 3")]
    [InlineData("\"site\",\"other\"\n\"A\",\"B\"\n\"C\",\"D\"\n", "A|C")]
    [InlineData("other;site\nA;B\nC;D\n", "B|D")]
    [InlineData("other site\nA B\nC D\n", "B|D")]
    public void A_column_of_a_table_is_read_with_or_without_numbers_beside_it(string text, string expected) =>
        Assert.Equal(expected.Split('|'), Parse(text).Texts);

    [Theory]
    [InlineData("site,y\nA,1\n,2\n", "t.csv:3:1: the table has a hole")]
    [InlineData("site,y\nA,1\nNA,2\n", "if it is a label, put it in quotes")]
    [InlineData("y,site\n1,A\n2,#N/A\n", "marks a missing value")]
    [InlineData("place,y\nA,1\n", "there is no column 'site'; the columns are place, y")]
    [InlineData("place,other\nA,B\n", "there is no column 'site'")]
    [InlineData("place\nA\n", "there is no column 'site' with rows of data")]
    [InlineData("other,site\nA,B\nC\n", "t.csv:3: the table is ragged")]
    public void Faults_are_refused(string text, string cause) => Refused(() => Parse(text), cause);

    [Theory]
    [InlineData("labels.xlsx:site", "Zürich|Oslo|Zürich")]
    [InlineData("labels.xlsx:code", "7|NA|1.5")]
    [InlineData("labels.xlsx:/Games/home,away", "Ajax|Real Madrid|Inter|Ajax")]
    [InlineData("labels.npz:/site", "Zürich|Oslo|Zürich")]
    [InlineData("labels.npz:/ascii[1:]", "bc|a")]
    [InlineData("labels.npz:/code", "7|0|1.5")]
    public void Workbooks_and_arrays_hold_labels_too(string reference, string expected)
    {
        using var reader = new ArrayReader();
        Assert.Equal(expected.Split('|'), reader.ReadLabels(new(FileReference.Parse(reference, Fixture("")))).Texts);
    }

    [Theory]
    [InlineData("site,y\nA,1\n#12,2\n", "line 3")]
    [InlineData("site,y\n%w,2\nA,1\n", "line 2")]
    [InlineData("site,y\nA,1\n\"#12\",2\n# 2 more, to come\n#checked in 2024\n", null)]
    public void A_label_that_is_lost_as_a_comment_gets_a_warning(string text, string? line)
    {
        var request = OfSite();
        Parse(text, request);
        Assert.Equal(line is null ? 0 : 1, request.Origin.Warnings.Count);
        Assert.All(request.Origin.Warnings, warning => Assert.Contains(line!, warning, StringComparison.Ordinal));
    }

    private static Request OfSite() => new(new("t.csv", "site"), [Shapes.Open]);

    private static LabelArray Parse(string text, Request? request = null)
    {
        using var reader = new ArrayReader(_ => new MemoryStream(Encoding.UTF8.GetBytes(text)));
        return reader.ReadLabels(request ?? OfSite());
    }
}
