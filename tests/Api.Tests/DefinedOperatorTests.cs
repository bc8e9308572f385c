using System.Numerics;

namespace Termwise.Api.Tests;

/// <summary>The operators that are defined by others, against values that owe nothing to their definitions.</summary>
public class DefinedOperatorTests
{
    private const double Ulp = 2.220446049250313e-16;
    private static readonly double[] Special = [0, -0.0, 1, -1, 1e-310, 1e308, -1e308, double.PositiveInfinity, double.NegativeInfinity, double.NaN];

    private static readonly Dictionary<string, (Func<Expr, Expr> Ours, Func<Complex, Complex> Theirs)> OfComplex = new()
    {
        ["sin"] = (z => z.Sin(), Complex.Sin),
        ["cos"] = (z => z.Cos(), Complex.Cos),
        ["tan"] = (z => z.Tan(), z => Complex.Sin(z) / Complex.Cos(z)),
        ["sinh"] = (z => z.Sinh(), Complex.Sinh),
        ["cosh"] = (z => z.Cosh(), Complex.Cosh),
        ["tanh"] = (z => z.Tanh(), z => Complex.Sinh(z) / Complex.Cosh(z)),
        ["sqrt"] = (z => z.Sqrt(), Complex.Sqrt),
        ["log"] = (z => (9e3 * z).Log(), z => Complex.Log(9e3 * z)),
        ["power"] = (z => z.Pow(0.75), z => Math.Pow(z.Magnitude, 0.75) * Complex.FromPolarCoordinates(1, 0.75 * z.Phase)),
    };

    public static TheoryData<string> ComplexFunctions => [.. OfComplex.Keys];

    [Theory]
    [MemberData(nameof(ComplexFunctions))]
    public void A_complex_function_is_within_eight_units_of_its_modulus(string name)
    {
        var random = new Random(1);
        Complex[] points = [.. Enumerable.Range(0, 2000).Select(_ => new Complex(Scattered(random, -3, 2), Scattered(random, -3, 2)))];
        var found = Compiled(OfComplex[name].Ours, points).ToComplexArray();
        foreach (var (wanted, got) in points.Select(OfComplex[name].Theirs).Zip(found))
        {
            Assert.True((got - wanted).Magnitude <= 8 * Ulp * wanted.Magnitude, $"{got} is not {wanted}");
        }
    }

    [Fact]
    public void Complex_functions_hold_on_the_cut_far_out_and_near_one()
    {
        Complex[] two = [2];
        Expect.Close(new[] { Complex.ImaginaryOne }, Compiled(z => (1 - z).Sqrt(), two));
        Expect.Close(new[] { new Complex(0, Math.PI) }, Compiled(z => (1 - z.Conj()).Log(), two));
        Expect.Close(new[] { Math.PI }, Compiled(z => (-z).Angle(), two));
        Expect.Close(new Complex[] { 1, -1 }, Compiled(z => z.Tanh(), new Complex[] { new(900, 2), new(-900, 2) }));
        Expect.Close(new Complex[] { 0, 1, 0 }, Compiled(z => z.Pow(Expr.Constant(new[] { 0.5, 0, 2.5 })), new Complex[3]));
        Expect.Close(new[] { 0.0 }, Compiled(x => (Complex.ImaginaryOne * x).Angle(), new double[1]));
        Expect.Close(new Complex[] { 1e154 }, Compiled(z => z.Sqrt(), new Complex[] { 1e308 }));
        Assert.Equal(5e-21, Compiled(z => z.Log(), new[] { new Complex(1, 1e-10) }).ComplexAt(0).Real, 1e-35);
    }

    [Fact]
    public void A_complex_root_or_power_of_a_zero_datum_has_a_slope()
    {
        var (tau, alpha) = (Expr.Variable("tau"), Expr.Variable("alpha"));
        var frequency = Expr.Parameter("frequency", 2);
        var scaled = Complex.ImaginaryOne * frequency * tau;
        var misfit = (scaled.Sqrt() + scaled.Pow(alpha) - 1).Norm2Sq();
        NdArray Slopes(params double[] at) => Expr.Stack([misfit.Grad(tau), misfit.Grad(alpha)])
            .Evaluate((tau, 0.3), (alpha, 0.7), (frequency, at));
        Expect.Close(Slopes(1e-40, 2), Slopes(0, 2));
    }

