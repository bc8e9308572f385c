using FsCheck.Xunit;
using MathNet.Numerics.LinearAlgebra;

namespace Termwise.Solvers.Tests;

public sealed class ColouredMatrixTests
{
    [Property(Replay = "(1,3)", EndSize = 100_000, QuietOnSuccess = true)]
    public bool Every_entry_is_recovered(int seed, bool isSymmetric)
    {
        var random = new Random(seed);
        var columns = random.Next(1, 25);
        var densities = Enumerable.Range(0, isSymmetric ? columns : random.Next(1, 25))
            .Select(_ => random.Next(6) == 0 ? 0.9 : 0.08)
            .ToArray();
        var matrix = Matrix<double>.Build.Dense(
            densities.Length, columns, (i, _) => random.NextDouble() < densities[i] ? random.Next(1, 99) : 0);
        matrix = isSymmetric ? matrix + matrix.Transpose() : matrix;
        var coloured =
            new ColouredMatrix(Pattern(matrix.RowCount, columns, (i, j) => matrix[i, j] != 0), columns, isSymmetric);
        var entries = new double[coloured.Rows.Length];
        coloured.Fill(Times(matrix), Times(matrix.Transpose()), entries);

        var recovered =
            Matrix<double>.Build.DenseOfIndexed(matrix.RowCount, columns, coloured.Rows.Zip(coloured.Columns, entries));
        return recovered.Equals(isSymmetric ? matrix.LowerTriangle() : matrix);
    }

    [Fact]
    public void Bands_and_arrows_take_a_few_products_at_any_size()
    {
        Assert.Equal(3, new ColouredMatrix(Pattern(500, 500, (i, j) => Math.Abs(i - j) <= 1), 500).Products);
        Assert.Equal(
            3, new ColouredMatrix(Pattern(500, 500, (i, j) => i == j || i * j == 0), 500, isSymmetric: true).Products);
        Assert.Equal(2, new ColouredMatrix(Pattern(2, 500, (_, _) => true), 500).Products);
    }

    private static int[][] Pattern(int rows, int columns, Func<int, int, bool> holds) =>
        [.. Enumerable.Range(0, rows).Select(i => Enumerable.Range(0, columns).Where(j => holds(i, j)).ToArray())];

    private static Product Times(Matrix<double> matrix) =>
        (vector, result) => (matrix * Vector<double>.Build.Dense(vector.ToArray())).AsArray().CopyTo(result);
}
