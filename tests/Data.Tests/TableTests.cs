using System.Text;

namespace Termwise.Data.Tests;

public class TableTests
{
    private static readonly DenseArray Matrix = new([2, 3], [1.5, -2, 3000, 4, 5.25, -600], []);

    [Theory]
    [InlineData("1.5,-2,3000\n4,5.25,-600")]
    [InlineData("1.5, -2, 3000,\r\n4, 5.25, -600,\r\n,,,\r\n")]
    [InlineData("1.5\t-2\t3000\r4\t5.25\t-600\r\x1A")]
    [InlineData("1.5,\t-2,\t3000\r\r\n4,\t5.25,\t-600\r\r\n")]
    [InlineData("  1.5   -2\t3000\n\n   \n  4   5.25  -600  \n")]
    [InlineData("1.5;-2;3000\n4;5.25;-600\n")]
    [InlineData("1,5;-2;3000\n4;5,25;-600\n")]
    [InlineData("1,5;-2;3.000\n4;5,25;-600\n")]
    [InlineData("1,5;-2;3\u00A0000\n4;5,25;-600\n")]
    [InlineData("1,5\t-2\t3000\n4\t5,25\t-600\n")]
    [InlineData("1,5 -2 3000\n4 5,25 -600\n")]
    [InlineData("\"1,5\",-2,3000\n4,\"5,25\",-600\n")]
    [InlineData("1.5,-2,\"3,000\"\n4,5.25,-600\n")]
    [InlineData("\"a\",\"b \"\"x\"\"\",\"c\nd\"\n\"1.5\",\"-2\",\"3000\"\n\"4\",\"5.25\",\"-600\"\n")]
    [InlineData("sep=|\n1.5|-2|3000\n4|5.25|-600\n")]
    [InlineData("\"sep=;\"\na;b;c\n1,5;-2;3000\n4;5,25;-600\n")]
    [InlineData("1.5D+00 -2.0d0 0.3E+004\n+4. 5.25 -.6e3\n")]
    [InlineData("１．５,\u22122,３０００\n4,5.25,\u2212600\n")]
    [InlineData("# a, b\n% 1 2\n1.5 -2 3000 # first\n! 7 7 7\n4 5.25 -600\n# end")]
    [InlineData("1.5,-2,3000 # first, of 2\n4,5.25,-600\n")]
    [InlineData("```csv\n1.5,-2,3000\n4,5.25,-600\n```\n")]
    [InlineData("Run 7 of 2024\n1.5,-2,3000\n4,5.25,-600\n")]
    [InlineData("Run 7 of 2024\n1.5 -2 3000\n4 5.25 -600\n")]
    [InlineData("Run number 7\n1.5 -2 3000\n4 5.25 -600\n")]
    [InlineData("Report,,\n,,\nSamples,2,\nDate,2024-01-05,\nx,y,z\nm,-,1/s\n1.5,-2,3000\n4,5.25,-600\n")]
    [InlineData("[m] [s] [kg]\n1.5 -2 3000\n4 5.25 -600\n")]
    [InlineData(",x,y,z\n0,1.5,-2,3000\n1,4,5.25,-600\n")]
    [InlineData(",0,1,2\n0,1.5,-2,3000\n1,4,5.25,-600\n")]
    [InlineData(",,,\n,1.5,-2,3000\n,4,5.25,-600\n")]
    [InlineData("[[ 1.5  -2.  3000. ]\n [ 4.  5.25 -600. ]]\n")]
    [InlineData("[[1.5, -2, 3000],\n [4, 5.25, -600]]\n")]
    [InlineData("a =\n\n    1.5000   -2.0000  3000\n    4.0000    5.2500  -600\n")]
    public void A_table_is_read_however_it_was_saved(string text)
    {
        Same(Matrix, Table(text));
        Same(Matrix, Table(text, [2, 3]));
    }