    [Fact]
    public void A_complex_power_has_its_slopes_at_zero_where_the_exponent_is_whole()
    {
        var (x, p) = (Expr.Variable("x"), Expr.Parameter("p"));
        var power = (Complex.ImaginaryOne * x).Pow(p);
        Expect.Close(Complex.ImaginaryOne, power.Diff(x).Evaluate((x, 0), (p, 1)));
        Expect.Close(new Complex(-2, 0), power.Diff(x).Diff(x).Evaluate((x, 0), (p, 2)));
    }

    [Fact]
    public void Xlogy_of_data_is_stabilised_as_a_logarithm_is()
    {
        var x = Expr.Variable("x");
        using var compiled = Problem.Minimize(Expr.XLogY(Expr.Parameter("count"), (-x).Exp())).With("count", 3).With(x, 800).Compile();
        Expect.Close(-2400, compiled.Evaluate().Objective);
        Expect.Close(-3, compiled.Evaluate().Gradient["x"]);
    }

    [Fact]
    public void Atan2_and_hypot_are_within_four_units_and_keep_the_special_values()
    {
        var random = new Random(2);
        (double Y, double X)[] points =
        [
            .. Special.SelectMany(y => Special.Select(x => (y, x))),
            .. Enumerable.Range(0, 4000).Select(k => (Scattered(random, -k % 99, k % 99), Scattered(random, -1, 1))),
        ];
        var pairs = Expr.Variable("pairs", points.Length, 2);
        using var compiled = Expr.Compile([Expr.Atan2(pairs[.., 0], pairs[.., 1]), Expr.Hypot(pairs[.., 0], pairs[.., 1])]);
        var found = new double[2 * points.Length];
        compiled.Evaluate([.. points.SelectMany(point => new[] { point.Y, point.X })], found);
        foreach (var (k, (y, x)) in points.Index())
        {
            Near(Math.Atan2(y, x), found[k], 4);
            Near(double.IsNaN(x) || double.IsNaN(y) ? double.NaN : double.Hypot(x, y), found[points.Length + k], 4);
        }
    }

    [Fact]
    public void Trigamma_has_its_closed_forms()
    {
        var (square, catalan) = (Math.PI * Math.PI, 0.915965594177219015);
        double[] points = [1, 0.5, 0.25, -0.5, 1e9];
        double[] wanted = [square / 6, square / 2, square + (8 * catalan), (square / 2) + 4, 1e-9 + 5e-19];
        var found = Compiled(x => RuleSet.Default.Call("trigamma", x), points);
        wanted.Index().ToList().ForEach(each => Near(each.Item, found[each.Index], 8));
    }

    [Fact]
    public void Xlogy_is_zero_with_no_slope_in_b_where_a_is_zero()
    {
        var (a, b) = (Expr.Variable("a", 3), Expr.Variable("b", 3));
        var total = Expr.XLogY(a, b).Sum();
        var found = Expr.Stack([Expr.XLogY(a, b), total.Grad(b), total.Grad(a)])
            .Evaluate((a, new[] { 0.0, 0, 3 }), (b, new[] { 0, Math.E, 1 }));
        Assert.Equal([0, 0, 0, 0, 0, 3, double.NegativeInfinity, 1, 0], found.Real.ToArray());
    }

