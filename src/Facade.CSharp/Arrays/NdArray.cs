using System.Globalization;
using System.Numerics;
using Termwise.Core;
using Termwise.Data;

namespace Termwise;

/// <summary>
/// A dense, row-major array of real or complex doubles, with up to 8 axes: a model's data, or a result. It is
/// immutable, and safe to share between threads.
/// </summary>
/// <remarks>
/// Numbers, C# arrays, spans, and Math.NET vectors and matrices convert to it implicitly. A sparse
/// matrix is held as its entries until its elements are asked for.
/// </remarks>
public sealed partial class NdArray
{
    private DenseArray? data;

    internal NdArray(DenseArray data) => this.data = data;

    /// <summary>Takes the planes without a copy. A real array has an empty <paramref name="im"/>.</summary>
    internal NdArray(int[] shape, double[] re, double[] im)
        : this(new DenseArray(shape, re, im))
    {
    }

    /// <summary>The lengths of the axes, outermost first. A scalar has none.</summary>
    public IReadOnlyList<int> Shape => Lengths.AsReadOnly();

    /// <summary>The number of elements.</summary>
    public int Count => Data.Count;

    /// <summary>Whether the elements are complex.</summary>
    public bool IsComplex => (entries?.Values ?? Data).IsComplex;

    /// <summary>The real parts, in row-major order.</summary>
    public ReadOnlySpan<double> Real => Re;

    /// <summary>The imaginary parts, in row-major order. Empty for a real array.</summary>
    public ReadOnlySpan<double> Imaginary => Im;

    internal DenseArray Data => data ??= Checked(entries!.ToDense);

    internal int[] Lengths => entries?.Shape ?? Data.Shape;

    internal double[] Re => Data.Re;

    internal double[] Im => Data.Im;

    /// <summary>A span has no shape of its own, so it takes that of the symbol it is given to.</summary>
    private bool IsFlat { get; init; }

    /// <summary>An element of a real array.</summary>
    /// <param name="index">One subscript an axis.</param>
    /// <exception cref="TermwiseException">The array is complex.</exception>
    /// <exception cref="ArgumentOutOfRangeException">There is no such element.</exception>
    public double this[params ReadOnlySpan<int> index] => RealPlane()[Offset(index)];

    /// <summary>An element of a real or complex array.</summary>
    /// <param name="index">One subscript an axis.</param>
    /// <exception cref="ArgumentOutOfRangeException">There is no such element.</exception>
    public Complex ComplexAt(params ReadOnlySpan<int> index) => ElementAt(Offset(index));

    /// <summary>The same elements, in the same order, in another shape.</summary>
    /// <param name="shape">The new lengths, whose product is <see cref="Count"/>.</param>
    /// <exception cref="TermwiseException">The shape holds another number of elements.</exception>
    public NdArray Reshape(params ReadOnlySpan<int> shape) => new(Data with { Shape = Admit(shape, Count) });

    /// <summary>The modulus of each element.</summary>
    public NdArray Abs() => new(Data.Modulus());

    /// <summary>The element type and the shape, as a model declares them, and the first elements.</summary>
    public override string ToString()
    {
        const int Shown = 8;
        var type = (IsComplex ? "complex" : "real") + Shapes.Describe(Lengths);
        if (entries is not null)
        {
            return $"sparse {type} with {entries.Rows.Length} entries";
        }

        var values = Enumerable.Range(0, Math.Min(Count, Shown)).Select(offset => IsComplex
            ? string.Create(
                CultureInfo.InvariantCulture, $"{Re[offset]} {(Im[offset] < 0 ? '-' : '+')} {Math.Abs(Im[offset])}i")
            : Re[offset].ToString(CultureInfo.InvariantCulture));
        var text = string.Join(", ", values) + (Count > Shown ? ", …" : "");
        return Lengths.Length == 0 ? text : $"{type} {{{text}}}";
    }

    internal static NdArray FromTensor(Tensor tensor) => new([.. tensor.Shape], tensor.Re, tensor.Im);

    internal Tensor ToTensor() => new(Lengths.ToFSharpList(), Re, Im);

    /// <summary>
    /// This array as the value of a symbol, which <paramref name="what"/> names. A scalar stays one.
    /// </summary>
    internal NdArray Conform(int[] shape, bool complex, string what)
    {
        var given = IsFlat && Count == Shapes.Count(shape) ? Data with { Shape = shape } : Data;
        return new(Checked(() => given.Conform(Lengths is [] ? [] : shape, complex), what)) { Origin = Origin };
    }

    /// <summary>Runs a check of data that is in no file, whose complaint begins with what the data is for.</summary>
    internal static T Checked<T>(Func<T> check, string? what = null)
    {
        try
        {
            return check();
        }
        catch (InvalidDataException error)
        {
            throw new TermwiseException(what is null ? error.Message : $"{what}: {error.Message}", error);
        }
    }

    private static int[] Admit(ReadOnlySpan<int> shape, int count)
    {
        var claimed = Array.ConvertAll(shape.ToArray(), length => (long)length);
        var lengths = Checked(() => Shapes.Admit(claimed));
        return Shapes.Count(lengths) == count
            ? lengths
            : throw new TermwiseException($"{count} elements do not fill {Shapes.Describe(lengths)}");
    }

    private Complex ElementAt(int offset) => new(Re[offset], IsComplex ? Im[offset] : 0);

    private double[] RealPlane() =>
        IsComplex ? throw new TermwiseException("the array is complex, and its imaginary parts would be lost") : Re;

    private int Offset(ReadOnlySpan<int> index)
    {
        var (offset, isInside) = (0, index.Length == Lengths.Length);
        for (var axis = 0; isInside && axis < index.Length; axis++)
        {
            isInside = (uint)index[axis] < (uint)Lengths[axis];
            offset = offset * Lengths[axis] + index[axis];
        }

        return isInside
            ? offset
            : throw new ArgumentOutOfRangeException(
                nameof(index), $"{Shapes.Describe(Lengths)} has no element [{string.Join(", ", index.ToArray())}]");
    }
}
