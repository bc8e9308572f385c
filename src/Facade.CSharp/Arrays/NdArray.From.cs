using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using Termwise.Data;

namespace Termwise;

public sealed partial class NdArray
{
    /// <summary>A real scalar, which fills any shape that it is given to.</summary>
    /// <param name="value">The number.</param>
    public static implicit operator NdArray(double value) => From([value]).Reshape();

    /// <summary>A real vector.</summary>
    /// <param name="values">The elements, which are copied.</param>
    public static implicit operator NdArray(double[] values) => From(Elements<double>(values), LengthsOf(values));

    /// <summary>A real matrix.</summary>
    /// <param name="values">The elements, which are copied.</param>
    public static implicit operator NdArray(double[,] values) => From(Elements<double>(values), LengthsOf(values));

    /// <summary>A real array of three axes.</summary>
    /// <param name="values">The elements, which are copied.</param>
    public static implicit operator NdArray(double[,,] values) => From(Elements<double>(values), LengthsOf(values));

    /// <summary>A real array of four axes.</summary>
    /// <param name="values">The elements, which are copied.</param>
    public static implicit operator NdArray(double[,,,] values) => From(Elements<double>(values), LengthsOf(values));

    /// <summary>A real vector, which also serves in row-major order for a symbol of as many elements.</summary>
    /// <param name="values">The elements, which are copied.</param>
    public static implicit operator NdArray(ReadOnlySpan<double> values) => new(From(values).Data) { IsFlat = true };

    /// <summary>A real vector, which also serves in row-major order for a symbol of as many elements.</summary>
    /// <param name="values">The elements, which are copied.</param>
    public static implicit operator NdArray(Span<double> values) => (ReadOnlySpan<double>)values;

    /// <summary>A real vector.</summary>
    /// <param name="vector">The elements, which are copied.</param>
    public static implicit operator NdArray(MathNet.Numerics.LinearAlgebra.Vector<double> vector) =>
        (vector ?? throw new ArgumentNullException(nameof(vector))).ToArray();

    /// <summary>A real matrix.</summary>
    /// <param name="matrix">The elements, which are copied.</param>
    public static implicit operator NdArray(Matrix<double> matrix) =>
        (matrix ?? throw new ArgumentNullException(nameof(matrix))).Storage.IsDense
            ? matrix.ToArray()
            : FromSparse(matrix, value => value);

    /// <summary>A complex scalar, which fills any shape that it is given to.</summary>
    /// <param name="value">The number.</param>
    public static implicit operator NdArray(Complex value) => From([value]).Reshape();

    /// <summary>A complex vector.</summary>
    /// <param name="values">The elements, which are copied.</param>
    public static implicit operator NdArray(Complex[] values) => From(Elements<Complex>(values), LengthsOf(values));

    /// <summary>A complex matrix.</summary>
    /// <param name="values">The elements, which are copied.</param>
    public static implicit operator NdArray(Complex[,] values) => From(Elements<Complex>(values), LengthsOf(values));

    /// <summary>A complex array of three axes.</summary>
    /// <param name="values">The elements, which are copied.</param>
    public static implicit operator NdArray(Complex[,,] values) => From(Elements<Complex>(values), LengthsOf(values));

    /// <summary>A complex array of four axes.</summary>
    /// <param name="values">The elements, which are copied.</param>
    public static implicit operator NdArray(Complex[,,,] values) => From(Elements<Complex>(values), LengthsOf(values));

    /// <summary>A complex vector, which also serves in row-major order for a symbol of as many elements.</summary>
    /// <param name="values">The elements, which are copied.</param>
    public static implicit operator NdArray(ReadOnlySpan<Complex> values) => new(From(values).Data) { IsFlat = true };

    /// <summary>A complex vector, which also serves in row-major order for a symbol of as many elements.</summary>
    /// <param name="values">The elements, which are copied.</param>
    public static implicit operator NdArray(Span<Complex> values) => (ReadOnlySpan<Complex>)values;

    /// <summary>A complex vector.</summary>
    /// <param name="vector">The elements, which are copied.</param>
    public static implicit operator NdArray(MathNet.Numerics.LinearAlgebra.Vector<Complex> vector) =>
        (vector ?? throw new ArgumentNullException(nameof(vector))).ToArray();

    /// <summary>A complex matrix.</summary>
    /// <param name="matrix">The elements, which are copied.</param>
    public static implicit operator NdArray(Matrix<Complex> matrix) =>
        (matrix ?? throw new ArgumentNullException(nameof(matrix))).Storage.IsDense
            ? matrix.ToArray()
            : FromSparse(matrix, value => value);

    /// <summary>A real array.</summary>
    /// <param name="values">The elements in row-major order, which are copied.</param>
    /// <param name="shape">The lengths of the axes. With none, the array is a vector.</param>
    /// <exception cref="TermwiseException">The values do not fill the shape, or there are none.</exception>
    public static NdArray From(ReadOnlySpan<double> values, params ReadOnlySpan<int> shape) =>
        new(ShapeOf(values.Length, shape), values.ToArray(), []);

    /// <summary>A complex array.</summary>
    /// <inheritdoc cref="From(ReadOnlySpan{double}, ReadOnlySpan{int})"/>
    public static NdArray From(ReadOnlySpan<Complex> values, params ReadOnlySpan<int> shape)
    {
        var data = DenseArray.Allocate(ShapeOf(values.Length, shape), isComplex: true);
        for (var offset = 0; offset < values.Length; offset++)
        {
            (data.Re[offset], data.Im[offset]) = (values[offset].Real, values[offset].Imaginary);
        }

        return new(data);
    }

    /// <summary>A complex array, from its parts.</summary>
    /// <param name="real">The real parts in row-major order, which are copied.</param>
    /// <param name="imaginary">As many imaginary parts.</param>
    /// <param name="shape">The lengths of the axes. With none, the array is a vector.</param>
    /// <exception cref="TermwiseException">The parts do not each fill the shape.</exception>
    public static NdArray FromPlanes(
        ReadOnlySpan<double> real, ReadOnlySpan<double> imaginary, params ReadOnlySpan<int> shape) =>
        real.Length == imaginary.Length
            ? new(ShapeOf(real.Length, shape), real.ToArray(), imaginary.ToArray())
            : throw new TermwiseException($"there are {real.Length} real parts and {imaginary.Length} imaginary ones");

    private static int[] ShapeOf(int count, ReadOnlySpan<int> shape) => Admit(shape.IsEmpty ? [count] : shape, count);

    /// <summary>A C# array of any rank is one row-major block.</summary>
    private static Span<T> Elements<T>(Array values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return MemoryMarshal.CreateSpan(
            ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(values)), values.Length);
    }

    private static int[] LengthsOf(Array values) => [.. Enumerable.Range(0, values.Rank).Select(values.GetLength)];
}