    [Theory]
    [InlineData(1, 9, 1, 4)]
    [InlineData(1, 4, 1, 11)]
    [InlineData(1, 200, 1, 150)]
    [InlineData(12, 10, 2, 3)]
    [InlineData(20, 17, 14, 15)]
    [InlineData(3, 40, 9, 60)]
    public void A_convolution_is_the_middle_of_the_full_one(int rows, int columns, int kernelRows, int kernelColumns)
    {
        var (x, kernel) = (Grid(rows, columns), Grid(kernelRows, kernelColumns));
        var wanted = new double[rows, columns];
        foreach (var (i, j) in Cells(rows, columns))
        {
            wanted[i, j] = Cells(kernelRows, kernelColumns)
                .Select(tap => (tap, I: i + ((kernelRows - 1) / 2) - tap.I, J: j + ((kernelColumns - 1) / 2) - tap.J))
                .Where(at => at.I >= 0 && at.I < rows && at.J >= 0 && at.J < columns)
                .Sum(at => kernel[at.tap.I, at.tap.J] * x[at.I, at.J]);
        }

        Expect.Close(wanted, Compiled(image => image.Convolve(Expr.Constant(kernel)), x));
    }

    [Theory]
    [InlineData(3, 0)]
    [InlineData(31, 2)]
    public void A_small_kernel_is_a_stencil_and_a_large_one_takes_transforms(int side, int transformsOfValue)
    {
        var blurred = Expr.Variable("x", 128, 128).Convolve(Expr.Parameter("kernel", side, side));
        Assert.Equal(2 * transformsOfValue, Problem.Minimize(blurred.Sin().Sum()).Explain().CostAfter.Ffts);
    }

    [Theory]
    [InlineData(3, 1)]
    [InlineData(17, 300)]
    public void Totals_along_an_axis_are_those_of_each_line(int rows, int columns)
    {
        var x = Grid(rows, columns);
        double[][] lines = [.. Enumerable.Range(0, rows).Select(i => Enumerable.Range(0, columns).Select(j => x[i, j]).ToArray())];
        void Holds(Func<Expr, int, Expr> total, Func<double[], double> ofLine)
        {
            Expect.Close(lines.Select(ofLine).ToArray(), Compiled(y => total(y, -1), x));
            Expect.Close(lines.Select(ofLine).ToArray(), Compiled(y => total(y.Transpose(), 0), x));
        }

        Holds((y, axis) => y.Mean(axis), line => line.Average());
        Holds((y, axis) => y.Amax(axis), line => line.Max());
        Holds((y, axis) => y.Amin(axis), line => line.Min());
        Holds((y, axis) => (1 + (y / 9)).Prod(axis), line => line.Aggregate(1.0, (all, each) => all * (1 + (each / 9))));
        Holds((y, axis) => y.Norm(axis), line => Math.Sqrt(line.Sum(each => each * each)));
        Holds((y, axis) => y.Norm1(axis), line => line.Sum(Math.Abs));
        Holds((y, axis) => (y + 1000).LogSumExp(axis), line => 1000 + Math.Log(line.Sum(Math.Exp)));
        Holds((y, axis) => (y - 1000).Exp().Sum(axis).Log(), line => Math.Log(line.Sum(Math.Exp)) - 1000);
        Holds((y, axis) => ((y + 1000).Softmax(axis) * y).Sum(axis), line => line.Sum(each => each * Math.Exp(each)) / line.Sum(Math.Exp));
    }

    [Fact]
    public void Totals_hold_at_ties_zeros_and_infinities()
    {
        var minusInfinity = double.NegativeInfinity;
        Expect.Close(new[] { 0, 0.25, 0.25 }, Compiled(x => x.Sqrt().Amax().Grad(x), new[] { 0.0, 1, 1 }));
        Expect.Close(new[] { 0.5, 0.5 }, Compiled(x => x.LogSumExp().Grad(x), new[] { 1e18, 1e18 }));
        Expect.Close(new[] { 0.0, 3, 0 }, Compiled(x => x.Prod().Grad(x)[0].Grad(x), new[] { 0.0, 0, 3 }));
        var logs = Compiled(x => x.LogSumExp(1), new[,] { { minusInfinity, minusInfinity }, { minusInfinity, 2 }, { -minusInfinity, 2 } });
        Assert.Equal([minusInfinity, 2, -minusInfinity], logs.Real.ToArray());
        Assert.True(double.IsNaN(Compiled(x => x.Sqrt().Amax(), new[] { 1.0, -1, 2 }).Real[0]));
    }

