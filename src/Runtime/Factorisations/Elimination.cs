using System.Numerics;

namespace Termwise.Runtime;

/// <summary>
/// Gaussian elimination with partial pivoting in one leaf of columns. The square on the diagonal stays in place, and
/// the rows below it are transposed, so that vectors run down the columns.
/// </summary>
internal sealed unsafe class Elimination(int order, int width)
{
    private const int Leaf = Update.Leaf;

    private readonly Mover mover = Mover.Of(width);
    private readonly int pitch = Row.Pitch(order);
    private readonly long[] places = [.. Enumerable.Range(0, order).Select(row => (long)row * Row.Pitch(order))];

    public long ScratchLength => Leaf * pitch;

    /// <summary>Swaps rows only within the leaf's own columns.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Run(in LuFactors factors, int first, double* columns)
    {
        var side = Math.Min(Leaf, order - first);
        var below = order - first - side;
        var square = factors.At(first, first);
        var rows = places.AsSpan(side, below);
        for (var column = 0; below > 0 && column < Leaf; column += width)
        {
            mover.Scatter(square + column, rows, columns + column * pitch, new(width, pitch, 1), 1);
        }

        for (var column = 0; below > 0 && column < Leaf; column++)
        {
            Vector<double>.Zero.Store(columns + column * pitch + below);
        }

        for (var step = 0; step < side; step++)
        {
            var pivot = Choose(square + step, step, side, columns + step * pitch, below);
            factors.Swaps[first + step] = first + pivot;
            var pivotRow = square + step * pitch;
            var other = pivot < side ? square + pivot * pitch : columns + pivot - side;
            for (var column = 0; column < side; column++, other += pivot < side ? 1 : pitch)
            {
                (pivotRow[column], *other) = (*other, pivotRow[column]);
            }

            EliminateInSquare(pivotRow, step, side);
            EliminateBelow(pivotRow, step, columns, below);
        }

        for (var column = 0; below > 0 && column < Leaf; column += width)
        {
            mover.Gather(columns + column * pitch, new(width, pitch, 1), square + column, rows, 1);
        }
    }

    /// <summary>The row of the first largest element of a column, from the diagonal down.</summary>
    [MethodImpl(AggressiveInlining)]
    private int Choose(double* inSquare, int step, int side, double* rest, int below)
    {
        var (best, size) = (step, Math.Abs(inSquare[step * pitch]));
        for (var row = step + 1; row < side; row++)
        {
            if (Math.Abs(inSquare[row * pitch]) > size)
            {
                (best, size) = (row, Math.Abs(inSquare[row * pitch]));
            }
        }

        var largest = below > 0 ? Row.Largest(rest, below) : 0;
        for (var row = 0; largest > size; row += Vector<double>.Count)
        {
            if (Vector.IndexOf(Vector.Abs(Vector.Load(rest + row)), largest) is >= 0 and var lane)
            {
                return side + row + lane;
            }
        }

        return best;
    }

    [MethodImpl(AggressiveInlining)]
    private void EliminateInSquare(double* pivotRow, int step, int side)
    {
        for (var row = pivotRow + pitch; row < pivotRow + (side - step) * pitch; row += pitch)
        {
            var multiplier = row[step] /= pivotRow[step];
            for (var column = step + 1; column < side; column++)
            {
                row[column] -= multiplier * pivotRow[column];
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void EliminateBelow(double* pivotRow, int step, double* columns, int below)
    {
        var (own, across) = ((nint)(columns + step * pitch), (long)pitch);
        for (var rows = (double*)own; rows < (double*)own + below; rows += Vector<double>.Count)
        {
            var multipliers = Vector.Load(rows) / pivotRow[step];
            multipliers.Store(rows);
            var target = rows + across;
            for (var weight = pivotRow + step + 1; weight < pivotRow + Leaf; weight++, target += across)
            {
                (Vector.Load(target) - multipliers * *weight).Store(target);
            }
        }
    }
}
