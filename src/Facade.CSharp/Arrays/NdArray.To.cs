using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Termwise.Data;

namespace Termwise;

public sealed partial class NdArray
{
    /// <summary>The one element of a real array.</summary>
    /// <exception cref="TermwiseException">The array is complex, or has more elements.</exception>
    public double ToScalar() => Count == 1 ? RealPlane()[0] : throw IsNot("a scalar");

    /// <summary>A copy of the elements of a real array, in row-major order.</summary>
    /// <exception cref="TermwiseException">The array is complex.</exception>
    public double[] ToArray() => [.. RealPlane()];

    /// <summary>A copy of the elements, in row-major order.</summary>
    public Complex[] ToComplexArray() => [.. Enumerable.Range(0, Count).Select(ElementAt)];

    /// <summary>A copy of a real matrix.</summary>
    /// <exception cref="TermwiseException">The array is complex, or is not a matrix.</exception>
    public double[,] ToArray2D() => ToArray2D(RealPlane());

    /// <summary>A copy of a matrix.</summary>
    /// <exception cref="TermwiseException">The array is not a matrix.</exception>
    public Complex[,] ToComplexArray2D() => ToArray2D(ToComplexArray());

    /// <summary>A copy of a real vector, for Math.NET.</summary>
    /// <exception cref="TermwiseException">The array is complex, or is not a vector.</exception>
    public MathNet.Numerics.LinearAlgebra.Vector<double> ToVector() =>
        Lengths.Length == 1 ? CreateVector.Dense(ToArray()) : throw IsNot("a vector");

    /// <summary>A copy of a vector, for Math.NET.</summary>
    /// <exception cref="TermwiseException">The array is not a vector.</exception>
    public MathNet.Numerics.LinearAlgebra.Vector<Complex> ToComplexVector() =>
        Lengths.Length == 1 ? CreateVector.Dense(ToComplexArray()) : throw IsNot("a vector");

    /// <summary>A copy of a real matrix, for Math.NET.</summary>
    /// <exception cref="TermwiseException">The array is complex, or is not a matrix.</exception>
    public Matrix<double> ToMatrix() => CreateMatrix.DenseOfArray(ToArray2D());

    /// <summary>A copy of a matrix, for Math.NET.</summary>
    /// <exception cref="TermwiseException">The array is not a matrix.</exception>
    public Matrix<Complex> ToComplexMatrix() => CreateMatrix.DenseOfArray(ToComplexArray2D());

    private T[,] ToArray2D<T>(T[] elements)
    {
        var matrix = Lengths is [var rows, var columns] ? new T[rows, columns] : throw IsNot("a matrix");
        elements.CopyTo(Elements<T>(matrix));
        return matrix;
    }

    private TermwiseException IsNot(string wanted) => new($"the array is {Shapes.Describe(Lengths)}, not {wanted}");
}