    [Theory]
    [InlineData("x,y,z,Remarks\n1.5,-2,3000,checked\n4,5.25,-600,\n")]
    [InlineData("day,x,y,z\n2024-01-05,1.5,-2,3000\n2024-01-06,4,5.25,-600\n")]
    [InlineData("wavelength,450,550\n1.5,-2,3000\n4,5.25,-600\n")]
    [InlineData("Run 7 2024\n1.5 -2 3000\n4 5.25 -600\n")]
    [InlineData("site,2020,2021,2022\nA,1.5,-2,3000\nB,4,5.25,-600\n")]
    [InlineData("1.5\t\t-2\t3000\n4\t5.25\t\t-600\n")]
    public void A_known_shape_settles_what_else_would_be_refused(string text)
    {
        Same(Matrix, Table(text, [2, 3]));
        Refused(() => Table(text), "t.csv:");
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("utf-32BE", true)]
    [InlineData("windows-1251", false)]
    [InlineData("shift_jis", false)]
    public void Any_encoding_serves(string name, bool hasMark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        byte[] bytes = [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes("n;Доза\r\n1;0,5\r\n2;7\r\n")];
        Assert.Equal([0.5, 7], Read(bytes, "t.csv:Доза").Re);
    }

    [Theory]
    [InlineData("date,dose,note\n2024-01-05 10:00,1.5,\"a, b\"\n2024-01-06 11:00,4,at 5 past 6\n")]
    [InlineData("Tag;DOSE ;n\n05.01.2024;1,5;1\n06.01.2024;4;\n")]
    [InlineData("name\tdose\nJo Ann 12\t1.5\nAl B 13\t4\n")]
    [InlineData("Trial 3\nSamples,2\nGroup,,\nid,dose,n\n,mg,\nA1,1.5,1\nA2,4,n/a\n")]
    [InlineData("# time dose\n0 1.5\n1 4\n")]
    [InlineData("# time dose\n0,1.5\n1,4\n")]
    [InlineData("dose\n1.5\n4\n")]
    [InlineData("dose\n1,5\n4\n")]
    [InlineData("dose\n1,5\n4,0\n")]
    public void A_column_is_found_by_name(string text) => Same(new([2], [1.5, 4], []), Table(text, column: "dose"));

    [Theory]
    [InlineData(" (1.0e+00+2.0e+00j)  (-3.0e-01-4.5e+00j)\n")]
    [InlineData("(1+2j),(-0.3+-4.5j)\n")]
    [InlineData("[ 1. +2.j  -0.3 -4.5j]\n")]
    [InlineData("   1.0000 + 2.0000i  -0.3000 - 4.5000i\n")]
    [InlineData("1+2i,-0.3-4.5i\n")]
    [InlineData("1 + 2i\n\u22120.3 \u2212 4.5i\n")]
    [InlineData("1+2i;-0,3-4,5i\n")]
    public void Complex_numbers_are_read_as_NumPy_and_MATLAB_print_them(string text) =>
        Same(new([2], [1, -0.3], [2, -4.5]), Table(text));

    [Theory]
    [InlineData("0.1234-100", 0.1234e-100)]
    [InlineData("-Inf", double.NegativeInfinity)]
    [InlineData("TRUE", 1)]
    [InlineData("1.234", 1.234)]
    [InlineData("1'234.5", 1234.5)]
    [InlineData("4.9406564584124654e-324", double.Epsilon)]
    [InlineData("# decimal=,\n1,234", 1.234)]
    [InlineData("sep=;\n1,234", 1.234)]
    public void A_number_has_its_value(string text, double value) => Same(new([], [value], []), Table(text, []));

