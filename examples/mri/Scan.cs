namespace Termwise.Examples;

/// <summary>What a scanner gives: part of k-space, where it was sampled, and bounds from the head's outline.</summary>
internal sealed record Scan(NdArray KSpace, NdArray Mask, NdArray Lower, NdArray Upper, NdArray? Truth = null)
{
    public const int Size = 128;

    /// <summary>The plain inverse transform, with zeros for the missing samples.</summary>
    public NdArray ZeroFilled => (Expr.Constant(Mask) * Expr.Constant(KSpace)).Ift().Abs().Evaluate();

    public static Scan Read(string folder)
    {
        NdArray Load(string reference) => NdArray.Load(Path.Combine(folder, reference), [Size, Size]);
        var kspace = NdArray.FromPlanes(Load("kspace.h5:/re").Real, Load("kspace.h5:/im").Real, Size, Size);
        return new(kspace, Load("mask.h5:/mask"), Load("bound.h5:/lb"), Load("bound.h5:/ub"));
    }

    /// <summary>A noisy scan of a phantom: the lowest frequencies, and half of the others at random.</summary>
    public static Scan Simulate()
    {
        var random = new Random(1);
        int[] shape = [Size, Size];
        var truth = 255 * Expr.Constant(Synthetic.Head(Size));
        var mask = Synthetic.Fill(shape, at => at.All(k => k is < 4 or > Size - 4) || random.Next(2) == 0 ? 1 : 0);
        var kspace = Expr.Constant(mask) * (truth.Ft() + random.Noise(shape, deviation: 8 * Size));
        var upper = Synthetic.Fill(shape, at =>
            double.Hypot(Synthetic.Centred(at[1], Size) / 0.71, Synthetic.Centred(at[0], Size) / 0.94) < 1 ? 255 : 2);
        return new(kspace.Evaluate(), mask, 0, upper, truth.Evaluate());
    }
}
