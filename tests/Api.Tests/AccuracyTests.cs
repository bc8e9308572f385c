using Termwise.Runtime.Tests;

namespace Termwise.Api.Tests;

/// <summary>The functions that the compiler builds from the runtime's, held to the manual's bounds.</summary>
public class AccuracyTests
{
    private static readonly Random Random = new(8);

    private static readonly double[] Samples =
    [
        .. Enumerable.Range(0, 1000).Select(_ => Math.ScaleB(2 * Random.NextDouble() - 1, Random.Next(-60, 7))),
        .. Enumerable.Range(0, 1000).Select(_ => 1500 * Random.NextDouble() - 750),
    ];

    private static readonly double[] Special =
        [double.NegativeInfinity, -1e300, -0.0, 0, 1e300, double.PositiveInfinity, double.NaN];

    [Fact]
    public void Sigmoid_is_within_three_ulp()
    {
        Assert.InRange(WorstError(x => x.Sigmoid(), x => 1 / (1 + Precise.Exp(-x))), 0, 3);
        Assert.Equal([0, 0, 0.5, 0.5, 1, 1, double.NaN], Apply(x => x.Sigmoid(), Special));
    }

    [Fact]
    public void Softplus_is_within_three_ulp()
    {
        Assert.InRange(WorstError(x => x.Softplus(), x => x > 700 ? x : Precise.Log1p(Precise.Exp(x))), 0, 3);
        Assert.Equal([0, 0, Math.Log(2), Math.Log(2), .. Special[^3..]], Apply(x => x.Softplus(), Special));
    }

    private static double WorstError(Func<Expr, Expr> function, Func<double, Precise> exact) =>
        Samples.Zip(Apply(function, Samples), (x, y) => exact(x).UlpsFrom(y)).Max();

    private static double[] Apply(Func<Expr, Expr> function, double[] values)
    {
        using var compiled = Expr.Compile([function(Expr.Variable("x", values.Length))]);
        var results = new double[values.Length];
        compiled.Evaluate(values, results);
        return results;
    }
}
