using System.Reflection.Emit;

namespace Termwise.Runtime;

/// <summary>
/// For real rows, <paramref name="second"/> holds the butterflies' outputs 0, and else the imaginary plane.
/// </summary>
internal delegate void SpreadLoop(nint rows, nint second, nint strip, nint table, nint count);

/// <summary>
/// The butterflies of a <see cref="SpreadStep"/>, with their twiddles and transposes, or all of that backwards.
/// A table entry holds the byte offset of a vector of butterflies in the row, that of each in the strip, and their
/// twiddles.
/// </summary>
internal sealed record Spreader(int Width, int Blocks, bool Real, bool Entering, bool Inverse)
{
    private const int TwiddleEntry = 2 * Lanes.Line;

    public int TableLength => Entries * EntryLength;

    private int Entries => (int)Lanes.Cover(Blocks, Width);

    private int EntryLength => TwiddleEntry + 2 * Width * Width;

    private int Radix => Real ? 2 * Width : Width;

    /// <summary>The output of a butterfly that goes to lane 0.</summary>
    private int First => Real ? 1 : 0;

    /// <summary>A last vector that the butterflies do not fill overlaps the one before it.</summary>
    public void Fill(Span<long> table, long[] places)
    {
        for (var i = 0; i < Entries; i++)
        {
            var entry = table[(i * EntryLength)..];
            var start = Math.Min(i * Width, Blocks - Width);
            entry[0] = sizeof(double) * start;
            for (var j = 0; j < Width; j++)
            {
                entry[1 + j] = sizeof(double) * places[start + j];
                for (var lane = 0; lane < Width; lane++)
                {
                    var (re, im) = Roots.Of((long)(start + j) * (First + lane), (long)Blocks * Radix, Inverse);
                    entry[TwiddleEntry + 2 * lane * Width + j] = BitConverter.DoubleToInt64Bits(re);
                    entry[TwiddleEntry + (2 * lane + 1) * Width + j] = BitConverter.DoubleToInt64Bits(im);
                }
            }
        }
    }

    public SpreadLoop Compile() => KernelCache.Get(this, () =>
    {
        var code = new VectorCode(Entering ? "Spread" : "Unspread", Width, 5);
        var (rows, second, strip, table) = (code.Argument(0), code.Argument(1), code.Argument(2), code.Argument(3));
        code.Repeat(code.Argument(4), () =>
        {
            var entry = code.Copy(table);
            code.Repeat(code.Count(Entries), () =>
            {
                Action<VectorCode, LocalBuilder, LocalBuilder, LocalBuilder, LocalBuilder> emit = Entering
                    ? Spread
                    : Unspread;
                emit(code, code.Displace(rows, entry, 0), code.Displace(second, entry, 0), strip, entry);
                code.Advance(entry, EntryLength);
            });
            code.Advance(rows, (long)Blocks * Radix);
            code.Advance(second, (long)Blocks * (Real ? 1 : Radix));
            code.Advance(strip, Width);
        });
        return code.Finish<SpreadLoop>(loop => loop(0, 0, 0, 0, 0));
    });

    private void Spread(VectorCode code, LocalBuilder row, LocalBuilder second, LocalBuilder strip, LocalBuilder entry)
    {
        var small = new SmallTransform(code, Inverse);
        LocalBuilder[][] planes = [new LocalBuilder[Width], new LocalBuilder[Width]];
        small.Emit(Radix, Input, (k, z) =>
        {
            if (k < First)
            {
                code.Store(second, 0, small.Emit(z.Re));
            }
            else if (k < First + Width)
            {
                z = Twiddle(code, small, entry, z, k);
                (planes[0][k - First], planes[1][k - First]) = (small.Emit(z.Re), small.Emit(z.Im));
            }
        });
        for (var plane = 0; plane < 2; plane++)
        {
            var columns = code.Transpose(planes[plane]);
            for (var j = 0; j < Width; j++)
            {
                code.Store(code.Displace(strip, entry, 1 + j), plane * Width * Width, columns[j]);
            }
        }

        Pair Input(int j) => new(new(code.Load(row, j * Blocks)), Real ? default : new(code.Load(second, j * Blocks)));
    }

    private void Unspread(
        VectorCode code, LocalBuilder row, LocalBuilder second, LocalBuilder strip, LocalBuilder entry)
    {
        var small = new SmallTransform(code, Inverse);
        LocalBuilder[] re = Plane(0), im = Plane(1);
        small.Emit(Radix, k => Real ? small.OfHalf(k, Radix, Input) : Input(k), (j, z) =>
        {
            code.Store(row, j * Blocks, small.Emit(z.Re));
            if (!Real)
            {
                code.Store(second, j * Blocks, small.Emit(z.Im));
            }
        });

        Pair Input(int k) => k < First
            ? new(new(code.Load(second, 0)), default)
            : Twiddle(code, small, entry, new(new(re[k - First]), new(im[k - First])), k);

        LocalBuilder[] Plane(int plane) =>
            code.Transpose(
                VectorCode.Each(Width, j => code.Load(code.Displace(strip, entry, 1 + j), plane * Width * Width)));
    }

    private Pair Twiddle(VectorCode code, SmallTransform small, LocalBuilder entry, Pair z, int k)
    {
        var place = TwiddleEntry + 2 * (k - First) * Width;
        return k == 0 ? z : small.Multiply(z, code.Load(entry, place), code.Load(entry, place + Width));
    }
}
