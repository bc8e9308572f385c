namespace Termwise.Examples;

/// <summary>A neural network with one hidden layer, which tells two spirals apart.</summary>
internal static class Network
{
    private const int Hidden = 24;

    public static void Run()
    {
        var random = new Random(1);
        var (training, test) = (Spirals(random, 400), Spirals(random, 2000));

        var first = Expr.Variable("first", 2, Hidden);
        var bias = Expr.Variable("bias", Hidden);
        var second = Expr.Variable("second", Hidden);
        Expr Output(NdArray points) =>
            (Expr.Constant(points).MatMul(first) + bias.Broadcast(points.Shape[0], Hidden)).Tanh().MatMul(second);

        var z = Output(training.Points);
        var crossEntropy = (z.Softplus() - Expr.Constant(training.Labels) * z).Sum();
        var solution = Problem
            .Minimize(crossEntropy + 0.003 * (first.Norm2Sq() + second.Norm2Sq()))
            .With(first, Synthetic.Fill([2, Hidden], _ => 3 * random.Normal()))
            .With(bias, Synthetic.Fill([Hidden], _ => random.Normal()))
            .Solve(new() { Tolerance = 1e-4 });

        NdArray Score(NdArray points) =>
            Output(points).Evaluate((first, solution[first]), (bias, solution[bias]), (second, solution[second]));
        Console.WriteLine($"status: {solution.Status} after {solution.Iterations} iterations");
        Console.WriteLine($"accuracy on new points: {test.Accuracy(Score):P1}");
        training.Draw("A neural network", Score).Save("network.svg");
    }

    private static Classes Spirals(Random random, int count) => Classes.Of(count, k =>
    {
        var radius = 0.1 + 0.8 * random.NextDouble();
        var (sin, cos) = Math.SinCos(9 * radius + k % 2 * Math.PI);
        return (radius * cos + 0.04 * random.Normal(), radius * sin + 0.04 * random.Normal(), k % 2 == 1);
    });
}
