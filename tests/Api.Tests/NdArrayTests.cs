using System.Numerics;
using System.Text;
using MathNet.Numerics.LinearAlgebra;

namespace Termwise.Api.Tests;

public sealed class NdArrayTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_matrix_keeps_its_rows_through_every_conversion()
    {
        double[,] values = { { 1, 2, 3 }, { 4, 5, 6 } };
        NdArray array = CreateMatrix.DenseOfArray(values);
        Assert.Equal([2, 3], array.Shape);
        Assert.Equal([1, 2, 3, 4, 5, 6], array.ToArray());
        Assert.Equal(values, array.ToArray2D());
        Assert.Equal((4, 4), (array[1, 0], array.ToMatrix()[1, 0]));
        Assert.Equal(5, array.Reshape(6).ToVector()[4]);
        Assert.Throws<ArgumentOutOfRangeException>(() => array[0, 3]);
        Expect.Refusal("6 elements do not fill [4]", () => array.Reshape(4));
    }

    [Fact]
    public void A_complex_array_is_planar_and_never_loses_a_part()
    {
        Complex[,] values = { { new(1, 2), new(3, -4) } };
        NdArray array = values;
        Assert.Equal([2, -4], array.Imaginary.ToArray());
        Assert.Equal(values, array.ToComplexMatrix().ToArray());
        Assert.Equal((new Complex(3, -4), 5), (array.ComplexAt(0, 1), array.Abs()[0, 1]));
        Expect.Refusal("complex", array.ToArray);
    }

    [Fact]
    public void An_array_is_a_copy()
    {
        double[] values = [1, 2];
        NdArray array = values;
        values[0] = array.ToArray()[1] = 9;
        Assert.Equal([1, 2], array.ToArray());
    }

    [Fact]
    public void Only_a_span_takes_the_shape_of_its_symbol()
    {
        var x = Expr.Variable("x", 2, 3);
        double[] flat = [1, 2, 3, 4, 5, 6];
        Assert.Equal(4, x.Evaluate((x, (NdArray)flat.AsSpan()))[1, 0]);
        Expect.Refusal("[2, 3] is needed", () => x.Evaluate((x, flat)));
        Expect.Refusal("transposed", () => x.Evaluate((x, new double[3, 2])));
        Expect.Refusal("NaN", () => x.Evaluate((x, double.NaN)));
    }

    [Theory]
    [InlineData("first.h5")]
    [InlineData("first.npz")]
    [InlineData("first.csv")]
    public void A_result_starts_the_next_solve(string name)
    {
        const string Model =
            "variable x: real[3]\nvariable c: complex\nminimize norm2sq(x - [1, 2, 3]) + abs2(c - 2i)\n";
        var first = Problem.Parse(Model).Solve();
        NdArray.Save(scratch.PathOf(name), first.Variables);
        var restarted = Model.Replace("real[3]", $"real[3] = \"{name}\"").Replace("complex", $"complex = \"{name}\"");
        using var next = Problem.Load(scratch.Write("next.model", restarted)).Compile();
        Assert.Equal([.. first["x"].Real, .. first["c"].Real, .. first["c"].Imaginary], next.Start.ToArray());
    }

    [Theory]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-8", "\r")]
    [InlineData("latin1", "\r\n")]
    public void Models_and_rules_are_read_in_any_encoding(string name, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(name);
        File.WriteAllText(
            scratch.PathOf("a.model"), $"# café{lineEnd}variable höhe: real = 3{lineEnd}minimize höhe^2", encoding);
        File.WriteAllText(scratch.PathOf("a.rule"), $"# café{lineEnd}rule größe: 1 * x => x{lineEnd}", encoding);
        Assert.Equal("höhe", Assert.Single(Problem.Load(scratch.PathOf("a.model")).Variables).Name);
        Assert.Equal(["größe"], RuleSet.Load(scratch.PathOf("a.rule")).Names);
    }
}
