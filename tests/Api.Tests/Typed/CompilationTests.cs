namespace Termwise.Api.Tests.Typed;

/// <summary>What compiles and what does not. "Thai" marks an example that chapter 4 of the thesis rejects.</summary>
public class CompilationTests
{
    [Theory]
    [InlineData("_ = «x + y»;", "CS0019")] // Thai
    [InlineData("_ = «x * u»;", "CS0019")]
    [InlineData("_ = «x <= y»;", "CS0019")] // Thai
    [InlineData("_ = «0 <= x <= y»;", "CS0019")]
    [InlineData("_ = «z >= 0»;", "CS0019")] // Thai
    [InlineData("_ = «x <= z»;", "CS0019")]
    [InlineData("_ = «d.Ft() + d»;", "CS0019")]
    [InlineData("_ = «film.Transpose() - film»;", "CS0019")]
    [InlineData("_ = d.«Ift»();", "CS0411")]
    [InlineData("_ = x.MatMul(«y»);", "CS1503")]
    [InlineData("_ = y.«MatMul»(w);", "CS0411")]
    [InlineData("_ = u.«Dot»(w);", "CS0411")]
    [InlineData("_ = «z».Asin();", "CS1929")]
    [InlineData("_ = «x.Ft()».Softmax();", "CS1929")]
    [InlineData("_ = z.Pow(«c»);", "CS1503")]
    [InlineData("_ = y.«Trace»();", "CS1061")]
    [InlineData("_ = film.«Diag»();", "CS1061")]
    [InlineData("_ = x.«Outer»(u);", "CS1061")]
    [InlineData("_ = «stack».MatMul(y);", "CS1929")]
    [InlineData("_ = x.«Interp»(u, w);", "CS0411")]
    [InlineData("_ = x.«Solve»(w);", "CS0411")]
    [InlineData("_ = y.«LogDet»();", "CS1061")]
    [InlineData("_ = «z».Cholesky();", "CS1929")]
    [InlineData("_ = «x».Grad(x);", "CS1929")]
    [InlineData("Expr<Shape<M, M>, R> a = «x + z»;", "CS0029")]
    [InlineData("Expr<Shape<M, M>, R> a = «x.Untyped»;", "CS0266")]
    [InlineData(
        "void F<A, B>(Expr<Shape<N>, R> a) where A : IDim where B : IDim => _ = «a.Slice<Shape<A>>(1..) + "
        + "a.Slice<Shape<B>>(..^1)»;",
        "CS0019")] // Thai
    public async Task Generics_refuse(string snippet, string id)
    {
        var error = Assert.Single(await new Snippet(snippet).Errors());
        Assert.Equal((id, snippet), (error.Id, error.Marked));
    }

