namespace Termwise.Runtime;

/// <summary>
/// Decimation in time. The first pass brings the values into the scratch in digit-reversed order, the middle ones work
/// in place, and the last writes them out. Real input needs only half of each pass's butterflies, at odd lengths too,
/// and real output runs the same passes backwards.
/// </summary>
internal sealed unsafe class MixedRadixStrip : Strip
{
    private readonly int[] radices;

    /// <summary>How far apart the values of each digit lie in the scratch.</summary>
    private readonly long[] strides;
    private readonly Pass[] passes;

    public MixedRadixStrip(StripShape shape)
        : base(shape)
    {
        radices = Radices.Of(shape.Length);
        strides = new long[radices.Length + 1];
        for (var digit = 0; digit <= radices.Length; digit++)
        {
            // The padding keeps a butterfly's values out of one another's cache sets.
            var span = digit == 0
                ? (WorksInTarget ? 1 : 2) * shape.Width * shape.Vectors
                : strides[digit - 1] * radices[digit - 1];
            strides[digit] = span + (span % 128 == 0 && !WorksInTarget ? 2 * Lanes.Line : 0);
        }

        ScratchLength = WorksInTarget ? 0 : Lanes.RoundUp(Margin + strides[^1], Lanes.Line);
        var time = Tabulate(shape.Length, j => TimeStride == Resident ? Place(Reversed(j)) : j * TimeStride);
        var frequency = Tabulate(shape.Symmetry == Symmetry.None ? shape.Length : shape.Half, FrequencyPlace);
        (Inputs, Outputs) = Backwards ? (frequency, time) : (time, frequency);

        passes = new Pass[radices.Length];
        for (int digit = 0, done = 1; digit < radices.Length; done *= radices[digit++])
        {
            passes[Backwards ? radices.Length - 1 - digit : digit] = Plan(digit, done, time);
        }
    }

    /// <summary>A dense target serves as the scratch, which leaves more of the cache.</summary>
    private bool WorksInTarget => Shape.Apart && Shape.To == Shape.Width;

    private bool Backwards => Shape.Symmetry == Symmetry.HalfToReal;

    /// <summary>The complex inverse swaps the planes, and so shares its code with the forward transform.</summary>
    private bool Swaps => Shape.Inverse && Shape.Symmetry == Symmetry.None;

    private long TimeStride => Backwards ? Shape.To : Shape.From;

    private long FrequencyStride => Backwards ? Shape.From : Shape.To;

    public override void Run(Planes source, Planes target, double* scratch)
    {
        var home = WorksInTarget ? target : Home(scratch);
        if (Swaps)
        {
            (source, target, home) = (source.Swapped, target.Swapped, home.Swapped);
        }

        for (var i = 0; i < passes.Length; i++)
        {
            var (pass, to) = (passes[i], i == passes.Length - 1 ? target : home);
            fixed (long* table = pass.Table)
            {
                pass.Loop((nint)source.Re, (nint)source.Im, (nint)to.Re, (nint)to.Im, (nint)table, pass.Count);
            }

            source = home;
        }
    }

    /// <summary>The pass that joins transforms of length <paramref name="done"/> by the radix of one digit.</summary>
    private Pass Plan(int digit, int done, long[] time)
    {
        var (radix, last) = (radices[digit], digit == radices.Length - 1);
        var groups = Shape.Length / (done * radix);
        var each = Shape.Symmetry == Symmetry.None ? done : done / 2 + 1;
        var early = digit == 0 && TimeStride != Resident ? groups * TimeStride : strides[digit];
        var late = last && FrequencyStride != Resident ? done * FrequencyStride : strides[digit];
        var (from, to) = Backwards ? (late, early) : (early, late);
        var butterfly = new Butterfly(Shape.Width, radix, Shape.Symmetry, Shape.Inverse && !Swaps, digit > 0, from, to);

        var table = new long[checked(groups * each * Shape.Vectors * butterfly.EntryLength)];
        for (int group = 0, entry = 0; group < groups; group++)
        {
            // The first pass takes its butterflies in the order of its source.
            var start = digit == 0 ? Reversed(group) : group * done * radix;
            for (var i = 0; i < each * Shape.Vectors; i++, entry += butterfly.EntryLength)
            {
                var (k, lane) = (i / Shape.Vectors, i % Shape.Vectors * Shape.Width);
                var (before, after) = (digit == 0 ? time[group] : Place(start + k), Late(start + k));
                table[entry + Butterfly.FromEntry] = sizeof(double) * (lane + (Backwards ? after : before));
                table[entry + Butterfly.ToEntry] = sizeof(double) * (lane + (Backwards ? before : after));
                table[entry + Butterfly.MirrorEntry] = sizeof(double) * (lane + Late(start + done - k));
                for (var j = 1; j < radix && butterfly.Twiddled; j++)
                {
                    var (re, im) = Roots.Of((long)j * k, done * radix, butterfly.Inverse);
                    table[entry + Butterfly.TwiddleEntry + 2 * j - 2] = BitConverter.DoubleToInt64Bits(re);
                    table[entry + Butterfly.TwiddleEntry + 2 * j - 1] = BitConverter.DoubleToInt64Bits(im);
                }
            }
        }

        return new Pass(butterfly.Compile(), table, groups * each * Shape.Vectors);

        long Late(int index) => last ? FrequencyPlace(index) : Place(index);
    }

    private long FrequencyPlace(int k) => FrequencyStride == Resident ? Place(k) : k * FrequencyStride;

    private long Place(int index)
    {
        long place = WorksInTarget ? 0 : Margin;
        for (var digit = 0; digit < radices.Length; index /= radices[digit++])
        {
            place += index % radices[digit] * strides[digit];
        }

        return place;
    }

    private int Reversed(int index)
    {
        var reversed = 0;
        for (var digit = radices.Length - 1; digit >= 0; index /= radices[digit--])
        {
            reversed = reversed * radices[digit] + index % radices[digit];
        }

        return reversed;
    }

    private sealed record Pass(ButterflyLoop Loop, long[] Table, int Count);
}
