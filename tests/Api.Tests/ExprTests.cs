using System.Numerics;

namespace Termwise.Api.Tests;

public class ExprTests
{
    private const string Declarations = """
        variable a: real[2, 3] = [[0.1, 0.7, 0.3], [0.9, 0.2, 0.6]]
        variable b: real[2, 3] = [[0.5, 0.4, 0.8], [0.1, 0.3, 0.7]]
        variable z: complex[2, 3] = complex([[1, 2, -1], [0.5, 3, 2]], [[2, -1, 1], [4, 0.5, 1]])

        """;

    private static readonly Expr A = Expr.Variable("a", 2, 3);
    private static readonly Expr B = Expr.Variable("b", 2, 3);
    private static readonly Expr Z = Expr.ComplexVariable("z", 2, 3);

    private static readonly Dictionary<string, Expr> Twins = new()
    {
        ["a + b * 2 - a / b"] = A + B * 2 - A / B,
        ["-z * 2i"] = -Z * new Complex(0, 2),
        ["a ^ b + z ^ -2"] = A.Pow(B) + Z.Pow(-2),
        ["exp(z) + sqrt(a) + 2 * log(a)"] = Z.Exp() + A.Sqrt() + 2 * A.Log(),
        ["log1p(a) + 2 * expm1(a)"] = A.Log1p() + 2 * A.Expm1(),
        ["sin(a) + 2 * cos(a) + 3 * tan(a)"] = A.Sin() + 2 * A.Cos() + 3 * A.Tan(),
        ["sinh(a) + 2 * cosh(a) + 3 * tanh(a)"] = A.Sinh() + 2 * A.Cosh() + 3 * A.Tanh(),
        ["asin(a) + 2 * acos(a) + 3 * atan(a)"] = A.Asin() + 2 * A.Acos() + 3 * A.Atan(),
        ["asinh(a) + 2 * acosh(a + 1) + 3 * atanh(a)"] = A.Asinh() + 2 * (A + 1).Acosh() + 3 * A.Atanh(),
        ["sigmoid(a) + 2 * softplus(a) + sign(a - b)"] = A.Sigmoid() + 2 * A.Softplus() + (A - B).Sign(),
        ["erf(a) + 2 * erfc(b) + 3 * lgamma(a) + 4 * digamma(a)"] =
            A.Erf() + 2 * B.Erfc() + 3 * A.Lgamma() + 4 * A.Digamma(),
        ["cbrt(a) + 2 * log10(a) + 3 * log2(a) + floor(4 * a)"] =
            A.Cbrt() + 2 * A.Log10() + 3 * A.Log2() + (4 * A).Floor(),
        ["min(a, b) + 2 * max(a, b)"] = A.Min(B) + 2 * A.Max(B),
        ["complex(a, b) * conj(z)"] = Expr.Complex(A, B) * Z.Conj(),
        ["re(z) + 2 * im(z) + 3 * abs(z) + 4 * abs2(z)"] = Z.Re() + 2 * Z.Im() + 3 * Z.Abs() + 4 * Z.Abs2(),
        ["piecewise(a, [0.25, 0.65], b, 2, a)"] = A.Piecewise([0.25, 0.65], B, 2, A),
        ["sum(z) + sum(a, [0]) + count(a)"] = Z.Sum() + A.Sum(0) + A.Count,
        ["dot(z, a)"] = Z.Dot(A),
        ["norm2sq(z) + 2 * norm(z) + 3 * norm1(z)"] = Z.Norm2Sq() + 2 * Z.Norm() + 3 * Z.Norm1(),
        ["ft(z) + 2 * ift(z) + ft(a, [1]) + ift(b, [0])"] = Z.Ft() + 2 * Z.Ift() + A.Ft(1) + B.Ift(0),
        ["rotate(a, [1, -1]) + shift(b, [0, 1])"] = A.Rotate(1, -1) + B.Shift(0, 1),
        ["a[:, 1:-1] + b[0:2, :1]"] = A[.., 1..^1] + B[0..2, ..1],
        ["a[-1] + b[0, :] + a[-2, -1]"] = A[^1] + B[0, ..] + A[-2, ^1],
        ["a[::-1, ::2] + b[:, 2:0:-1]"] =
            A[Subscript.Slice(step: -1), Subscript.Slice(step: 2)] + B[.., Subscript.Slice(2, 0, -1)],
        ["inject(b[0], a[1])"] = A.Inject(B[0], 1),
        ["a @ transpose(z)"] = A.MatMul(Z.Transpose()),
        ["transpose(reshape(a, [3, 1, 2]), [1, 0, 2])"] = A.Reshape(3, 1, -1).Transpose(1, 0, 2),
        ["broadcast(a, [2, 2, 3])"] = A.Broadcast(2, 2, 3),
        ["a[0] * [1, 2, 4]"] = A[0] * Expr.Constant(new[] { 1.0, 2, 4 }),
        ["a + b + z"] = Expr.Total([A, B, Z]),
    };

