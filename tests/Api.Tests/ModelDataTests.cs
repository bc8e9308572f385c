namespace Termwise.Api.Tests;

/// <summary>Sizes, labels and starts that come from a model's data, and the file of inputs.</summary>
public sealed class ModelDataTests : IDisposable
{
    private const string Line = """
        size n
        parameter t: real[n]
        parameter y: real[n]
        variable x: real[n] = y / t
        minimize norm2sq(x) / n
        """;

    private const string Games = """
        size games
        size teams
        parameter home: label[games] of teams = "games.csv:home"
        parameter away: label[games] of teams = "games.csv:away"

        """;

    private readonly Scratch scratch = new();

    public ModelDataTests()
    {
        scratch.Write("line.csv", "t,y\n1,3\n2,8\n");
        scratch.Write("three.csv", "1\n2\n3\n");
        scratch.Write("games.csv", "home,away,margin\nAjax,<b>,1\n\"Real \"\"M\"\"\",Ajax,2\n");
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("line.csv")]
    [InlineData("line.h5")]
    [InlineData("line.mat")]
    [InlineData("line.npz")]
    public void Inputs_give_the_parameters_their_sizes_and_the_start(string file)
    {
        NdArray.Save(scratch.PathOf(file), [new("t", new[] { 1.0, 2 }), new("y", new[] { 3.0, 8 })]);
        var problem = Load(Line, new() { Inputs = scratch.PathOf(file) });
        Assert.Equal(12.5, Objective(problem));
        Assert.Equal(36.5, Objective(problem.With("t", 1)));
        Assert.Equal(1, Objective(problem.With("x", 1)));
        Expect.Refusal("the data of parameter 't'", () =>
        {
            problem.CheckOutput(scratch.PathOf(file));
            return problem;
        });
    }

    [Fact]
    public void A_start_follows_its_parameters_until_it_is_given()
    {
        using var compiled = Load(Line, new() { Inputs = scratch.PathOf("line.csv") }).Compile();
        compiled.Set("t", 1);
        Assert.Equal([3, 8], compiled.Start.ToArray());
        compiled.Set("x", 2);
        compiled.Set("y", 5);
        Assert.Equal([2, 2], compiled.Start.ToArray());
    }

    [Fact]
    public void A_table_of_the_labels_in_another_order_gets_a_warning()
    {
        scratch.Write("rows.csv", "site\nb\na\nb\n");
        scratch.Write("sites.csv", "site,area\na,10\nb,20\n");
        const string rows = "parameter site: label[3] of g = \"rows.csv:site\"\n";
        const string keys = "parameter key: label[g] of g = \"sites.csv:site\"\n";
        const string rest = "variable u: real[g]\nminimize sum(u[site])";
        Assert.Contains("'key' lists the labels of 'g'", Assert.Single(Load(rows + keys + rest).Warnings));
        Assert.Empty(Load("size g\n" + keys + rows + rest).Warnings);
    }

    [Theory]
    [InlineData("y\n1\n\n3\n", "above line 4 are empty")]
    [InlineData("n.d.\n1\n3\n", "is taken for a header")]
    [InlineData("1O\n1\n3\n", "is taken for a header")]
    [InlineData("Dose (mg)\n\n1\n3\n\n", null)]
    public void A_column_that_may_have_lost_a_value_gets_a_warning(string text, string? words)
    {
        scratch.Write("y.csv", text);
        var warnings = Load("size n\nparameter y: real[n] = \"y.csv\"\nvariable x: real\nminimize x * sum(y)").Warnings;
        Assert.Equal(words is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, warning => Assert.Contains(words!, warning, StringComparison.Ordinal));
    }

    [Fact]
    public void A_setting_goes_before_the_data_and_the_inputs()
    {
        var inputs = new ModelOptions { Inputs = scratch.PathOf("line.csv") };
        Assert.Equal(36.5, Objective(Load(Line, inputs with { Overrides = Set("t", "[1, 1]") })));
        Expect.Refusal("is [2], but [3] is needed", () => Load(Line, inputs with { Overrides = Set("n", "3") }));
        var sized = Load("size n\nvariable x: real[n] = 1\nminimize sum(x)", new() { Overrides = Set("n", "4") });
        Assert.Equal(4, Objective(sized));
        Assert.Contains("nothing is read", Assert.Single(Load("variable x: real\nminimize x", inputs).Warnings));
    }

    [Theory]
    [InlineData("size n\nvariable x: real[n] = \"three.csv\"\nminimize n", 3)]
    [InlineData("size n\ndef f(u) = n * u\nparameter p: real[n, 2] = \"line.csv\"\nminimize f(1)", 2)]
    [InlineData("size m\nsize n\nparameter p: real[m, n] = [[1, 2, 3]]\nminimize 10 * m + n", 13)]
    [InlineData("parameter h: label[2] of teams = \"games.csv:home\"\nminimize teams", 2)]
    [InlineData(Games + "minimize teams + dot(away, [10, 100]) + dot(home, [1000, 10000])", 10023)]
    [InlineData("parameter label: real = 1\nparameter sparse: real = 2\nlet of = 3\nminimize label + sparse + of", 6)]
    [InlineData("parameter p: real = 2\nvariable z: complex[3] = p\nminimize norm2sq(z)", 12)]
    public void A_model_means(string text, double objective) => Assert.Equal(objective, Objective(Load(text)));

