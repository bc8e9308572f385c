namespace Termwise.Runtime;

/// <summary>Bluestein's algorithm, for a length with a large prime factor: a convolution between two chirps.</summary>
internal sealed unsafe class ChirpStrip : Strip
{
    private readonly Strip padded;
    private readonly Mover mover;
    private readonly long ownLength;

    // Complex factors, as pairs of doubles.
    private readonly double[] before, filter, after;

    public ChirpStrip(StripShape shape)
        : base(shape)
    {
        var length = Radices.Padded(shape.InputCount + shape.OutputCount - 1);
        padded = new MixedRadixStrip(new(shape.Width, length, Symmetry.None, false, Resident, Resident));
        mover = Mover.Of(shape.Width);
        Inputs = Tabulate(shape.InputCount, j => Place(j, shape.From));
        Outputs = Tabulate(shape.OutputCount, k => Place(k, shape.To));
        ownLength = Lanes.RoundUp(Place(shape.Length, Resident), Lanes.Line);
        ScratchLength = ownLength + 2 * padded.ScratchLength;

        // In half a spectrum, most values also stand for their mirror images.
        var halved = shape.Symmetry == Symmetry.HalfToReal;
        before = Chirp(shape.InputCount, j => halved && j > 0 && 2 * j < shape.Length ? 2 : 1);
        after = Chirp(shape.OutputCount, _ => 1.0 / length);
        filter = Filter();
    }

    public override void Run(Planes source, Planes target, double* scratch)
    {
        var first = scratch + ownLength;
        var second = first + padded.ScratchLength;
        Planes there = padded.Home(first), back = padded.Home(second);
        Planes.Clear(first, padded.ScratchLength);
        mover.Multiply(
            Shape.Symmetry == Symmetry.RealToHalf ? new(source.Re, null) : source,
            Inputs,
            there,
            padded.Inputs,
            before);
        padded.Run(there, there, first);
        mover.Multiply(there, padded.Outputs, back.Swapped, padded.Inputs, filter);
        padded.Run(back, back, second);
        mover.Multiply(back.Swapped, padded.Outputs, target, Outputs, after);
    }

    private long Place(int index, long stride) =>
        stride == Resident ? Margin + 2L * Shape.Width * index : index * stride;

    private double[] Chirp(int count, Func<int, double> weight)
    {
        var factors = new double[2 * count];
        for (var j = 0; j < count; j++)
        {
            var (re, im) = Roots.Chirp(j, Shape.Length, Shape.Inverse);
            (factors[2 * j], factors[2 * j + 1]) = (re * weight(j), im * weight(j));
        }

        return factors;
    }

    /// <summary>The spectrum of the opposite chirp, over every lag from an input to an output.</summary>
    private double[] Filter()
    {
        using var buffer = new NativeBuffer(padded.ScratchLength);
        var length = padded.Shape.Length;
        var home = padded.Home((double*)buffer.Address);
        for (var lag = 1 - Shape.InputCount; lag < Shape.OutputCount; lag++)
        {
            var place = padded.Inputs[(lag + length) % length];
            (home.Re[place], home.Im[place]) = Roots.Chirp(lag, Shape.Length, !Shape.Inverse);
        }

        padded.Run(home, home, home.Re);
        var factors = new double[2 * length];
        for (var k = 0; k < length; k++)
        {
            (factors[2 * k], factors[2 * k + 1]) = (home.Re[padded.Outputs[k]], home.Im[padded.Outputs[k]]);
        }

        return factors;
    }
}
