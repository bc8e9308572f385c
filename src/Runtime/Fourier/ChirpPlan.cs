namespace Termwise.Runtime;

/// <summary>Bluestein's algorithm on lines that are long and have no use as a grid, one line at a time.</summary>
internal sealed unsafe class ChirpPlan : StagedPlan
{
    private const int Chunk = 4096;

    private readonly Mover mover;
    private readonly RoundTrip convolution;
    private readonly int length, padded;
    private readonly double scale;

    // Each is a real plane and then an imaginary one.
    private readonly double[] chirp, filter;

    public ChirpPlan(FourierShape shape, int length)
    {
        this.length = length;
        padded = Radices.Padded(checked(2 * length - 1));
        scale = shape.Scale / padded;
        mover = Mover.Of(shape.Width);
        var line = new FourierShape([padded], [0], false, 1, false, false) { Width = shape.Width };
        convolution = Fourier.RoundTrip(line, new Hooks(Filter))!;
        Stages = checked((int)(shape.Count / length) * StagesPerLine);
        SharedLength = 2 * Pitch + convolution.SharedLength;
        ScratchLength = convolution.ScratchLength;
        WorthSharing = convolution.WorthSharing;

        chirp = new double[2L * length];
        using var buffer = new NativeBuffer(SharedLength + ScratchLength);
        var lags = Work(buffer.Address);
        for (var k = 0; k < length; k++)
        {
            var (re, im) = (chirp[k], chirp[length + k]) = Roots.Chirp(k, length, shape.Inverse);
            (lags.Re[k], lags.Im[k]) = (lags.Re[(padded - k) % padded], lags.Im[(padded - k) % padded]) = (re, -im);
        }

        // A round trip of the opposite chirp shows its spectrum in the order that the filter needs.
        filter = new double[2L * padded];
        var rest = lags.Im + Pitch;
        Fourier.RoundTrip(line, new Hooks(Record))!.RunAll(InPlace(lags), (nint)rest, (nint)(rest + convolution.SharedLength));
    }

    private int StagesPerLine => convolution.Stages + 2;

    private long Pitch => Lanes.RoundUp(padded, Lanes.Line) + Lanes.Line;

    public override int Tasks(int stage) => (stage % StagesPerLine) switch
    {
        0 => (int)Lanes.Cover(padded, Chunk),
        var step when step <= convolution.Stages => convolution.Tasks(step - 1),
        _ => (int)Lanes.Cover(length, Chunk),
    };

    public override void Run(int stage, int first, int end, Operands operands, nint shared, nint scratch)
    {
        var (line, step) = Math.DivRem(stage, StagesPerLine);
        var work = Work(shared);
        if (step > 0 && step <= convolution.Stages)
        {
            convolution.Run(step - 1, first, end, InPlace(work), (nint)(work.Im + Pitch), scratch);
            return;
        }

        var start = (long)first * Chunk;
        var stop = Math.Min((long)end * Chunk, padded);
        var count = Math.Max(0, Math.Min(stop, length) - start);
        var offset = (long)line * length + start;
        fixed (double* table = chirp)
        {
            var factors = new Planes(table, table + length) + start;
            if (step == 0)
            {
                mover.Multiply(Planes.Source(operands) + offset, factors, work + start, count, 1);
                (work + start + count).Clear(stop - start - count);
            }
            else
            {
                mover.Multiply(work + start, factors, Planes.Result(operands) + offset, count, scale);
            }
        }
    }

    private static Operands InPlace(Planes planes) => new((nint)planes.Re, (nint)planes.Im, (nint)planes.Re, (nint)planes.Im);

    private Planes Work(nint shared) => new((double*)shared, (double*)shared + Pitch);

    private void Filter(nint context, long first, int count, nint re, nint im, int slot)
    {
        fixed (double* table = filter)
        {
            mover.Multiply(new Planes(re, im), new Planes(table, table + padded) + first, new Planes(re, im), count, 1);
        }
    }

    private void Record(nint context, long first, int count, nint re, nint im, int slot)
    {
        new Span<double>((double*)re, count).CopyTo(filter.AsSpan((int)first));
        new Span<double>((double*)im, count).CopyTo(filter.AsSpan((int)(padded + first)));
    }
}
