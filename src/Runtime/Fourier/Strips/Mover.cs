namespace Termwise.Runtime;

/// <summary>
/// The lines of an array that fill <paramref name="Count"/> lanes of a strip, from <paramref name="FirstLane"/> on.
/// They lie <paramref name="Step"/> doubles apart, and the elements of each <paramref name="ElementStep"/>.
/// </summary>
internal readonly record struct Lines(int Count, long Step, long ElementStep, int FirstLane = 0);

/// <summary>
/// Moves values between arrays and strips, whose elements lie at the offsets that a table of places gives.
/// </summary>
internal abstract unsafe class Mover
{
    public static Mover Of(int width) => width switch
    {
        8 => new VectorMover<Lanes512, Vector512<double>>(),
        4 => new VectorMover<Lanes256, Vector256<double>>(),
        2 => new VectorMover<Lanes128, Vector128<double>>(),
        _ => throw new ArgumentOutOfRangeException(nameof(width), width, "A strip has 2, 4 or 8 lanes."),
    };

    /// <summary>
    /// Fills one plane of a strip. Its other lanes, and all of them if the array is null, become zero.
    /// </summary>
    public abstract void Gather(double* array, Lines lines, double* strip, ReadOnlySpan<long> places, double scale);

    public abstract void GatherAdding(
        double* array, Lines lines, double* strip, ReadOnlySpan<long> places, double scale);

    /// <summary>Writes one plane of a strip, unless the array is null.</summary>
    public abstract void Scatter(double* strip, ReadOnlySpan<long> places, double* array, Lines lines, double scale);

    /// <summary>Transposes each square of a strip to or from its own block. The places fill whole squares.</summary>
    public abstract void Exchange(Planes strip, ReadOnlySpan<long> places, Planes blocks, long pitch, bool toBlocks);

    /// <summary>Multiplies each element of a strip by its own factor, which is a pair of doubles.</summary>
    public abstract void Multiply(Planes source, long[] from, Planes target, long[] to, double[] factors);

    /// <summary>Multiplies each element by a pair of vectors and by a pair of doubles.</summary>
    public abstract void Twiddle(Planes strip, long[] places, double* laneFactors, double* factors);

    /// <summary>Multiplies consecutive values. An absent plane is read as zero, and is not written.</summary>
    public abstract void Multiply(Planes source, Planes factors, Planes target, long count, double scale);
}