    [Theory]
    [InlineData("1.5,-2,3\n4,,-600\n", "t.csv:2:3", "hole")]
    [InlineData(",-2,3\n4,5,-600\n", "t.csv:1:1", "hole")]
    [InlineData("1\t\t3\n4\t5\t6\n", "t.csv:1:3", "hole")]
    [InlineData("x,y,z\n1,2,\n4,5,\n", "t.csv:2:5", "hole")]
    [InlineData("x\n1\n\"\"\n4\n", "t.csv:3", "hole")]
    [InlineData("x,y,z\nNA,NA,NA\n4,5,6\n", "t.csv:2:1", "hole")]
    [InlineData("#N/A,2,3\n4,5,6\n", "t.csv:1:1", "hole")]
    [InlineData("1,2,3\n#DIV/0!,5,6\n", "t.csv:2:1", "hole")]
    [InlineData("1.5,-2,3\n4,5.25\n", "t.csv:2", "ragged")]
    [InlineData("1,2\n3,4,5\n6,7,8\n", "t.csv:1", "ragged")]
    [InlineData("1 2 3\n4 5 6 7\n", "t.csv:2", "ragged")]
    [InlineData("x,y,z\nabout 1.5,2,3\n4,5,6\n", "t.csv:2:1", "'about 1.5' is not a number")]
    [InlineData("l.5 2 3\n4 5 6\n7 8 9\n", "t.csv:1:1", "not a number")]
    [InlineData("1,2,3\nx,y,z\n4,5,6\n", "t.csv:2:1", "not a number")]
    [InlineData("1,2,3\n4,5,6\nSource: us\n", "t.csv:3:1", "among the rows")]
    [InlineData("(2)\n4\n5\n", "t.csv:1:1", "'(2)' is not a number")]
    [InlineData("1,2-,3\n4,5,6\n", "t.csv:1:3", "not a number")]
    [InlineData("1 2 3\n4 5 6 %\n", "t.csv:2", "ragged")]
    [InlineData("1,2,3\n4,5,1e999\n", "t.csv:2:5", "too large")]
    [InlineData("1,2,3\n4,\"5\"1,6\n", "t.csv:2:3", "not a number")]
    [InlineData("1,2,3\n4,\"5,6\n", "t.csv:2", "quote")]
    [InlineData("1,5;2;3\n4;5.5;6\n", "t.csv:2:3", "mixed")]
    [InlineData("1,5;2;3\n4;2.125;6\n", "t.csv:2:3", "ambiguous")]
    [InlineData("1.234;2;3\n4;5;6\n", "t.csv:1:1", "ambiguous")]
    [InlineData("1,234\t2\t3\n4\t5\t6\n", "t.csv:1:1", "ambiguous")]
    [InlineData("   1.0e+03 *\n\n 1 2 3\n 4 5 6\n", "t.csv:1", "factor")]
    [InlineData("x,y,z\n", "t.csv:1", "no numbers")]
    [InlineData("# nothing\n\n", "t.csv", "no data")]
    public void A_broken_or_ambiguous_table_is_refused_at_its_place(string text, string place, string cause)
    {
        Refused(() => Table(text), place + ":", cause);
        Refused(() => Table(text, [2, 3]), place + ":", cause);
    }

    [Theory]
    [InlineData("1,2\n3,4\n5,6\n", "transposed")]
    [InlineData("1,2,3\n4,nan,6\n", "t.csv:2:3: the value is NaN")]
    [InlineData("1,2,3\n4,5j,6\n", "complex")]
    [InlineData("1,2,3,4,5,6\n", "[2, 3] is needed")]
    [InlineData("0,1,2\n1,2,3\n4,5,6\n", "numbers the columns")]
    public void A_parameter_takes_only_what_it_declares(string text, string cause) =>
        Refused(() => Table(text, [2, 3]), "t.csv", cause);

    [Theory]
    [InlineData("a,b\n1,2\n", "the columns are a, b")]
    [InlineData("1,2\n3,4\n", "no row of names")]
    [InlineData("dose,dose\n1,2\n", "two columns")]
    [InlineData("dose n\n4 5 6\n9 7 8\n", "2 names")]
    [InlineData("day,dose\nMon,5,checked\nTue,7,redo\n", "2 names")]
    [InlineData("day,dose\nMon,about 1.5\nTue,2\n", "t.csv:2:5")]
    [InlineData("day,dose\nMon,\nTue,2\nWed,3\n", "t.csv:2:5")]
    [InlineData("day,dose\nMon,low\nTue,2\nWed,3\n", "t.csv:2:5")]
    [InlineData("day,dose,n\nMon,1\nTue,2,3\nWed,3,4\n", "t.csv:2")]
    [InlineData("day,dose\nMon,1\nTue,2\nTotal,3\n", "t.csv:4:1")]
    public void A_column_is_never_guessed_or_shortened(string text, string cause) =>
        Refused(() => Table(text, column: "dose"), cause);

    [Theory]
    [InlineData("\"dose\" \"n\"\n\"1\" 1.5 7\n\"2\" 4 8\n", false)]
    [InlineData("\"dose\",\"n\"\n\"12\",1.5,7\n\"3\",4,8\n", false)]
    [InlineData("\"dose\";\"n\"\n\"Jo Ann\";1,5;7\n\"Al\";4;8\n", false)]
    [InlineData("dose\tn\n1\t1.5\t7\n2\t4\t8\n", true)]
    [InlineData("dose,n\nJo,1.5,7\nAl,4,8\n", true)]
    public void The_header_of_Rs_tables_is_one_name_short(string text, bool isGuess)
    {
        var request = new Request(new("t.txt", "dose"));
        Assert.Equal([1.5, 4], Read(Encoding.UTF8.GetBytes(text), request).Re);
        Assert.Equal(isGuess ? 1 : 0, request.Origin.Warnings.Count);
        Assert.Equal([1.5, 7, 4, 8], Table(text, [2, 2]).Re);
    }

