using System.Text.RegularExpressions;

namespace Termwise.Api.Tests;

public sealed class ReportTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_report_repeats_the_warnings_about_the_data()
    {
        scratch.Write("r.txt", "p q\n1 5 6\n2 7 8\n");
        var model = "variable x: real\nparameter p: real[2] = \"r.txt:p\"\nminimize norm2sq(x - p)";
        var page = Report(Problem.Load(scratch.Write("a.model", model)));
        Assert.Matches("Warning: .*the header is one name short", page);
    }

    [Fact]
    public void A_report_shows_each_kind_of_variable_and_needs_no_other_file()
    {
        var (number, curve) = (Expr.Variable("number"), Expr.Variable("curve", 40));
        var (image, volume) = (Expr.ComplexVariable("image", 6, 5), Expr.Variable("volume", 3, 4, 5));
        var objective = (number - 3).Pow(2) + (curve - 1).Norm2Sq() + (image.Ft().Ift() - 1).Norm2Sq()
            + (volume - 2).Norm2Sq();
        var page = Report(Problem.Minimize(objective).SubjectTo((number <= 1.25).Named("<script>cap")));

        string[] shown =
        [
            "converged", "<td>1.25</td>", "<td>−3.5</td>", "value by index", "modulus", "phase", "[1, :, :]",
            "[:, :, 2]", "ift-of-ft", "in all",
        ];
        Assert.All(shown, words => Assert.Contains(words, page, StringComparison.Ordinal));
        Assert.Equal(5, Regex.Count(page, "<img [^>]*src=\"data:image/png;base64,"));
        Assert.Contains("&lt;script&gt;cap", page, StringComparison.Ordinal);
        Assert.DoesNotMatch("<script|https?:|href=", page);
    }

    [Fact]
    public void A_failed_solve_has_a_report_too()
    {
        var page = Report(Problem.Minimize((Expr.Variable("x", 5000) - 1).Log().Sum()));
        Assert.Contains("class=\"status failed\"", page, StringComparison.Ordinal);
        Assert.DoesNotMatch("=\"[^\">]*NaN", page);
    }

    [Fact]
    public void The_command_line_tries_the_path_first()
    {
        scratch.Write("a.model", "variable x: real\nminimize (x - 2)^2\n");
        var refused = scratch.Termwise("solve", "a.model", "--report", "absent/a.html");
        Assert.Equal((2, ""), (refused.ExitStatus, refused.Output));
        scratch.Termwise("solve", "a.model", "--report", "a.html").Succeeded();
        Assert.Contains("<td>2</td>", File.ReadAllText(scratch.PathOf("a.html")), StringComparison.Ordinal);
    }

    private string Report(Problem problem)
    {
        problem.Solve().SaveReport(scratch.PathOf("report.html"));
        return File.ReadAllText(scratch.PathOf("report.html"));
    }
}
