using System.Reflection.Emit;

namespace Termwise.Runtime;

/// <summary>What a transform takes and gives. The spectrum of real data is held as its first n/2 + 1 values.</summary>
internal enum Symmetry
{
    None,
    RealToHalf,
    HalfToReal,
}

/// <summary>Runs one butterfly for each of <paramref name="count"/> entries of a table.</summary>
internal delegate void ButterflyLoop(nint fromRe, nint fromIm, nint toRe, nint toIm, nint table, nint count);

/// <summary>
/// One pass's butterfly, whose inputs lie <paramref name="From"/> doubles apart and its outputs <paramref name="To"/>.
/// Its table entry holds the byte offsets of its first input, output and mirrored value, and then its twiddles.
/// On real data the untwiddled pass meets the real values, and every other pass keeps the upper half of its
/// frequencies as the conjugates at their mirror images.
/// </summary>
internal sealed record Butterfly(
    int Width, int Radix, Symmetry Symmetry, bool Inverse, bool Twiddled, long From, long To)
{
    public const int FromEntry = 0, ToEntry = 1, MirrorEntry = 2, TwiddleEntry = 3;

    public int EntryLength => TwiddleEntry + (Twiddled ? 2 * (Radix - 1) : 0);

    public ButterflyLoop Compile() => KernelCache.Get(this, () =>
    {
        var code = new VectorCode($"Butterfly{Radix}", Width, 6);
        LocalBuilder[] planes = [code.Argument(0), code.Argument(1), code.Argument(2), code.Argument(3)];
        var table = code.Argument(4);
        code.Repeat(code.Argument(5), () =>
        {
            EmitOne(code, planes, table);
            code.Advance(table, EntryLength);
        });
        return code.Finish<ButterflyLoop>(loop => loop(0, 0, 0, 0, 0, 0));
    });

    private void EmitOne(VectorCode code, LocalBuilder[] planes, LocalBuilder table)
    {
        var small = new SmallTransform(code, Inverse);
        var (from, to) = (Locate(0, FromEntry), Locate(2, ToEntry));
        var mirror = Locate(Symmetry == Symmetry.HalfToReal ? 0 : 2, MirrorEntry);
        small.Emit(Radix, Input, Output);

        Pair Input(int k) => (Symmetry, Twiddled) switch
        {
            (Symmetry.RealToHalf, false) => Load(from, k) with { Im = default },
            (Symmetry.HalfToReal, false) => small.OfHalf(k, Radix, j => Load(from, j)),
            (Symmetry.HalfToReal, true) => 2 * k < Radix ? Load(from, k) : Load(mirror, Radix - 1 - k).Conjugate,
            _ => Twiddle(Load(from, k), k),
        };

        void Output(int k, Pair z)
        {
            if (Symmetry == Symmetry.HalfToReal && !Twiddled)
            {
                code.Store(to[0], k * To, small.Emit(z.Re));
            }
            else if (Symmetry == Symmetry.HalfToReal)
            {
                Store(to, k, Twiddle(z, k));
            }
            else if (Symmetry == Symmetry.None || 2 * k < Radix || (2 * k == Radix && !Twiddled))
            {
                Store(to, k, z);
            }
            else if (Twiddled)
            {
                Store(mirror, Radix - 1 - k, z.Conjugate);
            }
        }

        Pair Twiddle(Pair z, int k) => Twiddled && k > 0 ? small.Multiply(z, Factor(2 * k - 2), Factor(2 * k - 1)) : z;

        LocalBuilder Factor(int index) => code.Broadcast(table, TwiddleEntry + index);

        Pair Load(LocalBuilder[] at, int k) => new(new(code.Load(at[0], k * From)), new(code.Load(at[1], k * From)));

        void Store(LocalBuilder[] at, int k, Pair z)
        {
            code.Store(at[0], k * To, small.Emit(z.Re));
            code.Store(at[1], k * To, small.Emit(z.Im));
        }

        LocalBuilder[] Locate(int plane, int entry) =>
            [code.Displace(planes[plane], table, entry), code.Displace(planes[plane + 1], table, entry)];
    }
}
