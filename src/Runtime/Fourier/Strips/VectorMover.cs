namespace Termwise.Runtime;

/// <summary>Lines that are neighbours are copied, rows are transposed, and the rest go an element at a time.</summary>
internal sealed unsafe class VectorMover<TLanes, TVector> : Mover
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
{
    [MethodImpl(AggressiveOptimization)]
    public override void Gather(double* array, Lines lines, double* strip, ReadOnlySpan<long> places, double scale)
    {
        if (array is not null && lines.Step == 1)
        {
            foreach (var place in places)
            {
                TLanes.Store(strip + place, TLanes.Multiply(Load(array, lines.Count), TLanes.All(scale)));
                array += lines.ElementStep;
            }
        }
        else if (array is not null && FillsSquares(lines, places))
        {
            Transpose(array, lines.Step, strip, places, scale, toStrip: true);
        }
        else
        {
            foreach (var place in places)
            {
                TLanes.Store(strip + place, TLanes.All(0));
            }

            if (array is not null)
            {
                AddByElement(array, lines, strip, places, scale);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void GatherAdding(
        double* array, Lines lines, double* strip, ReadOnlySpan<long> places, double scale)
    {
        if (Math.Abs(lines.Step) == 1 && (lines.Step < 0 || lines.FirstLane == 0))
        {
            var reversed = lines.Step < 0;
            array -= reversed ? lines.Count - 1 : 0;
            strip += lines.FirstLane + (reversed ? lines.Count - TLanes.Count : 0);
            foreach (var place in places)
            {
                var value = Load(array, lines.Count);
                Add(strip + place, reversed ? TLanes.Reverse(value) : value, scale);
                array += lines.ElementStep;
            }

            return;
        }

        var done = 0;
        if (FillsSquares(lines, places))
        {
            var square = stackalloc double[Lanes.Line * Lanes.Line];
            ReadOnlySpan<long> rows = [0, 8, 16, 24, 32, 40, 48, 56];
            for (; done + TLanes.Count <= places.Length; done += TLanes.Count)
            {
                Transpose(array + done, lines.Step, square, rows[..TLanes.Count], 1, toStrip: true);
                for (var i = 0; i < TLanes.Count; i++)
                {
                    Add(strip + places[done + i], TLanes.Load(square + rows[i]), scale);
                }
            }
        }

        AddByElement(array + done, lines, strip, places[done..], scale);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Scatter(double* strip, ReadOnlySpan<long> places, double* array, Lines lines, double scale)
    {
        if (array is null)
        {
            return;
        }

        if (Math.Abs(lines.Step) == 1 && (lines.Step < 0 || lines.FirstLane == 0))
        {
            var reversed = lines.Step < 0;
            array -= reversed ? lines.Count - 1 : 0;
            strip += lines.FirstLane + (reversed ? lines.Count - TLanes.Count : 0);
            foreach (var place in places)
            {
                var value = TLanes.Multiply(TLanes.Load(strip + place), TLanes.All(scale));
                Store(array, reversed ? TLanes.Reverse(value) : value, lines.Count);
                array += lines.ElementStep;
            }
        }
        else if (FillsSquares(lines, places))
        {
            Transpose(array, lines.Step, strip, places, scale, toStrip: false);
        }
        else
        {
            for (var line = 0; line < lines.Count; line++)
            {
                for (var i = 0; i < places.Length; i++)
                {
                    array[line * lines.Step + i * lines.ElementStep] =
                        scale * strip[places[i] + lines.FirstLane + line];
                }
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Exchange(Planes strip, ReadOnlySpan<long> places, Planes blocks, long pitch, bool toBlocks)
    {
        var rows = stackalloc long[Lanes.Line];
        Space(rows, TLanes.Count);
        fixed (long* first = places)
        {
            for (var square = 0; square < 2 * places.Length / TLanes.Count; square++)
            {
                var own = square % 2 == 0 ? strip.Re : strip.Im;
                var ownRows = first + square / 2 * TLanes.Count;
                var block = (square % 2 == 0 ? blocks.Re : blocks.Im) + square / 2 * pitch;
                TransposeSquare(
                    toBlocks ? own : block,
                    toBlocks ? ownRows : rows,
                    toBlocks ? block : own,
                    toBlocks ? rows : ownRows,
                    TLanes.All(1));
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Multiply(Planes source, long[] from, Planes target, long[] to, double[] factors)
    {
        for (var i = 0; i < factors.Length / 2; i++)
        {
            var re = TLanes.Load(source.Re + from[i]);
            var im = source.Im is null ? TLanes.All(0) : TLanes.Load(source.Im + from[i]);
            Turn(ref re, ref im, TLanes.All(factors[2 * i]), TLanes.All(factors[2 * i + 1]));
            TLanes.Store(target.Re + to[i], re);
            TLanes.Store(target.Im + to[i], im);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Twiddle(Planes strip, long[] places, double* laneFactors, double* factors)
    {
        foreach (var place in places)
        {
            TVector re = TLanes.Load(strip.Re + place), im = TLanes.Load(strip.Im + place);
            Turn(ref re, ref im, TLanes.Load(laneFactors), TLanes.Load(laneFactors + TLanes.Count));
            Turn(ref re, ref im, TLanes.All(factors[0]), TLanes.All(factors[1]));
            TLanes.Store(strip.Re + place, re);
            TLanes.Store(strip.Im + place, im);
            laneFactors += 2 * TLanes.Count;
            factors += 2;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Multiply(Planes source, Planes factors, Planes target, long count, double scale)
    {
        for (long i = 0; i < count; i += TLanes.Count)
        {
            var lanes = (int)Math.Min(TLanes.Count, count - i);
            var re = Load(source.Re + i, lanes);
            var im = source.Im is null ? TLanes.All(0) : Load(source.Im + i, lanes);
            Turn(ref re, ref im, Load(factors.Re + i, lanes), Load(factors.Im + i, lanes));
            Store(target.Re + i, TLanes.Multiply(re, TLanes.All(scale)), lanes);
            if (target.Im is not null)
            {
                Store(target.Im + i, TLanes.Multiply(im, TLanes.All(scale)), lanes);
            }
        }
    }

    /// <summary>A last square that the elements do not fill overlaps the one before it.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Transpose(
        double* array, long step, double* strip, ReadOnlySpan<long> places, double scale, bool toStrip)
    {
        var rows = stackalloc long[Lanes.Line];
        Space(rows, step);
        fixed (long* first = places)
        {
            for (var next = 0; next < places.Length; next += TLanes.Count)
            {
                var i = Math.Min(next, places.Length - TLanes.Count);
                TransposeSquare(
                    toStrip ? array + i : strip,
                    toStrip ? rows : first + i,
                    toStrip ? strip : array + i,
                    toStrip ? first + i : rows,
                    TLanes.All(scale));
            }
        }
    }

    /// <summary>Writes the transpose of a square whose rows lie at the given offsets, times a scale.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void TransposeSquare(double* source, long* from, double* target, long* to, TVector scale)
    {
        TVector a = Row(source + from[0], scale), b = Row(source + from[1], scale);
        if (TLanes.Count == 2)
        {
            TLanes.Store(target + to[0], TLanes.EvenLanes(a, b));
            TLanes.Store(target + to[1], TLanes.OddLanes(a, b));
            return;
        }

        TVector c = Row(source + from[2], scale), d = Row(source + from[3], scale);
        if (TLanes.Count == 4)
        {
            StorePairs(TLanes.EvenLanes(a, b), TLanes.EvenLanes(c, d), target, to);
            StorePairs(TLanes.OddLanes(a, b), TLanes.OddLanes(c, d), target, to + 1);
            return;
        }

        TVector e = Row(source + from[4], scale), f = Row(source + from[5], scale);
        TVector g = Row(source + from[6], scale), h = Row(source + from[7], scale);
        StorePairs(
            TLanes.EvenLanes(a, b), TLanes.EvenLanes(c, d), TLanes.EvenLanes(e, f), TLanes.EvenLanes(g, h), target, to);
        StorePairs(
            TLanes.OddLanes(a, b), TLanes.OddLanes(c, d), TLanes.OddLanes(e, f), TLanes.OddLanes(g, h), target, to + 1);
    }

    [MethodImpl(AggressiveInlining)]
    private static TVector Row(double* source, TVector scale) => TLanes.Multiply(TLanes.Load(source), scale);

    [MethodImpl(AggressiveInlining)]
    private static void StorePairs(TVector a, TVector b, TVector c, TVector d, double* target, long* to)
    {
        StorePairs(TLanes.EvenPairs(a, b), TLanes.EvenPairs(c, d), target, to);
        StorePairs(TLanes.OddPairs(a, b), TLanes.OddPairs(c, d), target, to + 2);
    }

    [MethodImpl(AggressiveInlining)]
    private static void StorePairs(TVector a, TVector b, double* target, long* to)
    {
        TLanes.Store(target + to[0], TLanes.EvenPairs(a, b));
        TLanes.Store(target + to[TLanes.Count / 2], TLanes.OddPairs(a, b));
    }

    [MethodImpl(AggressiveOptimization)]
    private static void AddByElement(double* array, Lines lines, double* strip, ReadOnlySpan<long> places, double scale)
    {
        for (var line = 0; line < lines.Count; line++)
        {
            for (var i = 0; i < places.Length; i++)
            {
                strip[places[i] + lines.FirstLane + line] += scale * array[line * lines.Step + i * lines.ElementStep];
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static bool FillsSquares(Lines lines, ReadOnlySpan<long> places) =>
        lines.ElementStep == 1 && lines.Count == TLanes.Count && places.Length >= TLanes.Count;

    [MethodImpl(AggressiveInlining)]
    private static void Space(long* rows, long step)
    {
        for (var row = 0; row < TLanes.Count; row++)
        {
            rows[row] = row * step;
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static TVector Load(double* source, int lanes) =>
        lanes == TLanes.Count ? TLanes.Load(source) : TLanes.LoadFirst(source, lanes);

    [MethodImpl(AggressiveInlining)]
    private static void Store(double* destination, TVector value, int lanes)
    {
        if (lanes == TLanes.Count)
        {
            TLanes.Store(destination, value);
        }
        else
        {
            TLanes.StoreFirst(destination, value, lanes);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Add(double* sum, TVector value, double scale) =>
        TLanes.Store(sum, TLanes.MultiplyAdd(value, TLanes.All(scale), TLanes.Load(sum)));

    [MethodImpl(AggressiveInlining)]
    private static void Turn(ref TVector re, ref TVector im, TVector byRe, TVector byIm) =>
        (re, im) = (
            TLanes.MultiplySubtractFrom(im, byIm, TLanes.Multiply(re, byRe)),
            TLanes.MultiplyAdd(re, byIm, TLanes.Multiply(im, byRe)));
}