    [Theory]
    [InlineData("_ = d «+» t;", "TW0001", "cannot add m to s")] // Thai
    [InlineData("_ = d / t «+» d;", "TW0001", "cannot add m/s to m")]
    [InlineData("_ = d «-» v;", "TW0001", "cannot subtract m/s from m")]
    [InlineData("var a = d; a «+=» mass;", "TW0001", "cannot add m to kg")]
    [InlineData("_ = 1 «+» d;", "TW0001", "cannot add a pure number to m")]
    [InlineData("_ = d «+» s;", "TW0001", "cannot add m to a pure number")]
    [InlineData("_ = d «<=» t;", "TW0001", "cannot compare m with s")]
    [InlineData("_ = d «>=» 3;", "TW0001", "cannot compare m with a pure number")]
    [InlineData("_ = 0 <= d «<=» t;", "TW0001", "cannot compare m with s")]
    [InlineData("_ = l <= d «<=» 1;", "TW0001", "cannot compare m with a pure number")]
    [InlineData("_ = film.Sum().«EqualTo»(l);", "TW0001", "cannot compare kg m^2/(s^3 A) with m")]
    [InlineData("_ = d.«Max»(d.Sqrt());", "TW0001", "cannot compare m with m^0.5")]
    [InlineData("_ = d.«Exp»();", "TW0001", "exp needs a pure number, not m")]
    [InlineData("_ = v.«Log»();", "TW0001", "log needs a pure number, not m/s")]
    [InlineData("_ = (1 / t).«Sin»();", "TW0001", "sin needs a pure number, not 1/s")]
    [InlineData("_ = d.«Pow»(2);", "TW0001", "this power needs pure numbers, not m")]
    [InlineData("_ = s.«Pow»(l);", "TW0001", "this power needs pure numbers, not m")]
    [InlineData("_ = d.«Pow<Meter>»(3);", "TW0001", "m to the power 3 is m^3, not m")]
    [InlineData("_ = (mass * v).«In<Newton>»();", "TW0001", "cannot convert kg m/s to kg m/s^2")]
    [InlineData("_ = v.Norm2Sq().Grad(v) «+» d;", "TW0001", "cannot add m/s to m")]
    [InlineData("_ = Expr.«Complex»(d, t);", "TW0001", "real part in m and an imaginary part in s")]
    [InlineData("_ = v.«Subst»(d, t);", "TW0001", "cannot put s in the place of m")]
    [InlineData("_ = d.«Inject»(mass, 0);", "TW0001", "cannot put kg in the place of m")]
    [InlineData("_ = d.Ft().«Log»();", "TW0001", "log needs a pure number, not m")]
    [InlineData("_ = c.«Pow»(l);", "TW0001", "this power needs pure numbers, not m")]
    [InlineData("_ = d.Ft().«Pow»(s);", "TW0001", "this power needs pure numbers, not m")]
    [InlineData("_ = d.«Prod»();", "TW0001", "prod needs a pure number, not m")]
    [InlineData("_ = d.«Prod<Scalar>»(0);", "TW0001", "prod needs a pure number, not m")]
    [InlineData("_ = t.«LogSumExp»();", "TW0001", "logsumexp needs a pure number, not s")]
    [InlineData("_ = t.«LogSumExp<Scalar>»(0);", "TW0001", "logsumexp needs a pure number, not s")]
    [InlineData("_ = v.«Softmax»(0);", "TW0001", "softmax needs a pure number, not m/s")]
    [InlineData("_ = Expr.«Atan2»(d, t);", "TW0001", "atan2 needs equal units, not m and s")]
    [InlineData("_ = Expr.«Hypot»(l, s);", "TW0001", "hypot needs equal units, not m and a pure number")]
    [InlineData("_ = Expr.«XLogY»(d, t);", "TW0001", "log needs a pure number, not s")]
    [InlineData("_ = d.«Log10»();", "TW0001", "log10 needs a pure number, not m")]
    [InlineData("_ = d.«Log2»();", "TW0001", "log2 needs a pure number, not m")]
    [InlineData("_ = d.«Erf»();", "TW0001", "erf needs a pure number, not m")]
    [InlineData("_ = d.«Erfc»();", "TW0001", "erfc needs a pure number, not m")]
    [InlineData("_ = d.«Lgamma»();", "TW0001", "lgamma needs a pure number, not m")]
    [InlineData("_ = d.«Digamma»();", "TW0001", "digamma needs a pure number, not m")]
    [InlineData("_ = d.«Floor»();", "TW0001", "floor needs a pure number, not m")]
    [InlineData("_ = d.Cbrt() «+» d;", "TW0001", "cannot add m^0.333333 to m")]
    [InlineData("_ = d.«Interp»(t, t);", "TW0001", "cannot look up m in a table whose xs are s")]
    [InlineData("_ = d.Outer(d).«LogDet»();", "TW0001", "logdet needs a pure number, not m^2")]
    [InlineData("_ = wide.Slice<Shape<M>>(«10..31», 5);", "TW0002", "end 31 is past the axis's 20 elements")] // Thai
    [InlineData("_ = wide[1, «30»];", "TW0002", "index 30 is past the axis's 30 elements")] // Thai
    [InlineData("_ = u[«^11»];", "TW0002", "index -11 is past the axis's 10 elements")]
    [InlineData("_ = u.Slice<Shape<K>>(«5..2»);", "TW0002", "the slice takes none of the axis's 10 elements")]
    [InlineData("_ = u.«Slice<Shape<K>>»(1..^1);", "TW0002", "the slice is [8], not [3]")]
    [InlineData("_ = u.«Slice<Shape<K>>»(Subscript.Slice(step: -3));", "TW0002", "the slice is [4], not [3]")]
    [InlineData("_ = x«[1]»;", "TW0002", "the slice is [10], not a scalar")]
    [InlineData("_ = w.«Inject»(u, ..9);", "TW0002", "the slice is [9], not [10]")]
    [InlineData("_ = d.«Slice<Shape<Coarse>>»(..5);", "TW0002", "the slice is [5 at 0.0005 m], not [5 at 0.001 m]")]
    [InlineData("_ = d.Ft().«On<Shape<X>>»();", "TW0002", "the signal is [10 at 200 1/m], not [10 at 0.0005 m]")]
    [InlineData(
        "_ = film.«Ft<Shape<Frequency<X>, T>>»(1);",
        "TW0002", "the transform is [10 at 0.0005 m, 10 at 6 1/s]")]
    [InlineData("_ = y.«Sum<Shape<N>>»(0);", "TW0002", "the sum is [10], not [20]")]
    [InlineData("_ = y.«Mean<Shape<N>>»(0);", "TW0002", "the mean is [10], not [20]")]
    [InlineData("_ = x.«Prod<Scalar>»(0);", "TW0002", "the prod is [10], not a scalar")]
    [InlineData("_ = film.«Amax<Shape<X>>»(0);", "TW0002", "the amax is [10 at 0.0166666667 s], not [10 at 0.0005 m]")]
    [InlineData("_ = y.«Amin<Shape<M>>»(-1);", "TW0002", "the amin is [20], not [10]")]
    [InlineData("_ = y.«LogSumExp<Shape<M>>»();", "TW0002", "the logsumexp is a scalar, not [10]")]
    [InlineData("_ = y.«Norm2Sq<Shape<M>>»(1);", "TW0002", "the norm2sq is [20], not [10]")]
    [InlineData("_ = y.«Norm<Shape<M>>»(1);", "TW0002", "the norm is [20], not [10]")]
    [InlineData("_ = y.«Norm1<Shape<M>>»(1);", "TW0002", "the norm1 is [20], not [10]")]
    [InlineData("_ = x.«Convolve»(u);", "TW0002", "the kernel needs as many axes as [10, 10], and is [10]")]
    [InlineData(
        "_ = d.«Convolve»(Signal<Shape<Coarse>, One, R>.Parameter(\"k\"));",
        "TW0002", "the kernel needs the steps of [10 at 0.0005 m], and is [5 at 0.001 m]")]
    [InlineData("_ = Expr.«Hypot»(u, w);", "TW0002", "shape")]
    [InlineData("_ = y.«Transpose<Shape<N, M>>»();", "TW0002", "the transpose is [10, 20], not [20, 10]")]
    [InlineData("_ = y.«Reshape<Shape<M, M>>»();", "TW0002", "200 elements do not fill [10, 10]")]
    [InlineData("_ = w.«Broadcast<Shape<N, M>>»();", "TW0002", "the broadcast is [20, 20], not [20, 10]")]
    [InlineData("_ = Problem.Minimize(«x * x»).Variables;", "TW0002", "an objective must be a scalar")] // Thai
    [InlineData("_ = Problem.Maximize(«z.Sum()»).Variables;", "TW0003", "an objective must be real")] // Thai
    [InlineData("_ = problem.With(x, «new double[10, 11]»);", "TW0002", "the data is [10, 11]")]
    [InlineData("var a = new double[100]; _ = problem.With(x, «a»);", "TW0002", "the data ")]
    [InlineData(
        "_ = problem.With(u, «new Complex[10]»);",
        "TW0003", "the data is complex, but real numbers are needed")]
    [InlineData("_ = u >= Expr<Shape<M>, R>.Constant(«new[] { 1.0, 2 }»);", "TW0002", "the data is [2]")]
    [InlineData("_ = Expr.«Complex»(x, y);", "TW0002", "shape")]
    [InlineData("_ = z.«Amax»();", "TW0003", "'amax' takes real operands")]
    [InlineData("_ = z.«Amin<Shape<M>>»(0);", "TW0003", "takes real operands")]
    [InlineData("_ = z.«LogSumExp»();", "TW0003", "takes real operands")]
    [InlineData("_ = Expr.«Atan2»(x, z);", "TW0003", "takes real operands")]
    [InlineData("_ = Expr.«Hypot»(z, x);", "TW0003", "real")]
    [InlineData("_ = c «*» x;", "TW0003", "cannot scale a real array by a complex scalar")] // Thai
    [InlineData("_ = d «*» Complex.ImaginaryOne;", "TW0003", "cannot scale a real array by a complex scalar")]
    [InlineData(
        "_ = Expr<Shape<A>, R>.Variable(\"a\"); struct «A» : IDim;",
        "TW0004", "the axis A needs a positive [Size]")]
    [InlineData(
        "_ = Expr<Shape<A>, R>.Variable(\"a\"); [Size(4), Step(1, 0)] struct «A» : IAxis<Meter>;",
        "TW0004", "positive [Step]")] // Thai
    [InlineData(
        "_ = Expr<Shape<A>, R>.Variable(\"a\"); [Size(4), Step(0, 5)] struct «A» : IAxis<Meter>;",
        "TW0004", "positive [Step]")] // Thai
    [InlineData(
        "_ = Signal<Scalar, A, R>.Variable(\"a\"); struct «A» : IUnit<Times<A, A>>;",
        "TW0004", "must be defined from other units")]
    public async Task The_analyzer_refuses_and_so_does_the_model_without_it(string marked, string id, string words)
    {
        var snippet = new Snippet(marked);
        var error = Assert.Single(await snippet.Errors());
        Assert.Equal((id, marked), (error.Id, error.Marked));
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
        Expect.Refusal(words, snippet.Run);
    }

