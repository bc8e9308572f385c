using System.Numerics;

namespace Termwise.Runtime.Tests;

public class SplitFourierTests
{
    [Theory]
    [InlineData(128, 128)]
    [InlineData(16, 256)]
    [InlineData(12, 512)]
    [InlineData(11, 64)]
    [InlineData(3, 400)]
    [InlineData(30, 20)]
    [InlineData(17, 15)]
    [InlineData(2, 2)]
    [InlineData(37, 41)]
    [InlineData(12, 10, 9)]
    [InlineData(5, 8, 192)]
    [InlineData(9, 3, 5, 6)]
    public void The_strips_hold_the_spectrum_and_come_back_as_the_rows(params int[] shape)
    {
        foreach (var width in FourierTests.Widths)
        {
            Check(shape, real: false, width);
            Check(shape, real: true, width);
        }
    }

    private static void Check(int[] shape, bool real, int width)
    {
        var (count, random) = (shape.Aggregate(1, (a, b) => a * b), new Random(4));
        double[] re = Fenced.Noise(random, count), im = real ? new double[count] : Fenced.Noise(random, count);
        Complex[] values = [.. re.Zip(im, (a, b) => new Complex(a, b))];
        var spectrum = Reference.Transform(values, shape, [.. Enumerable.Range(0, shape.Length)], inverse: false);
        var split = new SplitFourier(shape, real, width);
        var sources = split.Sources();
        using Fenced rowsRe = new(re), rowsIm = new(im), stripsRe = new(sources.Length), stripsIm = new(sources.Length);
        using Fenced work = new(split.WorkLength), scratch = new(split.ScratchLength);
        void EachRows(Action<int, int, nint, nint> pass) =>
            Each(shape[0], split.RowGrain, count / shape[0], rowsRe, real ? null : rowsIm, pass);
        void EachStrips(Action<int, int, nint, nint> pass) =>
            Each(split.Strips, 2, split.StripLength, stripsRe, stripsIm, pass);

        EachRows((first, end, a, b) => split.FromRows(first, end, a, b, work.Address, scratch.Address));
        EachStrips((first, end, a, b) => split.ToStrips(first, end, work.Address, a, b, scratch.Address));
        Complex[] expected = [.. sources.Select(source => source < 0 ? 0 : spectrum[source])];
        FourierTests.AssertClose(
            expected, i => new(stripsRe.Span[i], stripsIm.Span[i]), i => sources[i] >= 0, "the strips");
        Assert.InRange(
            sources.Count(source => source >= 0), count / 2, real ? count / 2 + count / shape[^1] + count / 8 : count);

        foreach (var padding in Enumerable.Range(0, sources.Length).Where(i => sources[i] < 0))
        {
            stripsRe.Span[padding] = stripsIm.Span[padding] = double.NaN;
        }

        work.Span.Fill(double.NaN);
        EachStrips((first, end, a, b) => split.FromStrips(first, end, a, b, work.Address, scratch.Address));
        EachRows((first, end, a, b) => split.ToRows(first, end, work.Address, a, b, scratch.Address));
        FourierTests.AssertClose(
            values, i => new Complex(rowsRe.Span[i], rowsIm.Span[i]) / count, _ => true, "the rows");
    }

    private static void Each(int count, int grain, int length, Fenced re, Fenced? im, Action<int, int, nint, nint> pass)
    {
        for (var first = (count - 1) / grain * grain; first >= 0; first -= grain)
        {
            pass(
                first,
                Math.Min(first + grain, count),
                re.Address + 8 * first * length,
                im?.Address + 8 * first * length ?? 0);
        }
    }
}