    [Theory]
    [InlineData("size n\nvariable x: real[n] = 1\nlet y = n", "2:18: error: the size 'n' is used before any data")]
    [InlineData("size n\nlet half = n / 2", "2:12: error: the size 'n' is used before")]
    [InlineData("size n\nparameter p: real[n] = \"none.csv\"\nvariable x: real[n]", "2:24: error: none.csv: there")]
    [InlineData(
        "size n\nparameter t: real[n] = \"line.csv:t\"\nparameter y: real[n] = \"three.csv\"",
        "3:24: error: the data of 'y' makes 'n' 3, but it is 2, from the data of 't'")]
    [InlineData("size n\nparameter a: real[n, n] = [[1, 2]]", "the data of 'a' makes 'n' 2, but it is 1")]
    [InlineData(
        "parameter h: label[2] of teams = \"games.csv:home\"\nvariable u: real[teams]\n"
        + "parameter a: label[2] of teams = \"games.csv:away\"",
        "'<b>' is one label too many: 'teams' is 2, the count of its labels when it was first used")]
    [InlineData("size k = 5\nparameter h: label[2] of k = \"games.csv:home\"", "2 labels of 'k', but it is 5")]
    [InlineData("let k = 5\nparameter h: label[2] of k = \"games.csv:home\"", "'k' is not one")]
    [InlineData("parameter h: label[2] = \"games.csv:home\"", "expected 'of'")]
    [InlineData("parameter h: label[2] of k = [0, 1]", "labels are read from a file")]
    [InlineData("variable x: real\nvariable y: real = x", "a start may use constants and parameters, and 'x' is")]
    [InlineData("parameter p: real = -1\nvariable y: real = sqrt(p)", "2:20: error: the start of 'y' is not a number")]
    public void A_mistake_is_told_once_with_its_place(string text, string words)
    {
        var error = Expect.Refusal(words, () => Objective(Load(text + "\nminimize 0")));
        Assert.Equal(2, error.Message.Split(": error: ").Length);
    }

    [Fact]
    public void Labels_are_shared_and_name_the_results()
    {
        var problem = Load(Games + "variable u: real[2, teams]\nvariable w: real[teams]\n"
            + "minimize norm2sq(u - [[1, 2, 3], [4, 5, 6]]) + norm2sq(w - [7, 8, 9])");
        string[] teams = ["Ajax", "Real \"M\"", "<b>"];
        Assert.Equal(teams, problem.Labels["teams"]);
        Assert.Equal([[], teams], problem.LabelsOf("u"));

        var text = scratch.Termwise("solve", "a.model", "--report", "a.html").Succeeded().Output;
        Assert.Contains("  u[:, <b>] = [3, 6]\n  w[Ajax] = 7\n  w[Real \"M\"] = 8\n", text);
        Assert.Contains("<td>&lt;b&gt;</td><td>3, 6</td>", File.ReadAllText(scratch.PathOf("a.html")));
        var json = scratch.Termwise("eval", "a.model", "--json").Succeeded().Json;
        var listed = json.GetProperty("labels").GetProperty("teams").EnumerateArray();
        Assert.Equal(teams, listed.Select(each => each.GetString()));
    }

    [Theory]
    [InlineData("North", "north.", 1)]
    [InlineData("East side", "Eastside", 1)]
    [InlineData("A+", "A-", 0)]
    public void Labels_that_look_alike_stay_apart_with_a_warning(string first, string second, int warnings)
    {
        scratch.Write("two.csv", $"site\n{first}\n{second}\n");
        var problem = Load("parameter site: label[2] of sites = \"two.csv\"\nminimize sites");
        Assert.Equal((2, warnings), (Objective(problem), problem.Warnings.Count));
    }

    [Fact]
    public void The_command_line_takes_inputs_and_never_replaces_them()
    {
        scratch.Write("a.model", Line);
        Assert.StartsWith("objective 12.5", scratch.Termwise("eval", "a.model", "--inputs", "line.csv").Output);
        var refused = scratch.Termwise("solve", "a.model", "--inputs", "line.csv", "--out", "line.csv");
        Assert.Equal((2, "t,y\n1,3\n2,8\n"), (refused.ExitStatus, File.ReadAllText(scratch.PathOf("line.csv"))));
        Assert.Contains("or --inputs FILE", scratch.Termwise("explain", "a.model").Error);
    }

    private static Dictionary<string, string> Set(string name, string value) => new() { [name] = value };

    private static double Objective(Problem problem)
    {
        using var compiled = problem.Compile();
        return compiled.Evaluate().Objective;
    }

    private Problem Load(string text, ModelOptions? options = null) =>
        Problem.Load(scratch.Write("a.model", text), options);
}
