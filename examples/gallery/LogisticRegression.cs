namespace Termwise.Examples;

/// <summary>Logistic regression on quadratic features, which tells a disc from what surrounds it.</summary>
internal static class LogisticRegression
{
    public static void Run()
    {
        var random = new Random(1);
        var (training, test) = (Disc(random, 400), Disc(random, 2000));

        var theta = Expr.Variable("theta", 6);
        var y = Expr.Constant(training.Labels);
        var h = 1 / (1 + (-Features(training.Points).MatMul(theta)).Exp());

        // The loss is written as in a textbook. The shipped stabilisers rewrite it so that it cannot overflow.
        var loss = (-y * h.Log() - (1 - y) * (1 - h).Log()).Sum();
        var solution = Problem.Minimize(loss + 0.01 * theta[1..].Norm2Sq()).Solve();

        NdArray Score(NdArray points) => Features(points).MatMul(theta).Evaluate((theta, solution[theta]));
        Console.WriteLine($"status: {solution.Status} after {solution.Iterations} iterations");
        Console.WriteLine($"accuracy on new points: {test.Accuracy(Score):P1}");
        training.Draw("Logistic regression", Score).Save("logistic.svg");
    }

    private static Expr Features(NdArray points)
    {
        var (a, b) = (Expr.Constant(points)[.., 0], Expr.Constant(points)[.., 1]);
        return Expr.Stack([1, a, b, a * a, a * b, b * b], axis: 1);
    }

    private static Classes Disc(Random random, int count) => Classes.Of(count, _ =>
    {
        var (x, y) = (2 * random.NextDouble() - 1, 2 * random.NextDouble() - 1);
        return (x, y, double.Hypot(x - 0.2, 1.3 * y) + 0.05 * random.Normal() < 0.7);
    });
}
