using System.Numerics;

namespace Termwise.Api.Tests;

public class RegularizerTests
{
    private static readonly Expr Image = Expr.Constant(new[,] { { 0.0, 3, 3 }, { 4, 4, 5 } });

    [Fact]
    public void Smoothness_sums_squared_differences_without_wrapping()
    {
        Expect.Close(16 + 1 + 4, Regularizers.Smoothness(Image, 0).Evaluate());
        Expect.Close(9 + 1, Regularizers.Smoothness(Image, -1).Evaluate());
        Expect.Close(31, Regularizers.Smoothness(Complex.ImaginaryOne * Image.Reshape(2, 1, 3)).Evaluate());
        Expect.Refusal("is given axis 2", () => Regularizers.Smoothness(Image, 2));
    }

    [Fact]
    public void Total_variation_is_isotropic()
    {
        Expect.Close(5 + 1 + 2 + 1, Regularizers.TotalVariation(Image, 1e-9).Evaluate(), 1e-8);
        Expect.Close(5 + 4 * 4 + Math.Sqrt(17), Regularizers.TotalVariation(Image, 4, 1).Evaluate());
        Expect.Refusal("epsilon", () => Regularizers.TotalVariation(Image, 0));
    }

    [Fact]
    public void Huber_is_quadratic_and_then_linear()
    {
        var z = Expr.ComplexVariable("z", 3);
        var point = (z, (NdArray)new[] { 0, new Complex(0, 1), new Complex(3, 4) });
        Expect.Close(0.5 + 2 * (5 - 1), Regularizers.Huber(z, 2).Evaluate(point));
        var slopes = Regularizers.Huber(z, 2).Grad(z).Evaluate(point);
        Expect.Close(new[] { 0, new Complex(0, 1), new Complex(1.2, 1.6) }, slopes);
    }

    [Fact]
    public void Divergence_is_zero_only_without_sources()
    {
        var row = Expr.Constant(new[] { 0.0, 1, 2 }).Broadcast(3, 3);
        Expect.Close(0, Regularizers.Divergence(row.Transpose(), -row).Evaluate());
        Expect.Close(4 * 2 * 2, Regularizers.Divergence(row.Transpose(), row).Evaluate());
        Expect.Refusal("one component for each axis", () => Regularizers.Divergence(row));
    }
}
