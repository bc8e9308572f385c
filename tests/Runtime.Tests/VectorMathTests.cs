using System.Globalization;
using System.Reflection.Emit;
using static Termwise.Runtime.Tests.Precise;
using static Termwise.Runtime.Tests.PreciseSpecial;
using Function = (System.Func<double, double> Plain, System.Func<double, double, Termwise.Runtime.Tests.Precise> Exact);

namespace Termwise.Runtime.Tests;

public class VectorMathTests
{
    private const int Samples = 3200;

    private static readonly double[] Special =
    [
        .. new[]
        {
            0, double.Epsilon, 1e-310, 2.2250738585072014e-308, 1e-17, 0.5, Math.BitDecrement(1.0), 1,
            Math.BitIncrement(1.0), Math.PI / 2, 2, 3, Math.PI, 20, 37, 355, 709.78, 709.79, 710.47, 710.48,
            745.1, 745.2, 103993, 1 << 20, 1e18, 1e22, 1e155, 1e300, double.MaxValue,
            double.PositiveInfinity, double.NaN, 0.25,
        }.SelectMany(x => new[] { x, -x }),
    ];

    /// <summary>
    /// Each function in doubles, which settles its special values, and then precisely, given that first value.
    /// </summary>
    private static readonly Dictionary<string, Function> Functions = new()
    {
        ["Exp"] = (Math.Exp, (x, _) => Exp(x)),
        ["Expm1"] = (x => Math.Abs(x) < 1e-9 ? x : Math.Exp(x) - 1, (x, _) => x < -800 ? -1 : Expm1(x)),
        ["Log"] = (Math.Log, (x, _) => Log(x)),
        ["Log1p"] = (x => Math.Abs(x) < 1e-9 ? x : Math.Log(1 + x), (x, _) => Log1p(x)),
        ["Sin"] = (Math.Sin, (x, y) => Math.Abs(x) > 1e15 ? y : Sin(x)),
        ["Cos"] = (Math.Cos, (x, y) => Math.Abs(x) > 1e15 ? y : Cos(x)),
        ["Tan"] = (Math.Tan, (x, y) => Math.Abs(x) > 1e15 ? y : Sin(x) / Cos(x)),
        ["Asin"] = (Math.Asin, (x, y) => Math.Abs(x) == 1 ? x * Pi / 2 : Newton(y, t => (Sin(t) - x) / Cos(t))),
        ["Acos"] = (Math.Acos, (x, y) => x == -1 ? Pi : Newton(y, t => (x - Cos(t)) / Sin(t))),
        ["Atan"] = (Math.Atan, (x, y) => Newton(y, t => (Sin(t) - x * Cos(t)) / (Cos(t) + x * Sin(t)))),
        ["Sinh"] = (Math.Sinh, (x, _) => Sinh(x)),
        ["Cosh"] = (Math.Cosh, (x, _) => Cosh(x)),
        ["Tanh"] = (Math.Tanh, (x, y) => Math.Abs(x) > 800 ? y : Sinh(x) / Cosh(x)),
        ["Asinh"] = (Math.Asinh, (x, y) => Newton(y, t => (Sinh(t) - x) / Cosh(t))),
        ["Acosh"] = (Math.Acosh, (x, y) => Newton(y, t => (Cosh(t) - x) / Sinh(t))),
        ["Atanh"] = (Math.Atanh, (x, _) => (Log1p(x) - Log1p(-x)) * 0.5),
        ["Log2"] = (Math.Log2, (x, _) => Log(x) / Log(2)),
        ["Log10"] = (Math.Log10, (x, _) => Log(x) / Log(10)),
        ["Cbrt"] = (Math.Cbrt, (x, y) => Newton(y, t => (t - x / (t * t)) / 3)),
        ["Erf"] = (x => double.IsFinite(x) && x != 0 ? Erf(x).Rounded : Math.Clamp(x, -1, 1), (x, _) => Erf(x)),
        ["Erfc"] = (x => double.IsFinite(x) ? Erfc(x).Rounded : 1 - Math.Clamp(x, -1, 1), (x, _) => Erfc(x)),
        ["Lgamma"] = (PlainLgamma, (x, _) => Lgamma(x)),
        ["Digamma"] = (PlainDigamma, (x, _) => Digamma(x)),
        ["Floor"] = (Math.Floor, (_, y) => y),
        ["Sign"] = (x => x > 0 ? 1 : x < 0 ? -1 : x, (_, y) => y),
    };

