using System.Numerics;
using Termwise.Typed;

namespace Termwise.Api.Tests.Typed;

/// <summary>A typed expression is the untyped one of the same spelling.</summary>
public class MeaningTests
{
    private static readonly Expr<Scalar, R> S = Expr<Scalar, R>.Variable("s");
    private static readonly Expr<Shape<N, N>, R> A = Expr<Shape<N, N>, R>.Variable("a");
    private static readonly Expr<Shape<N, N>, C> Z = Expr<Shape<N, N>, C>.Parameter("z");
    private static readonly Signal<Shape<X>, Ampere, R> Current = Signal<Shape<X>, Ampere, R>.Variable("i");

    public static TheoryData<string> Functions =>
    [
        .. "Log Log1p Expm1 Sin Cos Tan Sinh Cosh Tanh Asin Acos Atan Asinh Acosh Atanh Sigmoid Softplus".Split(' '),
        .. "Log10 Log2 Erf Erfc Lgamma Digamma Floor".Split(' '),
    ];

    [Theory]
    [MemberData(nameof(Functions))]
    public void A_real_function_is_the_one_of_its_name(string name)
    {
        var method = typeof(RealFunctions)
            .GetMethod(name)!.MakeGenericMethod(A.GetType(), typeof(Shape<N, N>), typeof(One));
        Assert.Equal($"{name.ToLowerInvariant()}(a)", $"{method.Invoke(null, [A])}");
    }

    [Fact]
    public void A_complex_function_is_the_one_of_its_name()
    {
        Expr a = A, z = Z, s = S;
        Same(
            z.Sqrt().Log().Sin().Cos().Tan().Sinh().Cosh().Tanh().Pow(a).Pow(s).Angle(),
            Z.Sqrt().Log().Sin().Cos().Tan().Sinh().Cosh().Tanh().Pow(A).Pow(S).Angle());
    }

    [Fact]
    public void A_promoted_negative_number_has_a_root() =>
        Expect.Close(2, S.ToComplex().Sqrt().Im().Evaluate((S, -4)));

    [Theory]
    [InlineData("Sum")]
    [InlineData("Mean")]
    [InlineData("Prod")]
    [InlineData("Amax")]
    [InlineData("Amin")]
    [InlineData("LogSumExp")]
    [InlineData("Norm2Sq")]
    [InlineData("Norm")]
    [InlineData("Norm1")]
    public void A_total_is_the_one_of_its_name(string name)
    {
        int[] axes = [1];
        Assert.All<object>([A, Signal<Shape<N, N>, One, R>.From(A)], array =>
        {
            var ofAll = array.GetType().GetMethod(name, [])!;
            var alongAxes = array.GetType().GetMethod(name, [typeof(int[])])!.MakeGenericMethod(typeof(Shape<N>));
            Assert.Equal($"{name.ToLowerInvariant()}(a)", $"{ofAll.Invoke(array, [])}");
            Assert.Equal($"{name.ToLowerInvariant()}(a, [1])", $"{alongAxes.Invoke(array, [axes])}");
        });
    }

    [Fact]
    public void Operators_keep_their_operands_in_order()
    {
        Expr a = A, z = Z, s = S, i = Current;
        var j = new Complex(1, 2);
        Same(
            (a - z) / (s - a) * (a / s) + s / z - (z + s) * (s * a),
            (A - Z) / (S - A) * (A / S) + S / Z - (Z + S) * (S * A));
        Same((1 - a) / (a - 2) + 3 / a * (a / 4) - -a, (1 - A) / (A - 2) + 3 / A * (A / 4) - -A);
        Same((j - a) / (z / j) * (j / z) + (a - j) + j * z, (j - A) / (Z / j) * (j / Z) + (A - j) + j * Z);
        Same(
            (i - i[0]) / (i[1] - i) * (i[2] / i) / i[3],
            (Current - Current[0]) / (Current[1] - Current) * (Current[2] / Current) / Current[3]);
    }

