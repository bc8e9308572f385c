using System.Numerics;

namespace Termwise.Runtime;

/// <summary>
/// Solves with a triangle of a matrix, in place. The right sides lie side by side in rows of whole vectors,
/// <paramref name="pitch"/> apart. A leaf of rows at a time loses its product with all that is already solved.
/// </summary>
internal sealed unsafe class Substitution(int order, Strides strides, long pitch, int width)
{
    public Update Update { get; } = new(order, strides, pitch, width);

    /// <summary>With the lower triangle, for the rows from those that are solved to the end.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Forward(double* triangle, bool hasUnitDiagonal, double* sides, int solved, int end, int columns)
    {
        for (var leaf = solved; leaf < end; leaf += Update.Leaf)
        {
            var stop = Math.Min(end, leaf + Update.Leaf);
            Update.Run(triangle + leaf * strides.Row, sides, sides + leaf * pitch, stop - leaf, leaf, columns);
            for (var row = leaf; row < stop; row++)
            {
                SolveRow(triangle, hasUnitDiagonal, sides, row, leaf, row, columns);
            }
        }
    }

    /// <summary>With the upper triangle, for all rows.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Backward(double* triangle, bool hasUnitDiagonal, double* sides, int columns)
    {
        for (var leaf = (order - 1) / Update.Leaf * Update.Leaf; leaf >= 0; leaf -= Update.Leaf)
        {
            var stop = Math.Min(order, leaf + Update.Leaf);
            var beside = triangle + leaf * strides.Row + stop * strides.Column;
            Update.Run(beside, sides + stop * pitch, sides + leaf * pitch, stop - leaf, order - stop, columns);
            for (var row = stop - 1; row >= leaf; row--)
            {
                SolveRow(triangle, hasUnitDiagonal, sides, row, row + 1, stop, columns);
            }
        }
    }

    /// <summary>Solves a row that has lost all but its multiples of the rows from first to end.</summary>
    [MethodImpl(AggressiveInlining)]
    public void SolveRow(
        double* triangle, bool hasUnitDiagonal, double* sides, int row, int first, int end, int columns)
    {
        var (down, across) = (pitch, strides.Column);
        var weights = triangle + row * strides.Row;
        var diagonal = Vector.Create(weights[row * across]);
        for (var side = sides; side < sides + columns; side += Vector<double>.Count)
        {
            var rest = Vector.Load(side + row * down);
            for (long other = first; other < end; other++)
            {
                rest -= Vector.Load(side + other * down) * weights[other * across];
            }

            (hasUnitDiagonal ? rest : rest / diagonal).Store(side + row * down);
        }
    }
}