    /// <summary>These are the bounds that docs/performance.md states.</summary>
    [Theory]
    [InlineData("Sign", 0)]
    [InlineData("Floor", 0)]
    [InlineData("Cbrt", 0.51)]
    [InlineData("Log2", 2)]
    [InlineData("Log10", 2)]
    [InlineData("Erf", 2)]
    [InlineData("Erfc", 5)]
    [InlineData("Exp", 2)]
    [InlineData("Log", 2)]
    [InlineData("Log1p", 2)]
    [InlineData("Expm1", 3)]
    [InlineData("Cosh", 2)]
    [InlineData("Sin", 3)]
    [InlineData("Cos", 3)]
    [InlineData("Atan", 3)]
    [InlineData("Sinh", 3)]
    [InlineData("Tanh", 3)]
    [InlineData("Asinh", 3)]
    [InlineData("Acosh", 3)]
    [InlineData("Atanh", 3)]
    [InlineData("Asin", 3)]
    [InlineData("Acos", 3)]
    [InlineData("Tan", 4)]
    public void A_function_keeps_to_its_bound_over_the_whole_range(string name, double ulps)
    {
        var random = new Random(5);
        double[] x = [.. Special, .. Enumerable.Range(0, Samples).Select(_ => Sample(random))];
        var (plain, exact) = Functions[name];
        Check(name, [x], i => plain(x[i]), (i, y) => exact(x[i], y), ulps);
    }

    /// <summary>Left of 0 these are differences, whose last place is that of their terms.</summary>
    [Theory]
    [InlineData("Lgamma", 6)]
    [InlineData("Digamma", 6)]
    public void A_gamma_function_keeps_to_its_bound_beside_its_roots_and_poles_too(string name, double ulps)
    {
        var random = new Random(7);
        double[] marks = [1, 2, 1.4616321449683622, 0.5, 8, -0.5, -1, -2, -17, -2.45702473822, -0.50408300826];
        double[] x =
        [
            .. Special,
            .. marks.SelectMany(_ => Enumerable.Range(-4, 8), (mark, k) => mark + Math.ScaleB(k, Math.ILogB(mark) - 52)),
            .. Enumerable.Range(0, Samples).Select(k => k % 2 == 0 ? Sample(random) : Near(marks[k % marks.Length])),
        ];
        double Near(double mark) => mark + (random.NextDouble() - 0.5) * Math.Pow(2, 3 - random.Next(50));
        var (plain, exact) = Functions[name];
        double Terms(int i) => x[i] < 0 ? 2 + Math.Abs(plain(x[i])) + Math.Abs(plain(1 - x[i])) : 0;
        Check(name, [x], i => plain(x[i]), (i, y) => exact(x[i], y), ulps, Terms);
    }

    [Fact]
    public void Logarithms_are_exact_at_the_powers_of_their_base()
    {
        AssertInverts("Log2", Enumerable.Range(-1074, 2098).Select(k => (double)k), k => Math.ScaleB(1, (int)k));
        AssertInverts(
            "Log10",
            Enumerable.Range(-307, 616).Select(k => (double)k),
            k => double.Parse($"1e{k}", CultureInfo.InvariantCulture));
    }

    [Fact]
    public void The_cube_root_is_exact_at_cubes() => AssertInverts(
        "Cbrt", Enumerable.Range(-208_000, 416_000).Select(k => Math.ScaleB(k, k % 320)), root => root * root * root);

    [Fact]
    public void A_power_keeps_to_its_bound_over_the_whole_range()
    {
        var random = new Random(6);
        (double X, double Y)[] pairs =
        [
            .. Special.SelectMany(_ => Special, (x, y) => (x, y)),
            .. Enumerable.Range(0, Samples).Select(_ => Math.Abs(Sample(random)))
                .Select(x => (x, random.Next(2) == 0 ? Sample(random) : Spanning(x))),
        ];
        double Spanning(double x) => (1500 * random.NextDouble() - 750) / Math.Log(x);
        Check(
            "Pow",
            [[.. pairs.Select(pair => pair.X)], [.. pairs.Select(pair => pair.Y)]],
            i => Math.Pow(pairs[i].X, pairs[i].Y),
            (i, plain) => Math.Abs(plain) == 1 ? plain : Math.Sign(plain) * Exp(pairs[i].Y * Log(Math.Abs(pairs[i].X))),
            2);
    }

    [Fact]
    public void Sine_and_cosine_together_are_the_same_as_apart()
    {
        foreach (var width in FourierTests.Widths)
        {
            double[] sines = [.. Special], cosines = [.. Special];
            Apply("SinCos", width, sines, cosines);
            Assert.Equal(Apply("Sin", width, [.. Special]), sines);
            Assert.Equal(Apply("Cos", width, [.. Special]), cosines);
        }
    }

