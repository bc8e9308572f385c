using System.Numerics;

namespace Termwise.Runtime;

/// <summary>
/// The running sums down the rows of each of some matrices. They are added strictly in order, so vectors run across
/// the columns. A task is a strip of one matrix.
/// </summary>
internal sealed unsafe class RunningSum : StagedPlan<Arrays>
{
    /// <summary>The columns of a strip, of which the last row stays in the nearest cache.</summary>
    private const int Strip = 512;

    private const int ElementsWorthSharing = 1 << 17;

    private readonly int matrices, rows, columns, strips;

    public RunningSum(int matrices, int rows, int columns)
    {
        (this.matrices, this.rows, this.columns) = (matrices, rows, columns);
        strips = (int)Lanes.Cover(columns, Strip);
        WorthSharing = matrices * strips > 1 && (long)matrices * rows * columns >= ElementsWorthSharing;
    }

    public override int Tasks(int stage) => matrices * strips;

    [MethodImpl(AggressiveOptimization)]
    public override void Run(int stage, int first, int end, Arrays operands, nint shared, nint scratch)
    {
        for (var task = first; task < end; task++)
        {
            var (matrix, strip) = Math.DivRem(task, strips);
            var start = (long)matrix * rows * columns + strip * Strip;
            if (columns == 1)
            {
                AddColumn(operands[0] + start, operands[1] + start);
            }
            else
            {
                AddStrip(operands[0] + start, operands[1] + start, Math.Min(Strip, columns - strip * Strip));
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void AddColumn(double* terms, double* sums)
    {
        var total = sums[0] = terms[0];
        for (var row = 1; row < rows; row++)
        {
            sums[row] = total += terms[row];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void AddStrip(double* terms, double* sums, int width)
    {
        new Span<double>(terms, width).CopyTo(new(sums, width));
        for (var row = 1; row < rows; row++)
        {
            var above = sums;
            terms += columns;
            sums += columns;
            var i = 0;
            for (; i + Vector<double>.Count <= width; i += Vector<double>.Count)
            {
                (Vector.Load(above + i) + Vector.Load(terms + i)).Store(sums + i);
            }

            for (; i < width; i++)
            {
                sums[i] = above[i] + terms[i];
            }
        }
    }
}
