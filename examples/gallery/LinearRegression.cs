namespace Termwise.Examples;

/// <summary>A line through points of which some are wild, by least squares and by Huber's loss.</summary>
internal static class LinearRegression
{
    public static void Run()
    {
        var random = new Random(1);
        double[] xs = [.. Enumerable.Range(0, 100).Select(_ => 10 * random.NextDouble())];
        double[] ys = [.. xs.Select((x, k) => x > 6 && k % 5 == 0 ? random.Normal() + 3 : 2 * x + 1 + random.Normal())];
        var chart = new Chart("y = 2x + 1, with noise and outliers", (0, 10), (-4, 24)).Dots("data", xs.Zip(ys));

        var (slope, intercept) = (Expr.Variable("slope"), Expr.Variable("intercept"));
        var residual = slope * Expr.Constant(xs) + intercept - Expr.Constant(ys);
        (string, Expr)[] losses = [("squares", residual.Norm2Sq()), ("Huber", Regularizers.Huber(residual, 1))];
        foreach (var (name, loss) in losses)
        {
            var fit = Problem.Minimize(loss).Solve();
            var (a, b) = (fit[slope].ToScalar(), fit[intercept].ToScalar());
            Console.WriteLine($"{name} slope: {a:F3}");
            Console.WriteLine($"{name} intercept: {b:F3}");
            chart.Line(name, [(0, b), (10, 10 * a + b)]);
        }

        chart.Save("linear.svg");
    }
}