    [Fact]
    public void Methods_are_those_of_their_names()
    {
        Expr a = A, z = Z, s = S, i = Current;
        Same(
            z.Exp().Conj().Rotate(1, 0).Shift(0, 1).Ft(0).Ift().Pow(2),
            Z.Exp().Conj().Rotate(1, 0).Shift(0, 1).Ft(0).Ift().Pow(2));
        Same(
            Expr.Complex(z.Im().Sqrt(), z.Re().Sign()).Abs().Min(a).Max(s),
            Expr.Complex(Z.Im().Sqrt(), Z.Re().Sign()).Abs().Min(A).Max(S));
        Same(
            z.Norm() / z.Norm1() - z.Norm2Sq() * a.Dot(z).Abs2(), Z.Norm() / Z.Norm1() - Z.Norm2Sq() * A.Dot(Z).Abs2());
        Same(a.Transpose().MatMul(z).Sum(0), A.Transpose().MatMul(Z).Sum<Shape<N>>(0));
        Same(a.Cbrt() * i.Cbrt().Sum(), A.Cbrt() * Current.Cbrt().Sum());
        Same(a.Piecewise([0], a.Pow(s), a), A.Piecewise([0], A.Pow(S), A));
        Same(
            i.Ft().Conj().Ift().Im().Abs().Pow(2).Sqrt().Norm1(),
            Current.Ft().Conj().Ift().Im().Abs().Squared().Sqrt().Norm1());
        Same(
            s.Sin().Diff(s).Integrate(s).Taylor(s, 0, 3).Expand().Horner(),
            S.Sin().Diff(S).Integrate(S).Taylor(S, 0, 3).Expand().Horner());
        Same(
            a.Rotate(1, 1).Adjoint(a, a).Exp().Diff(a, 2 * a).Subst(a, s * a),
            A.Rotate(1, 1).Adjoint(A, A).Exp().Diff(A, 2 * A).Subst(A, S * A));
    }

    [Fact]
    public void Functions_of_two_arrays_keep_their_operands_in_order()
    {
        Expr a = A, z = Z, i = Current;
        Same(Expr.XLogY(Expr.Atan2(a, Expr.Hypot(a, -a)), a), Expr.XLogY(Expr.Atan2(A, Expr.Hypot(A, -A)), A));
        Same(
            Expr.XLogY(i, Expr.Atan2(i, Expr.Hypot(i, -i))),
            Expr.XLogY(Current, Expr.Atan2(Current, Expr.Hypot(Current, -Current))));
        Same(
            a.Softmax(1).Diag().Outer(Expr.Range(2)).Convolve(z).Diag().Diag().MatMul(Expr.Eye(2)).Trace(),
            A.Softmax(1).Diag().Outer(Expr.Range<N>()).Convolve(Z).Diag().Diag().MatMul(Expr.Eye<N>()).Trace());
        Same(
            i.Outer(-i).Diag().Convolve(i).Diag().Trace().Angle(),
            Current.Outer(-Current).Diag().Convolve(Current).Diag().Trace().Angle());
    }

    [Fact]
    public void Stacks_of_matrices_keep_their_operands_in_order()
    {
        var stack = Expr<Shape<X, N, N>, R>.Variable("b");
        var volts = Signal<Shape<X, N, N>, Volt, R>.From(stack);
        var expected = A.Untyped.MatMul(stack).MatMul(stack).MatMul(Z);
        Same(expected, A.MatMul(stack).MatMul(stack).MatMul(Z));
        Same(expected, A.MatMul(volts).MatMul(volts).MatMul(Z).In<Times<Volt, Volt>>());
    }

    [Fact]
    public void Each_operator_gives_its_unit()
    {
        var length = Signal<Shape<X>, Meter, R>.Variable("d");
        var ratio = length / length[0];
        Assert.All(
            [
                length.Mean().Unit, length.Amax().Unit, length.Amin().Unit, length.Mean<Scalar>(0).Unit,
                length.Amax<Scalar>(0).Unit, length.Amin<Scalar>(0).Unit, length.Norm<Scalar>(0).Unit,
                length.Norm1<Scalar>(0).Unit, length.Diag().Diag().Unit, length.Diag().Trace().Unit,
                Expr.Hypot(length, length).Unit, Expr.XLogY(length, ratio).Unit, length.Ft().Squared().Sqrt().Unit,
            ],
            unit => Assert.Equal("m", unit));
        Assert.All(
            [length.Ft().Angle().Unit, Expr.Atan2(length, length).Unit, ratio.Prod().Unit, ratio.LogSumExp().Unit],
            unit => Assert.Equal("1", unit));
        Assert.Equal(
            ("m A", "m A", "m^2"),
            (length.Outer(Current).Unit, length.Convolve(Current).Unit, length.Norm2Sq<Scalar>(0).Unit));
    }

    [Fact]
    public void A_table_gives_the_unit_of_its_values()
    {
        var currents = Signal<Shape<N>, Ampere, R>.Constant(new[] { 0.0, 4 });
        var lengths = Signal<Shape<N>, Meter, R>.Constant(new[] { 10.0, 30 });
        var found = Current.CumSum().Interp(currents, lengths);
        Assert.Equal("m", found.Unit);
        Expect.Close(new[] { 15.0, 20, 25, 30, 30, 30, 30, 30, 30, 30 }, found.Evaluate((Current, 1)));

        var xs = Expr.Range<N>();
        Same(A.Untyped.CumSum(1).Interp(xs, -xs), A.CumSum(1).Interp(xs, -xs));
    }