    [Fact]
    public void Only_quotes_or_a_shape_tell_Rs_header_from_a_title()
    {
        Assert.Equal([0.5, 4], Table("\"x\"\n\"1\" 0.5\n\"2\" 4\n").Re);
        Refused(() => Table("\"x\"\n\"1\" 0.5\n\"2\" 4\n", [2, 2]), "the data is [2]");
        Assert.Equal([1, 0.5, 2, 4], Table("Doses\n1 0.5\n2 4\n").Re);
        Assert.Equal([1, 0.5, 2, 4], Table("Doses\n1 0.5\n2 4\n", [2, 2]).Re);
    }

    [Theory]
    [InlineData("x0..x2", 1, 2, 3)]
    [InlineData("y,x0", 4, 1)]
    [InlineData("Y, x1 .. x2,x1", 4, 2, 3, 2)]
    [InlineData("x0,y", 5)]
    [InlineData("a..b,y", 6, 4)]
    public void Several_columns_make_a_matrix_unless_one_has_that_name(string selector, params int[] first)
    {
        var array = Table("day,x0,x1,x2,y,\"x0,y\",a..b\nMon,1,2,3,4,5,6\nTue,10,20,30,40,50,60\n", column: selector);
        Assert.Equal(first.Length == 1 ? [2] : [2, first.Length], array.Shape);
        Assert.Equal(first.Concat(first.Select(value => 10 * value)).Select(value => (double)value), array.Re);
    }

    [Theory]
    [InlineData("b..a", "'a' comes before 'b'")]
    [InlineData("a..z", "no column 'z'")]
    [InlineData("a,", "no column ''")]
    [InlineData("a..c", "t.csv:3:5: the table has a hole")]
    public void A_list_of_columns_is_held_to_the_table(string selector, string cause) =>
        Refused(() => Table("a,b,c\n1,2,3\n4,5,\n", column: selector), cause);

    [Fact]
    public void A_table_is_opened_and_cut_into_cells_once_for_all_its_columns()
    {
        const int Count = 200;
        var numbers = Enumerable.Range(0, Count);
        var row = string.Join(',', numbers.Select(column => $"{column}.000")) + "\n";
        var header = string.Join(',', numbers.Select(column => $"c{column}")) + "\n";
        var bytes = Encoding.UTF8.GetBytes(header + string.Concat(Enumerable.Repeat(row, 2000)));
        var (opened, taken) = (0, new List<long>());
        using var reader = new ArrayReader(_ => new MemoryStream(opened++ == 0 ? bytes : []));
        foreach (var column in numbers)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            var array = reader.Read(new(new("t.csv", $"c{column}"), [2000]));
            taken.Add(GC.GetAllocatedBytesForCurrentThread() - before);
            Assert.Equal(Enumerable.Repeat<double>(column, 2000), array.Re);
        }

        Assert.InRange(taken[1..].Max(), 0, bytes.Length / 10);
    }

    [Fact]
    public void One_column_with_decimal_commas_needs_a_sign_that_it_is_one()
    {
        Assert.Equal([1.5, -2, 3.25], Table("1,5\n-2\n3,25\n", [3]).Re);
        Assert.Equal([1.5, 2.5], Table("Höhe\n1,5\n2,5\n", [2]).Re);
        Assert.Equal([1, 5, 2, 5], Table("1,5\n2,5\n", [2, 2]).Re);
        Refused(() => Table("1,5\n2,5\n", [2]), "ambiguous", "sep=;");
        Refused(() => Table("Höhe\n1,5\n2,5\n"), "ambiguous");
    }

    [Fact]
    public void A_name_may_hold_spaces_or_be_a_number()
    {
        Assert.Equal([1, 2], Table("Dose in mg\n1\n2\n", column: "Dose in mg").Re);
        Assert.Equal([2, 4], Table("site,2020,2021\nA,1,2\nB,3,4\n", [2], "2021").Re);
    }

    [Fact]
    public void A_stray_byte_leaves_the_rest_of_UTF8_whole() =>
        Assert.Equal([1], Read([.. "Größe,x"u8, 0xFF, .. "\n1,2\n"u8], "t.csv:größe").Re);

    [Fact]
    public void A_fault_far_down_a_long_table_is_found() =>
        Refused(() => Table(string.Concat(Enumerable.Repeat("1,2,\n", 5000)) + "1,2,3\n"), "t.csv:5001:", "ragged");
}
