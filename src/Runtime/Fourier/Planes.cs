namespace Termwise.Runtime;

/// <summary>The real and the imaginary parts of complex values. An absent imaginary plane is null.</summary>
internal readonly unsafe struct Planes(double* re, double* im)
{
    public readonly double* Re = re, Im = im;

    public Planes(nint re, nint im)
        : this((double*)re, (double*)im)
    {
    }

    /// <summary>Swapping the planes before and after a transform or a product conjugates its factors.</summary>
    public Planes Swapped => new(Im, Re);

    [MethodImpl(AggressiveInlining)]
    public static Planes operator +(Planes planes, long offset) =>
        new(planes.Re + offset, planes.Im is null ? null : planes.Im + offset);

    public static Planes Source(Operands operands) => new(operands.First, operands.Second);

    public static Planes Result(Operands operands) => new(operands.Result, operands.ResultImaginary);

    public static void Clear(double* start, long count) =>
        System.Runtime.InteropServices.NativeMemory.Clear(start, (nuint)count * sizeof(double));

    public void Clear(long count)
    {
        Clear(Re, count);
        Clear(Im, count);
    }
}