    public static TheoryData<string> Formulas => [.. Twins.Keys];

    [Theory]
    [MemberData(nameof(Formulas))]
    public void A_method_means_what_the_language_means(string formula)
    {
        // The gradient in a weight of the formula's shape is the formula's value, element by element.
        var twin = Twins[formula];
        var shape = twin.Shape.Count == 0 ? "" : $"[{string.Join(", ", twin.Shape)}]";
        var model = Problem.Parse($"{Declarations}variable w: complex{shape}\nminimize re(dot(w, {formula}))");
        using var compiled = model.Compile(new() { Backend = Backend.Interpreter, Simplify = false });
        using var inCSharp = Expr.Compile([twin + 0 * (A + B + Z).Sum()], new() { Backend = Backend.Interpreter });

        var start = compiled.Start;
        inCSharp.Set(A, NdArray.From(start[..6], 2, 3));
        inCSharp.Set(B, NdArray.From(start[6..12], 2, 3));
        inCSharp.Set(Z, NdArray.FromPlanes(start[12..18], start[18..24], 2, 3));
        Expect.Close(compiled.Evaluate().Gradient["w"], inCSharp.Evaluate()[0]);
    }

    [Fact]
    public void A_shape_mistake_throws_where_it_is_made()
    {
        Expect.Refusal("[2, 3] and [3]", () => A + A[0]);
        Expect.Refusal("inner sizes", () => A.MatMul(B));
        Expect.Refusal("complex", () => Z.Asin());
        Expect.Refusal("end 4 is past the axis's 3 elements", () => A[.., 1..4]);
        Expect.Refusal("past the axis", () => A[^0]);
        Expect.Refusal("past the axis", () => A[^3..]);
        Expect.Refusal("too few axes", () => A[0, 0, 0]);
        Expect.Refusal("too large", () => Expr.Variable("x", 100_000, 100_000, 100_000));
        Expect.Refusal("needs a name", () => Expr.Variable(" "));
        Expect.Refusal("differ in shape", () => A <= A[0]);
        Expect.Refusal("complex", () => Z >= 0);
        Expect.Refusal("one direction", () => 0 <= A >= 1);
    }

    [Fact]
    public void An_expression_tells_its_type()
    {
        Assert.Equal([3, 2], Z.Transpose().Shape);
        Assert.Equal(("z", true, 6), (Z.Name, Z.IsComplex, Z.Count));
        Assert.Equal((null, false, 1), (Z.Norm().Name, Z.Norm().IsComplex, Z.Norm().Count));
        Assert.Equal("sin(a) * b", (A.Sin() * B).ToString());
    }

    [Fact]
    public void Stack_adds_an_axis()
    {
        var v = Expr.Constant(new[] { 1.0, 2 });
        Expect.Close(new[,] { { 1.0, 2 }, { 7, 7 }, { 2, 4 } }, Expr.Stack([v, 7, 2 * v]).Evaluate());
        Expect.Close(new[,] { { 1.0, 7, 2 }, { 2, 7, 4 } }, Expr.Stack([v, 7, 2 * v], axis: 1).Evaluate());
        Expect.Close(new[] { 3.0, 4 }, Expr.Stack([3, 4]).Evaluate());
        Expect.Refusal("[3]", () => Expr.Stack([v, A[0]]));
    }

    [Fact]
    public void One_call_evaluates_an_expression()
    {
        var (x, p) = (Expr.Variable("x", 2), Expr.Parameter("p"));
        Expect.Close(new[] { 3.0, 12 }, (p * x * x).Evaluate((x, new[] { 1.0, 2 }), (p, 3), (A, 0)));
        Expect.Refusal("variable 'x' has no value", () => (p * x).Evaluate((p, 3)));
        Expect.Refusal("parameter 'p' has no value", () => (p * x).Evaluate((x, 3)));
    }

    [Fact]
    public void Compiled_expressions_take_new_values()
    {
        var (x, p) = (Expr.Variable("x"), Expr.ComplexParameter("p", 2));
        using var compiled = Expr.Compile([x * x, p * x, x]);
        compiled.Set(x, 2);
        compiled.Set(p, new[] { new Complex(1, 2), 3 });
        Expect.Close(new[] { new Complex(2, 4), 6 }, compiled.Evaluate()[1]);

        compiled.Set(p, Complex.ImaginaryOne);
        var results = new double[6];
        compiled.Evaluate([3], results);
        Assert.Equal([9, 0, 0, 3, 3, 3], results);
    }
}
