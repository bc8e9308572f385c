namespace Termwise.Runtime;

/// <summary>
/// Makes the lower Cholesky factor of a dense matrix's symmetric part, or NaN throughout if that is not positive
/// definite. It works on the transpose U, whose rows are consecutive. Each stage solves one more block of rows in the
/// panels of columns on its right, a task for each, and the first task goes on to factor its block on the diagonal.
/// </summary>
internal sealed unsafe class CholeskyPlan : StagedPlan<Arrays>
{
    private const int Panel = 48;

    private readonly int order, panels, pitch, width;
    private readonly Substitution substitution;
    private readonly Mover mover;
    private readonly long[] places;

    public CholeskyPlan(int order, int width)
    {
        (this.order, panels, pitch, this.width) = (order, (int)Lanes.Cover(order, Panel), Row.Pitch(order), width);
        substitution = new(order, new(1, pitch), pitch, width);
        mover = Mover.Of(width);
        places = [.. Enumerable.Range(0, order).Select(row => (long)row * pitch)];
        Stages = panels + 1;
        SharedLength = (long)order * pitch;
        ScratchLength = Singularity.ScratchLength(order);
        WorthSharing = panels > 4;
    }

    public override int Tasks(int stage) => Math.Max(1, panels - stage);

    public override void Run(int stage, int first, int end, Arrays operands, nint shared, nint scratch)
    {
        double* matrix = operands[0], upper = (double*)shared, lower = operands[1];
        for (var panel = stage + first; panel < stage + end; panel++)
        {
            if (stage == panels)
            {
                Finish(matrix, upper, lower, (double*)scratch);
                return;
            }

            var (start, stop) = (panel * Panel, Math.Min(order, (panel + 1) * Panel));
            var columns = (int)Lanes.RoundUp(stop - start, Update.Leaf);
            if (stage == 0)
            {
                Load(matrix, upper, start, stop, columns);
            }
            else
            {
                substitution.Forward(upper, false, upper + start, (stage - 1) * Panel, stage * Panel, columns);
            }

            if (panel == stage)
            {
                FactorDiagonal(upper, start, stop, start + columns);
                Store(upper, lower, start, stop);
            }
        }
    }

    /// <summary>The symmetric part of one panel, down to its block on the diagonal.</summary>
    private void Load(double* matrix, double* upper, int start, int stop, int columns)
    {
        var rows = places.AsSpan(0, stop);
        for (var column = start; column < start + columns; column += width)
        {
            var count = Math.Clamp(order - column, 0, width);
            mover.Gather(count > 0 ? matrix + column : null, new(count, 1, order), upper + column, rows, 0.5);
            mover.GatherAdding(matrix + (long)column * order, new(count, order, 1), upper + column, rows, 0.5);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void FactorDiagonal(double* upper, int start, int stop, int padded)
    {
        for (var leaf = start; leaf < stop; leaf += Update.Leaf)
        {
            var rows = Math.Min(Update.Leaf, stop - leaf);
            substitution.Update.Run(upper + leaf, upper + leaf, upper + places[leaf] + leaf, rows, leaf, padded - leaf);
            for (var row = leaf; row < leaf + rows; row++)
            {
                var diagonal = upper + places[row] + row;
                var square = *diagonal;
                for (var above = upper + places[leaf] + row; above < diagonal; above += pitch)
                {
                    square -= *above * *above;
                }

                // The row is solved in whole vectors, which spoils its element on the diagonal.
                var root = *diagonal = Math.Sqrt(square);
                substitution.SolveRow(upper, false, upper + leaf, row, leaf, row, padded - leaf);
                *diagonal = root;
            }
        }
    }

    /// <summary>A finished panel of U is a block of rows of the result.</summary>
    private void Store(double* upper, double* lower, int start, int stop)
    {
        for (var row = start; row < stop; row += width)
        {
            var lines = new Lines(Math.Min(width, stop - row), order, 1);
            mover.Scatter(upper + row, places.AsSpan(0, row + lines.Count), lower + (long)row * order, lines, 1);
        }

        for (var row = start; row < stop; row++)
        {
            new Span<double>(lower + (long)row * order + row + 1, order - row - 1).Clear();
        }
    }

    private void Finish(double* matrix, double* upper, double* lower, double* scratch)
    {
        bool isDefinite = true, isSuspicious = false;
        for (var i = 0; i < order; i++)
        {
            var root = upper[places[i] + i];
            isDefinite &= root > 0 && double.IsFinite(root);
            isSuspicious |= root * root < Singularity.Suspicious * matrix[(long)i * order + i];
        }

        if (!isDefinite
            || (isSuspicious && Singularity.IsWithinRounding(order, lower, order, false, upper, pitch, scratch)))
        {
            new Span<double>(lower, order * order).Fill(double.NaN);
        }
    }
}
