namespace Termwise.Api.Tests;

public sealed class SeriesTests
{
    private static readonly Expr X = Expr.Variable("x", 2, 2), Knots = Expr.Constant(new[] { 1.0, 2, 6 });
    private static readonly NdArray Point = new[,] { { 0, 1.5 }, { 4, 7 } };

    [Fact]
    public void A_running_sum_goes_down_the_first_axis_unless_told()
    {
        Expect.Close(new[,] { { 0, 1.5 }, { 4, 8.5 } }, X.CumSum().Evaluate((X, Point)));
        Expect.Close(new[,] { { 0, 1.5 }, { 4, 11 } }, X.CumSum(-1).Evaluate((X, Point)));
        Expect.Refusal("axis 2", () => X.CumSum(2));
    }

    [Fact]
    public void Interpolation_takes_its_heights_from_data()
    {
        var ys = Expr.Parameter("ys", 3);
        Expect.Close(
            new[,] { { 10.0, 15 }, { 10, 0 } }, X.Interp(Knots, ys).Evaluate((X, Point), (ys, new[] { 10.0, 20, 0 })));
        Expect.Refusal("a derivative only in x", () => X.Interp(Knots, ys).Sum().Grad(ys));
    }

    [Fact]
    public void The_series_of_an_interpolation_is_that_of_its_line()
    {
        var t = Expr.Variable("t");
        var series = t.Pow(2).Interp(Knots, Knots.Pow(2)).Taylor(t, 2, 3);
        Expect.Close(4 + 8 * (100 - 2), series.Evaluate((t, 10)));
    }

    [Fact]
    public void Knots_that_cannot_serve_are_refused()
    {
        Expect.Refusal("ys may hold data but no variable", () => X.Interp(Knots, Expr.Variable("y", 3)));
        Expect.Refusal("from xs[1] to xs[2]", () => X.Interp(Expr.Constant(new[] { 1.0, 3, 2 }), Knots));
        Expect.Refusal("not [3] and [2]", () => X.Interp(Knots, Knots[1..]));
    }
}
