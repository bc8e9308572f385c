using System.Numerics;

namespace Termwise.Api.Tests;

public class CalculusTests
{
    private static readonly Expr T = Expr.Variable("t");
    private static readonly Expr X = Expr.Variable("x", 2);

    [Fact]
    public void Derivatives_nest()
    {
        Expect.Close(-8 * Math.Cos(1), (2 * T).Sin().Diff(T).Grad(T).Diff(T).Evaluate((T, 0.5)));
        var hessianTimes = (X[0] * X[0] * X[1]).Grad(X).Diff(X, Expr.Constant(new[] { 1.0, 10 }));
        Expect.Close(new[] { 46.0, 4 }, hessianTimes.Evaluate((X, new[] { 2.0, 3 })));
        Expect.Refusal("needs a direction", () => X.Sin().Diff(X));
    }

    [Fact]
    public void The_adjoint_of_a_transform_is_the_scaled_inverse()
    {
        var (z, w) = (Expr.ComplexVariable("z", 3), Expr.Constant(new[] { new Complex(1, 2), 3, new Complex(0, -1) }));
        Expect.Close((3 * w.Ift()).Evaluate(), z.Ft().Adjoint(z, w).Evaluate());
        Expect.Refusal("not linear", () => z.Exp().Adjoint(z, w));
    }

    [Fact]
    public void Substitution_folds_constants() => Assert.Equal("8", T.Pow(3).Subst(T, 2).ToString());

    [Fact]
    public void A_series_has_the_known_coefficients() =>
        Expect.Close(1 + 2 + 4 / 2.0 + 8 / 6.0, T.Exp().Taylor(T, 0, 3).Evaluate((T, 2)));

    [Fact]
    public void An_antiderivative_gives_the_area()
    {
        var area = (T * T.Exp()).Integrate(T);
        Expect.Close(1, (area.Subst(T, 1) - area.Subst(T, 0)).Evaluate());
        Expect.Refusal("antiderivative", () => (T * T).Exp().Integrate(T));
    }

    [Fact]
    public void Polynomial_forms_keep_the_value()
    {
        var cube = (T + 2).Pow(3);
        Assert.Equal((T.Pow(3) + 6 * T * T + 12 * T + 8).Expand().ToString(), cube.Expand().ToString());
        Assert.DoesNotContain("^", cube.Expand().Horner().ToString(), StringComparison.Ordinal);
        Expect.Close(125, cube.Expand().Horner().Evaluate((T, 3)));
    }

    [Fact]
    public void Users_rules_serve_the_calculus() =>
        Expect.Refusal("sin", () => T.Sin().Diff(T, rules: RuleSet.Default.Without("derivative-sin")));
}