    [Theory]
    [InlineData(2, 3, 4)]
    [InlineData(20, 33, 17)]
    public void A_stack_of_products_is_the_product_of_each(int rows, int depth, int columns)
    {
        var a = Expr.Constant(Grid(3, rows * depth)).Reshape(3, rows, depth);
        var b = Expr.Constant(Grid(3, depth * columns)).Reshape(3, depth, columns);
        void Holds(Func<Expr, Expr> stacked, Func<int, Expr> each) =>
            Expect.Close(Expr.Stack([each(0), each(1), each(2)]).Evaluate(), Compiled(stacked, 1.0));
        Holds(one => (one * a).MatMul(b), k => a[k].MatMul(b[k]));
        Holds(one => (one * a).MatMul(b[1]), k => a[k].MatMul(b[1]));
        Holds(one => a[1].MatMul(one * b), k => a[1].MatMul(b[k]));
        Holds(one => a[1, 0].MatMul(one * b), k => a[1, 0].MatMul(b[k]));
    }

    [Fact]
    public void Arrays_are_made_as_NumPy_makes_them()
    {
        var v = Expr.Range(3) + 1;
        var wide = Expr.Range(2).Outer(v) + Expr.Eye(3)[..2];
        Expect.Close(new[,] { { 1.0, 0, 0 }, { 1, 3, 3 } }, wide.Evaluate());
        Expect.Close(new[] { 1.0, 3, 1, 2, 3, 6 }, Expr.Concat([wide.Diag(), v, v.Diag().Trace().Reshape(1)]).Evaluate());
    }

    [Fact]
    public void Operands_that_do_not_fit_are_refused_with_the_cause()
    {
        var (v, m, z) = (Expr.Variable("v", 3), Expr.Variable("m", 2, 3, 3), Expr.ComplexVariable("z", 3));
        Expect.Refusal("'trace' takes operands only where it is known that rank(a) == 2", v.Trace);
        Expect.Refusal("'diag' takes a vector or a matrix", m.Diag);
        Expect.Refusal("'mean' is given axis 1", () => v.Mean(1));
        Expect.Refusal("cannot concat [3] and [2, 3, 3]", () => Expr.Concat([v, m]));
        Expect.Refusal("'concat' takes 1 operand or more", () => Expr.Concat([]));
        Expect.Refusal("leading axes", () => m.MatMul(m[..1]));
        Expect.Refusal("as many axes", () => m.Convolve(v));
        Expect.Refusal("'amax' takes real operands", () => z.Amax());
        Expect.Refusal("exponent must be real", () => z.Pow(z));
        Expect.Refusal("in 'eye'", () => Expr.Eye(0));
    }

    private static void Near(double wanted, double found, double units) => Assert.True(
        wanted == 0 ? found == 0 && double.IsNegative(found) == double.IsNegative(wanted)
            : wanted.Equals(found) || Math.Abs(found - wanted) <= (units * Ulp * Math.Abs(wanted)) + double.Epsilon,
        $"{found} is not {wanted}");

    private static double Scattered(Random random, int low, int high) =>
        ((2 * random.Next(2)) - 1) * Math.Pow(10, low + ((high - low) * random.NextDouble()));

    private static IEnumerable<(int I, int J)> Cells(int rows, int columns) =>
        Enumerable.Range(0, rows * columns).Select(k => (k / columns, k % columns));

    private static double[,] Grid(int rows, int columns)
    {
        var (grid, random) = (new double[rows, columns], new Random(rows + columns));
        Cells(rows, columns).ToList().ForEach(at => grid[at.I, at.J] = (2 * random.NextDouble()) - 1);
        return grid;
    }

    /// <summary>A formula of one variable, by way of the rules and the compiler.</summary>
    private static NdArray Compiled(Func<Expr, Expr> formula, NdArray value)
    {
        var x = value.IsComplex ? Expr.ComplexVariable("x", value.Shape) : Expr.Variable("x", value.Shape);
        using var compiled = Expr.Compile([formula(x)]);
        compiled.Set(x, value);
        return compiled.Evaluate()[0];
    }
}