    [Theory]
    [InlineData("var end = 31; _ = w.Slice<Shape<M>>(10..end);", "end 31 is past the axis's 20 elements")]
    [InlineData("var p = 3.0; _ = d.Pow<Meter>(p);", "is m^3, not m")]
    [InlineData("var most = 3.0; _ = d <= most;", "cannot compare m with a pure number")]
    [InlineData(
        "void F<U, V>(Signal<Shape<X>, U, R> a, Signal<Shape<X>, V, R> b) where U : IUnit where V : IUnit => "
        + "_ = a + b; F(d, t);",
        "cannot add m to s")]
    [InlineData("_ = (Expr<Shape<N, M>, R>)x.Untyped;", "the expression is [10, 10], not [20, 10]")]
    [InlineData("_ = Expr<Shape<M, M>, R>.From(z);", "the expression is complex, not real")]
    public async Task What_types_do_not_show_is_refused_as_the_model_is_built(string text, string words)
    {
        var snippet = new Snippet(text);
        Assert.Empty(await snippet.Errors());
        Expect.Refusal(words, snippet.Run);
    }

    [Theory]
    [InlineData(
        "Expr<Shape<M, M>, C> a = x * (x.Ft() - z) + s * z - z / s + c * z + x + c + "
        + "Complex.ImaginaryOne * x.ToComplex();")]
    [InlineData(
        "Expr<Shape<M, M>, R> a = 2 * x - 1 / x + s * x / 3 - -z.Abs2(); Expr<Scalar, C> b = s * c + "
        + "c / s - s * s;")]
    [InlineData("Expr<Shape<N>, R> a = y.MatMul(x).MatMul(u) + u.MatMul(y.Transpose()); Expr<Scalar, C> b = x.Dot(z);")]
    [InlineData(
        "Expr<Shape<M, Six>, R> a = wide.Slice<Shape<M, Six>>(0..10, 0..6); Expr<Scalar, R> b = wide[1, ^5] + "
        + "wide[-20, 0];")]
    [InlineData(
        "_ = wide.Slice<Shape<P>>(15); _ = w.Slice<Shape<K>>(Subscript.Slice(-2, 10, -3)); var r = 2..5; "
        + "_ = w.Slice<Shape<K>>(r);")]
    [InlineData(
        "Expr<Shape<M>, R> total = 0; total += u; total *= s; total = total.Inject(s, 0).Min(s).Max(0).Pow(s);")]
    [InlineData(
        ""
        + "_ = problem.SubjectTo(0 <= x <= 1, s <= u <= 2 * u, (x >= s).Named(\"a\"), z.EqualTo(x), u.EqualTo(s), s >= 0);")]
    [InlineData("Expr<Shape<M, M>, C> a = Expr.Complex(x, x); Expr b = Expr.Complex(x, s);")]
    [InlineData("_ = problem.With(x, new double[10, 10]).With(u, 1).With(x, new double[100].AsSpan());")]
    [InlineData("Signal<Shape<X>, Meter, R> a = (d / t * t + d + v * t + d.Squared().Sqrt() + l + 0).In<Meter>();")]
    [InlineData(
        "_ = (mass * v / t).In<Newton>(); _ = (mass * v.Norm2Sq()).In<Joule>(); _ = (d / l).Sin() + "
        + "(v * t / d).Exp() + 1;")]
    [InlineData(
        "_ = 0 <= d <= l; _ = d <= double.PositiveInfinity; _ = d.Max(0); _ = (s * d).EqualTo(l); "
        + "_ = d.Pow<Root<Meter>>(0.5);")]
    [InlineData(
        "Signal<Shape<Frequency<X>>, Meter, C> a = d.Ft(); Signal<Shape<X>, Meter, C> b = a.Ift() + d; "
        + "_ = a.On<Shape<Waves>>();")]
    [InlineData(
        "_ = film.Ft<Shape<X, Frequency<T>>>(-1).Ift<Shape<X, T>>(1) + film.Ft().Ift(); "
        + "_ = film.Sum<Shape<X>>(1) * d;")]
    [InlineData(
        "_ = d.Slice<Shape<Coarse>>(Subscript.Slice(step: 2)); _ = d.Broadcast<Shape<T, X>>() * film.Transpose();")]
    [InlineData("Signal<Shape<X>, Per<Joule, Meter>, R> a = (mass * (d / t).Norm2Sq()).In<Joule>().Grad(d);")]
    [InlineData(
        "Expr<Scalar, R> F<A, B>(Expr<Shape<A, B>, R> a) where A : IDim where B : IDim => "
        + "(s * a.MatMul(a.Transpose())).Norm2Sq() + a[0, 0]; _ = F(x) + F(y);")]
    [InlineData("Expr<S, R> F<S>(Expr<S, R> a) where S : IShape => (s * a + 1).Sqrt() * a; _ = F(x); _ = F(s);")]
    [InlineData(
        "Signal<S, U, R> F<S, U>(Signal<S, U, R> a) where S : IShape where U : IUnit => a + a.Abs2().Sqrt(); "
        + "_ = F(d);")]
    [InlineData("Expr<Shape<M, M>, C> a = z.Sqrt().Log().Pow(x).Pow(s).Pow(0.5); Expr<Scalar, C> b = c.Pow(s).Tanh();")]
    [InlineData(
        "Expr<Shape<M>, R> a = Expr.Hypot(u, 1) + Expr.Atan2(1, u) + Expr.XLogY(u, u) + Expr.Range<M>(); "
        + "Expr b = Expr.Hypot(d, l) + Expr.Atan2(l, d) + Expr.XLogY(mass, d / l) + Expr.Hypot(u, u.Untyped);")]
    [InlineData(
        "Expr<Shape<N, M>, R> a = w.Outer(u) + y.Softmax(1).Convolve(x); Expr<Shape<M>, C> b = z.Diag(); "
        + "Expr<Shape<M, M>, C> e = x.Convolve(z) + u.Diag() + z.Trace() + Expr.Eye<M>() + z.Angle();")]
    [InlineData(
        "Expr<Shape<K, N, M>, C> a = stack.MatMul(z); Expr<Shape<K, M, M>, R> b = y.Transpose().MatMul(stack); "
        + "Expr<Shape<K, N, N>, R> e = stack.MatMul(stack.Transpose<Shape<K, M, N>>(0, 2, 1));")]
    [InlineData(
        "_ = d.Convolve(t) + d.Convolve(u) * t; _ = film.Convolve(x) + film; "
        + "_ = d.Convolve(t.Slice<Shape<Near>>(..3)); [Size(3), Step(1, 2000)] struct Near : IAxis<Meter>;")]
    [InlineData("_ = (d * d * d).Cbrt() + d; _ = (d / l).Erf().Floor() + 1; Expr<Shape<M>, R> a = u.Cbrt().Lgamma();")]
    public async Task A_right_model_compiles_and_is_built(string text)
    {
        var snippet = new Snippet(text);
        Assert.Empty(await snippet.Errors());
        snippet.Run();
    }
}
