namespace Termwise.Api.Tests;

/// <summary>The simulator a·exp(−k·t) + c, which keeps the points at which it is called.</summary>
internal sealed class Decay
{
    private static readonly double[] Times = [.. Enumerable.Range(0, 20).Select(k => 0.25 * k)];

    public static Expr P { get; } = Expr.Variable("p", 3);

    /// <summary>The same function as a formula, which judges the simulator's answers.</summary>
    public static Expr Formula { get; } = P[0] * (-P[1] * Expr.Constant(Times)).Exp() + P[2];

    public List<(double A, double K, double C)> Calls { get; } = [];

    public List<(double A, double K, double C)> JacobianCalls { get; } = [];

    /// <summary>Runs at the start of each call.</summary>
    public Action? OnCall { get; set; }

    public static double[] Values(double[] p) => [.. Times.Select(t => p[0] * Math.Exp(-p[1] * t) + p[2])];

    public static Problem Fit(Expr output)
    {
        var data = Expr.Constant(Times.Select(t => 2 * Math.Exp(-0.7 * t) + 0.3 + 0.02 * Math.Sin(9 * t)).ToArray());
        return Problem.Minimize((output - data).Norm2Sq()).With(P, new[] { 1.0, 1, 0 });
    }

    public Expr Output(string derivative = "none") => Expr.External("decay", [Times.Length], [P], Simulate, new()
    {
        Jacobian = derivative == "jacobian" ? Jacobian : null,
        VectorJacobianProduct = derivative == "product" ? Product : null,
    });

    private static double[] Slopes(double[] p, double t) => [Math.Exp(-p[1] * t), -t * p[0] * Math.Exp(-p[1] * t), 1];

    private static void Product(double[][] inputs, double[] weights, double[][] gradients)
    {
        for (var k = 0; k < 3 * Times.Length; k++)
        {
            gradients[0][k % 3] += weights[k / 3] * Slopes(inputs[0], Times[k / 3])[k % 3];
        }
    }

    private void Simulate(double[][] inputs, double[] result)
    {
        OnCall?.Invoke();
        var p = inputs[0];
        Calls.Add((p[0], p[1], p[2]));
        Values(p).CopyTo(result, 0);

        // The inputs are copies, which code may spoil.
        Array.Fill(p, double.NaN);
    }

    private void Jacobian(double[][] inputs, IReadOnlyList<double[,]> jacobians)
    {
        JacobianCalls.Add((inputs[0][0], inputs[0][1], inputs[0][2]));
        for (var k = 0; k < 3 * Times.Length; k++)
        {
            jacobians[0][k / 3, k % 3] = Slopes(inputs[0], Times[k / 3])[k % 3];
        }
    }
}
