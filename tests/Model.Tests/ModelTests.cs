using Termwise.Core;
using Termwise.Rules;

namespace Termwise.Models.Tests;

public sealed class ModelTests
{
    private const double Infinity = double.PositiveInfinity;

    private const string Limited = """
        variable x: real[2]
        variable z: complex
        variable free: real
        parameter top: real[2] = [3, 9]
        minimize norm2sq(x) + abs2(z) + free^2
        subject to -1 <= x <= top
        subject to x <= 5
        subject to z == 2
        subject to 0 <= x * free <= top
        subject to z * z == z
        """;

    [Fact]
    public void Text_and_code_state_the_same_model()
    {
        using var read = new Posed("""
            variable x: real[2]
            minimize sum(x)
            subject to 0 <= x
            subject to 1 <= sum(x) <= 2
            subject to constraint1: sum(x) == 1
            """);
        var x = Draft.variable("x", Element.Real, [2]);
        var (sum, one) = (Draft.total(x), Draft.number(1));
        var built = new Statement(sum, isMaximized: false).With(
        [
            new Comparisons(Draft.number(0), Relation.AtMost, x),
            new Comparisons(one, Relation.AtMost, sum).Extend(Relation.AtMost, Draft.number(2)),
            new Comparisons(sum, Relation.Equal, one).Named("constraint1"),
        ]).Model;

        string[] expected =
        [
            ": x AtLeast 0", "constraint2: sum(x) AtLeast 1", "constraint2: sum(x) AtMost 2",
            "constraint1: sum(x) Equal 1",
        ];
        Assert.Equal(expected, Conditions(read.Model));
        Assert.Equal(expected, Conditions(built));
    }

    [Fact]
    public void Limits_are_the_tightest_and_are_packed_as_what_they_limit()
    {
        using var posed = new Posed(Limited);
        var (bounds, rows) = (posed.Instance.Bounds(), posed.Instance.RowLimits());
        Assert.Equal([-1, -1, 2, 0, -Infinity], bounds.Lower);
        Assert.Equal([3, 5, 2, 0, Infinity], bounds.Upper);
        Assert.Equal([0, 0, -Infinity, -Infinity, 0, 0], rows.Lower);
        Assert.Equal([Infinity, Infinity, 3, 9, 0, 0], rows.Upper);
    }

    [Fact]
    public void Exported_limits_follow_new_data_as_those_of_a_solve_do()
    {
        using var posed = new Posed(Limited);
        var (bounds, rows) = (LimitGraphsModule.ofVariables(posed.Model), LimitGraphsModule.ofRows(posed.Model));
        posed.Instance.Set(posed.Model.Symbols.Named("top"), new([2], [7, 4], []));

        Assert.Equal([5, 4, 2, 0, Infinity], posed.Instance.Bounds().Upper);
        Agree(posed.Instance.Bounds(), bounds);
        Agree(posed.Instance.RowLimits(), rows);

        void Agree(Limits limits, LimitGraphs graphs)
        {
            Assert.Equal(limits.Lower, posed.Instance.Data.Evaluate(graphs.Lower).SelectMany(array => array.Re));
            Assert.Equal(limits.Upper, posed.Instance.Data.Evaluate(graphs.Upper).SelectMany(array => array.Re));
        }
    }

    private static IEnumerable<string> Conditions(Model model) =>
        model.Bounds.Concat(model.Constraints).Select(each =>
            $"{each.Name?.Value}: {Printer.brief(each.Left, 40)} {each.Relation} {Printer.brief(each.Right, 40)}");
}