    [Fact]
    public void A_gather_has_the_shape_of_its_index_and_keeps_the_unit()
    {
        var site = Expr<Shape<N, N>, R>.Parameter("site");
        Signal<Shape<N, N>, Ampere, R> picked = Current.Gather(site);
        Same(Current.Untyped[site.Untyped], picked);
        Expr<Shape<N, N>, C> diagonal = Z.Diag().Gather(site);
        Same(Z.Untyped.Diag()[site.Untyped], diagonal);
    }

    [Fact]
    public void A_solve_divides_the_units_and_a_factor_takes_the_root()
    {
        var ohms = Signal<Shape<N, N>, Ohm, R>.From(A);
        var volts = Signal<Shape<N, N>, Volt, C>.From(Z);
        Assert.Equal(("A", "A"), (ohms.Solve(volts).Unit, ohms.Solve(volts.Diag()).Unit));
        Assert.Equal("A", Current.Outer(Current).Cholesky().Unit);

        var expected = A.Untyped.Cholesky().Solve(Z).Solve(Z.Diag()).Diag().LogDet();
        Same(expected, A.Cholesky().Solve(Z).Solve(Z.Diag()).Diag().LogDet());
        Same(expected, Signal<Shape<N, N>, One, R>.From(A).Cholesky().Solve(volts).Solve(volts.Diag()).Diag().LogDet());
    }

    [Fact]
    public void A_number_fills_a_branch() =>
        Expect.Close(
            new double[,] { { 7, 7 }, { 1, 2 } },
            A.Piecewise([0], 7, A).Evaluate((A, new double[,] { { -1, 0 }, { 1, 2 } })));

    [Fact]
    public void A_transform_keeps_the_unit_and_turns_the_axis()
    {
        var spectrum = Current.Ft();
        Assert.Equal(("A", new Axis(10, 200, "1/m")), (spectrum.Unit, Assert.Single(spectrum.Axes)));
        Assert.Equal(new Axis(10, 1.0 / 2000, "m"), Assert.Single(spectrum.Ift().Axes));
    }

    [Fact]
    public void A_gradient_has_the_unit_of_the_objective_over_that_of_the_variable()
    {
        Signal<Scalar, Ohm, R> resistance = 3;
        var voltage = (resistance * Current.Norm2Sq()).In<Watt>().Grad(Current).In<Volt>();
        Assert.Equal("kg m^2/(s^3 A)", voltage.Unit);
        Assert.All(voltage.Evaluate((Current, 2)).ToArray(), value => Assert.Equal(12, value, 12));
    }

    [Fact]
    public void The_derived_units_are_those_of_the_SI()
    {
        static string Of<TUnit>()
            where TUnit : IUnit => Signal<Scalar, TUnit, R>.Variable("q").Unit;

        Assert.Equal(("1/s", "kg/(m s^2)", "s A"), (Of<Hertz>(), Of<Pascal>(), Of<Coulomb>()));
        Assert.Equal(("kg m^2/(s^3 A^2)", "s^3 A^2/(kg m^2)"), (Of<Ohm>(), Of<Siemens>()));
        Assert.Equal(("s^4 A^2/(kg m^2)", "kg/(s^2 A)", "kg m^2/(s^2 A^2)"), (Of<Farad>(), Of<Tesla>(), Of<Henry>()));
        Assert.Equal(("m^2/s^2", "cd/m^2", "mol/K"), (Of<Gray>(), Of<Lux>(), Of<Per<Mole, Kelvin>>()));
    }

    [Fact]
    public void A_typed_problem_is_solved_within_its_bounds()
    {
        var target = Expr<Shape<N, N>, R>.Constant(new double[,] { { -1, 0.25 }, { 0.5, 3 } });
        var solution = Problem.Minimize((A - target).Norm2Sq()).SubjectTo(0 <= A <= 1).Solve();
        Expect.Close(new double[,] { { 0, 0.25 }, { 0.5, 1 } }, solution[A], 1e-6);
    }

    private static void Same(Expr expected, Expr actual) => Assert.Equal(expected.ToString(), actual.ToString());

    [Size(2)]
    private struct N : IDim;

    [Size(10), Step(1, 2000)]
    private struct X : IAxis<Meter>;
}