    [Fact]
    public void The_double_nearest_to_a_quarter_turn_keeps_the_digits_of_its_cosine()
    {
        foreach (var width in FourierTests.Widths)
        {
            var cosine = Apply("Cos", width, [.. Enumerable.Repeat(Math.ScaleB(6381956970095103, 797), width)])[0];
            Assert.InRange(((Precise)(-4.687165924254628e-19)).UlpsFrom(cosine), 0, 2);
        }
    }

    private static double PlainLgamma(double x) => x switch
    {
        double.NaN => x,
        1 or 2 => 0,
        _ when double.IsInfinity(x) || x <= 0 && double.IsInteger(x) => double.PositiveInfinity,
        _ => Lgamma(x).Rounded,
    };

    private static double PlainDigamma(double x) => x switch
    {
        double.NaN or double.PositiveInfinity => x,
        0 => -1 / x,
        < 0 when x == Math.Floor(x) => double.NaN,
        _ => Digamma(x).Rounded,
    };

    private static void AssertInverts(string name, IEnumerable<double> results, Func<double, double> inverse)
    {
        double[] wanted = [.. results, .. results.Take(Lanes.Line - results.Count() % Lanes.Line)];
        foreach (var width in FourierTests.Widths.Prepend(1))
        {
            Assert.Equal(wanted, Apply(name, width, [.. wanted.Select(inverse)]));
        }
    }

    private static double Sample(Random random) => (random.Next(2) == 0 ? 1 : -1) * random.Next(7) switch
    {
        0 => Math.Abs(BitConverter.Int64BitsToDouble(random.NextInt64())),
        1 => Math.Pow(2, 90 * random.NextDouble() - 60),
        2 => 750 * random.NextDouble(),
        3 => 1 + (random.NextDouble() - 0.5) * Math.Pow(2, -random.Next(52)),
        4 => random.Next(1 << random.Next(21)) * Math.PI / 2,
        5 => random.NextDouble(),
        _ => 8 * random.NextDouble(),
    };

    private static void Check(
        string name,
        double[][] operands,
        Func<int, double> plain,
        Func<int, double, Precise> exact,
        double ulps,
        Func<int, double>? leastSize = null)
    {
        int[] widths = [1, .. FourierTests.Widths];
        var results =
            widths.Select(width => Apply(name, width, [.. operands[0]], operands.ElementAtOrDefault(1))).ToArray();
        for (var i = 0; i < operands[0].Length; i++)
        {
            var expected = plain(i);
            var special = !double.IsFinite(expected) || expected == 0
                || operands.Any(operand => !double.IsFinite(operand[i]));
            var precise = special ? 0 : exact(i, expected);
            var least = special ? 0 : leastSize?.Invoke(i) ?? 0;
            foreach (var (width, result) in widths.Zip(results))
            {
                var error = !special && double.IsFinite(result[i]) ? precise.UlpsFrom(result[i], least)
                    : result[i].Equals(expected) && (1 / result[i]).Equals(1 / expected) ? 0
                    : double.PositiveInfinity;
                if (error > ulps)
                {
                    var arguments = string.Join(", ", operands.Select(operand => operand[i]));
                    Assert.Fail($"{name}({arguments}) is {result[i]} at width {width}: {error} ulp off");
                }
            }
        }
    }

    /// <summary>
    /// Calls a function as emitted code does, in place. The second array is its second operand or result.
    /// </summary>
    private static double[] Apply(string name, int width, double[] first, double[]? second = null)
    {
        var (function, vector) = (VectorMath.Method(width, name), Lanes.VectorType(width));
        var method =
            new DynamicMethod(name, null, [typeof(double).MakeByRefType(), typeof(double).MakeByRefType()], true);
        var il = method.GetILGenerator();
        il.Emit(OpCodes.Ldarg_0);
        foreach (var parameter in function.GetParameters())
        {
            il.Emit(parameter.Position == 0 ? OpCodes.Ldarg_0 : OpCodes.Ldarg_1);
            if (!parameter.IsOut)
            {
                il.Emit(OpCodes.Ldobj, vector);
            }
        }

        il.Emit(OpCodes.Call, function);
        il.Emit(OpCodes.Stobj, vector);
        il.Emit(OpCodes.Ret);
        var apply = method.CreateDelegate<InPlace>();
        for (var i = 0; i < first.Length; i += width)
        {
            apply(ref first[i], ref (second ?? first)[i]);
        }

        return first;
    }

    private delegate void InPlace(ref double first, ref double second);
}
