using System.Numerics;

namespace Termwise.Runtime.Tests;

public class FourierTests
{
    /// <summary>The widths that this machine runs natively. Turning its instruction sets off tests the rest.</summary>
    internal static readonly int[] Widths = [.. new[] { 2, 4, 8 }.Where(width => width <= Lanes.Width)];

    public static TheoryData<int[], int[]> Shapes => new()
    {
        { [], [] }, { [1], [0] }, { [5, 3], [] }, { [1, 7, 1], [0, 1, 2] },
        { [64], [0] }, { [77], [0] }, { [1000], [0] }, { [1155], [0] }, { [8192], [0] }, { [100_000], [0] },
        { [67], [0] }, { [1009], [0] }, { [2 * 503], [0] }, { [37 * 41], [0] }, { [3, 521], [1] },
        { [2, 3, 4100], [2] },
        { [128, 128], [0, 1] }, { [30, 20], [0, 1] }, { [17, 15], [0, 1] }, { [2, 2], [0, 1] }, { [37, 74], [1, 0] },
        { [3, 16, 18], [1, 2] }, { [12, 10, 9], [0, 1, 2] }, { [3, 4, 5, 6], [0, 1, 2, 3] }, { [6, 1, 34, 1], [0, 2] },
        { [20, 19], [0] }, { [19, 20], [1] }, { [10, 12, 3], [0, 1] }, { [6, 5, 8], [0, 2] },
        { [4, 3, 6, 5], [0, 2, 3] },
        { [210, 3], [0] }, { [13, 200], [0, 1] }, { [9, 1024], [1] }, { [2, 3, 2, 3, 2, 3, 2, 3], [0, 1, 3, 4, 6, 7] },
    };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_transform_agrees_with_the_reference_for_real_and_complex_data(int[] shape, int[] axes)
    {
        var random = new Random(shape.Sum());
        foreach (var width in Widths)
        {
            for (var kind = 0; kind < 4; kind++)
            {
                Check(new(shape, axes, random.Next(2) == 0, 0.25, kind % 2 == 1, kind >= 2) { Width = width }, random);
            }
        }
    }

    [Fact]
    public void Every_short_length_is_right()
    {
        var random = new Random(1);
        for (var length = 1; length <= 70; length++)
        {
            for (var kind = 0; kind < 3; kind++)
            {
                Check(new([9, length], [1], length % 3 == 0, 1, kind == 1, kind == 2), random);
            }
        }
    }

    [Fact]
    public void Skipping_discarded_and_zero_lines_keeps_what_is_needed()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 120; trial++)
        {
            int[] shape =
                [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => random.GetItems([1, 3, 8, 25, 64], 1)[0])];
            int[] axes = [.. Enumerable.Range(0, shape.Length).Where(_ => random.Next(4) > 0)];
            var transform =
                new FourierShape(shape, axes, random.Next(2) == 0, 1, random.Next(3) == 0, random.Next(3) == 0);
            Check(transform with { Nonzero = RandomBox(shape, random), Kept = RandomBox(shape, random) }, random);
        }
    }

    [Fact]
    public void Lines_that_a_slice_discards_are_not_written()
    {
        bool[] first = [.. Enumerable.Range(0, 32).Select(k => k == 0)];
        using Fenced re = new(new double[1024]), im = new(new double[1024]), resultRe = new(1024), resultIm = new(1024);
        var plan = Fourier.Plan(new([32, 32], [0, 1], false, 1, false, false) { Kept = [null, first] });
        Fenced.RunBackwards(plan, new(re.Address, im.Address, resultRe.Address, resultIm.Address));
        Assert.Equal(32 * Lanes.Width, resultRe.Span.ToArray().Count(double.IsFinite));
    }

    [Fact]
    public void A_real_line_is_not_spoilt_by_its_neighbours()
    {
        var values = Enumerable.Range(0, 32 * 12).Select(k => k / 12 == 5 ? 1 : double.NaN).ToArray();
        using Fenced source = new(values), re = new(values.Length), im = new(values.Length);
        Fenced.RunBackwards(
            Fourier.Plan(new([32, 12], [1], false, 1, true, false)), new(source.Address, 0, re.Address, im.Address));
        AssertClose(
            [12, .. new Complex[11]], k => new(re.Span[60 + k], im.Span[60 + k]), _ => true, "the line of ones");
    }

    internal static void AssertClose(Complex[] expected, Func<int, Complex> actual, Func<int, bool> needed, string what)
    {
        var tolerance = 1e-14 * Math.Log2(2 * expected.Length) * expected.Max(Complex.Abs);
        for (var i = 0; i < expected.Length; i++)
        {
            if (needed(i) && !(Complex.Abs(actual(i) - expected[i]) <= tolerance))
            {
                Assert.Fail($"{what}: element {i} is {actual(i)}, not {expected[i]}");
            }
        }
    }

    private static bool[]?[]? RandomBox(int[] shape, Random random) =>
        random.Next(4) == 0 ? null : [.. shape.Select(size => RandomRange(size, random))];

    private static bool[]? RandomRange(int size, Random random)
    {
        var (start, count) = (random.Next(size), random.Next(1, size + 1));
        return random.Next(4) == 0
            ? null
            : Enumerable.Range(0, size).Select(k => k >= start && k < start + count).ToArray();
    }

    /// <summary>Out of place with the tasks backwards, and then in place, which must give the same bits.</summary>
    private static void Check(FourierShape shape, Random random)
    {
        var count = (int)shape.Count;
        bool Inside(bool[]?[]? box, int i) => box is null || Box.Meets(box, shape.Shape, i, -1);
        double[] Plane(bool zero) =>
            [.. Fenced.Noise(random, count).Select((value, i) => !zero && Inside(shape.Nonzero, i) ? value : 0)];
        double[] re = Plane(false), im = Plane(shape.RealSource);
        var expected =
            Reference.Transform([.. re.Zip(im, (a, b) => new Complex(a, b))], shape.Shape, shape.Axes, shape.Inverse);

        var plan = Fourier.Plan(shape);
        using Fenced sourceRe = new(re), sourceIm = new(im), resultRe = new(count), resultIm = new(count);
        Operands Into(Fenced a, Fenced b) =>
            new(sourceRe.Address, shape.RealSource ? 0 : sourceIm.Address, a.Address, shape.RealResult ? 0 : b.Address);
        Complex At(Fenced a, Fenced b, int i) => new(a.Span[i], shape.RealResult ? 0 : b.Span[i]);

        Fenced.RunBackwards(plan, Into(resultRe, resultIm));
        AssertClose(
            [.. expected.Select(z => shape.Scale * (shape.RealResult ? z.Real : z))],
            i => At(resultRe, resultIm, i),
            i => Inside(shape.Kept, i),
            $"[{string.Join(", ", shape.Shape)}] along [{string.Join(", ", shape.Axes)}], {shape}");

        using Fenced shared = new(plan.SharedLength), scratch = new(plan.ScratchLength);
        plan.RunAll(Into(sourceRe, sourceIm), shared.Address, scratch.Address);
        Assert.DoesNotContain(
            Enumerable.Range(0, count), i =>
                Inside(shape.Kept, i) && At(sourceRe, sourceIm, i) != At(resultRe, resultIm, i));
    }
}
