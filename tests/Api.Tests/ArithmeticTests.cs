using System.Numerics;

namespace Termwise.Api.Tests;

/// <summary>Formulas in C# give the bits that plain doubles give, on every backend.</summary>
public class ArithmeticTests
{
    private static readonly double[][] Points =
    [
        [49, 49, 3, 10], [1, 1, 1e-20, 1e-20], [1e16, 1e16, 0.5, 0.25], [1e200, 2e200, 1e200, 3e200],
        [1e-200, 1e200, 1e-200, 1e200], [0, 0, 1, -1], [-0.0, 0, -1, 1], [3, -3, 1e-160, 1e160],
    ];

    /// <summary>Each is run on doubles and on expressions.</summary>
    private static readonly Func<dynamic, dynamic, dynamic, dynamic, dynamic>[] Formulas =
    [
        (x, y, _, _) => x / y,
        (x, _, _, _) => x / 10.0,
        (x, y, _, _) => x * (1.0 / y),
        (x, y, u, v) => x - y + (u - v),
        (x, y, u, v) => x + u - y + v,
        (x, _, u, _) => 1.0 - x + 1e-20 + u,
        (x, y, u, v) => x / y * (u / v),
        (x, y, u, v) => x * y * u * v,
        (x, y, u, _) => x / y / u,
        (x, _, _, _) => 1e200 * x * 1e200,
        (x, y, _, _) => 1.0 / (x - y) + 1.0 / -(y - x),
        (x, _, u, _) => u / -x,
        (x, _, u, _) => 1.0 / (x * u),
    ];

    /// <summary>Simplifying drops a term of 0 and cancels a factor of 0, so these are exact only without it.</summary>
    private static readonly Func<dynamic, dynamic, dynamic, dynamic, dynamic>[] WithZeros =
    [
        (x, _, _, _) => 1.0 / (x + 0.0),
        (x, _, _, _) => 1.0 / (0.0 - x),
        (_, _, u, _) => 1.0 / (0.0 * u),
        (_, _, u, _) => u / -0.0,
        (_, _, u, _) => 1.0 / (0.0 / -u),
    ];

    public static IEnumerable<object[]> Ways =>
        Enum.GetValues<Backend>().SelectMany(backend => new object[][] { [backend, true], [backend, false] });

    [SkippableTheory]
    [MemberData(nameof(Ways))]
    public void Sums_products_and_quotients_run_as_written(Backend backend, bool simplify)
    {
        var formulas = simplify ? Formulas : [.. Formulas, .. WithZeros];
        // Two are data, so that work which is done once for each set of data keeps its order too.
        Expr[] inputs = [Expr.Variable("x", 8), Expr.Parameter("y", 8), Expr.Variable("u", 8), Expr.Parameter("v", 8)];
        var written = formulas.Select(formula => (Expr)formula(inputs[0], inputs[1], inputs[2], inputs[3]));
        using var compiled = Compile(written, backend, simplify);
        foreach (var (position, input) in inputs.Index())
        {
            compiled.Set(input, Points.Select(point => point[position]).ToArray());
        }

        foreach (var (formula, found) in formulas.Zip(compiled.Evaluate()))
        {
            var plain = Points.Select(point => (double)formula(point[0], point[1], point[2], point[3]));
            Assert.Equal(plain.Select(Bits), found.ToArray().Select(Bits));
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Ways))]
    public void A_norm_and_a_complex_quotient_keep_to_the_range(Backend backend, bool simplify)
    {
        Expr x = Expr.Variable("x", 2), z = Expr.ComplexVariable("z");
        using var compiled = Compile([x.Norm(), (new Complex(4, -3) * x[0] / z).Im()], backend, simplify);
        foreach (var scale in new[] { 1e-310, 1e-200, 1e-141, 1, 1e151, 1e200, 1e300 })
        {
            compiled.Set(x, new[] { 3 * scale, 4 * scale });
            compiled.Set(z, new Complex(3 * scale, 4 * scale));
            var found = compiled.Evaluate().Select(value => value.ToArray()[0]).ToArray();
            Assert.Equal(5, found[0] / scale, 1e-12);
            Assert.Equal(-3, found[1], 1e-12);
        }
    }

    [Fact]
    public void A_rule_that_is_no_longer_shipped_can_still_be_left_out() =>
        Assert.Equal(RuleSet.Default.Names, RuleSet.Default.Without("negated-sum", "reversed-difference").Names);

    private static string Bits(double value) =>
        double.IsNaN(value) ? "NaN" : value.ToString("R", System.Globalization.CultureInfo.InvariantCulture);

    private static CompiledExpressions Compile(IEnumerable<Expr> expressions, Backend backend, bool simplify)
    {
        if (backend == Backend.C)
        {
            Installed.Program("cc");
        }

        return Expr.Compile(expressions, new() { Backend = backend, Simplify = simplify });
    }
}
