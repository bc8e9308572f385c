namespace Termwise.Runtime;

/// <summary>
/// A transform of one line in each lane of a vector. Its inputs lie <paramref name="From"/> doubles apart and its
/// outputs <paramref name="To"/>, or else are <see cref="Strip.Resident"/>.
/// </summary>
internal sealed record StripShape(int Width, int Length, Symmetry Symmetry, bool Inverse, long From, long To)
{
    /// <summary>The consecutive vectors in each element. Only a smooth length may have several.</summary>
    public int Vectors { get; init; } = 1;

    /// <summary>Whether the complex source and target are strided, and never the same.</summary>
    public bool Apart { get; init; }

    public int Half => Length / 2 + 1;

    public int InputCount => Symmetry == Symmetry.HalfToReal ? Half : Length;

    public int OutputCount => Symmetry == Symmetry.RealToHalf ? Half : Length;
}

/// <summary>The one-dimensional transform of a strip of lines, from which all others are made.</summary>
internal abstract unsafe class Strip(StripShape shape)
{
    /// <summary>
    /// In place of a stride: the values are in the scratch, at <see cref="Inputs"/> or <see cref="Outputs"/>.
    /// </summary>
    public const long Resident = 0;

    /// <summary>
    /// Ahead of the first resident value, so that a vector may be read from part of the way before it.
    /// </summary>
    protected const int Margin = Lanes.Line;

    public StripShape Shape { get; } = shape;

    /// <summary>The offset of each input from the source.</summary>
    public long[] Inputs { get; protected init; } = [];

    /// <summary>The offset of each output from the target.</summary>
    public long[] Outputs { get; protected init; } = [];

    public long ScratchLength { get; protected init; }

    public static Strip Of(StripShape shape) =>
        Radices.IsSmooth(shape.Length) ? new MixedRadixStrip(shape) : new ChirpStrip(shape);

    /// <summary>The source or target of resident values.</summary>
    public Planes Home(double* scratch) => new(scratch, scratch + Shape.Width * Shape.Vectors);

    public abstract void Run(Planes source, Planes target, double* scratch);

    protected static long[] Tabulate(int count, Func<int, long> entry)
    {
        var table = new long[count];
        for (var i = 0; i < count; i++)
        {
            table[i] = entry(i);
        }

        return table;
    }
}
