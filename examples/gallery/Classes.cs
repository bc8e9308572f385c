namespace Termwise.Examples;

/// <summary>Points of the square from −1 to 1, one a row, labelled 0 or 1. A positive score means 1.</summary>
internal sealed record Classes(NdArray Points, double[] Labels)
{
    private const int Cells = 100;

    public static Classes Of(int count, Func<int, (double X, double Y, bool Label)> draw)
    {
        var samples = Enumerable.Range(0, count).Select(draw).ToArray();
        var points = Synthetic.Fill([count, 2], at => at[1] == 0 ? samples[at[0]].X : samples[at[0]].Y);
        return new(points, [.. samples.Select(sample => sample.Label ? 1.0 : 0.0)]);
    }

    public double Accuracy(Func<NdArray, NdArray> score) =>
        score(Points).ToArray().Zip(Labels).Average(each => each.First > 0 == each.Second > 0 ? 1 : 0);

    public Chart Draw(string title, Func<NdArray, NdArray> score)
    {
        var grid = Synthetic.Fill([Cells * Cells, 2], at =>
            Synthetic.Centred(at[1] == 0 ? at[0] % Cells : at[0] / Cells, Cells));
        var scores = score(grid);
        return new Chart(title, (-1, 1), (-1, 1))
            .Area("predicted 1", Rows(grid, row => scores[row] > 0), side: 2.0 / Cells)
            .Dots("class 1", Rows(Points, row => Labels[row] > 0))
            .Dots("class 0", Rows(Points, row => Labels[row] == 0));
    }

    private static IEnumerable<(double, double)> Rows(NdArray points, Func<int, bool> isWanted) =>
        Enumerable.Range(0, points.Shape[0]).Where(isWanted).Select(row => (points[row, 0], points[row, 1]));
}
