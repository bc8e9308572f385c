namespace Termwise.Runtime;

/// <summary>
/// Makes the <see cref="LuFactors"/> of a dense square matrix. Each stage applies one factored panel of columns to the
/// panels on its right, a task for each, and the first task goes on to factor its own.
/// </summary>
internal sealed unsafe class LuPlan : StagedPlan<Arrays>
{
    private const int Panel = 48;

    private readonly int order, panels;
    private readonly Substitution substitution;
    private readonly Elimination elimination;

    public LuPlan(int order, int width)
    {
        (this.order, panels) = (order, (int)Lanes.Cover(order, Panel));
        substitution = new(order, new(Row.Pitch(order), 1), Row.Pitch(order), width);
        elimination = new(order, width);
        Stages = panels + 1;
        SharedLength = Row.Pitch(order);
        ScratchLength = Math.Max(elimination.ScratchLength, Singularity.ScratchLength(order));
        WorthSharing = panels > 4;
    }

    public override int Tasks(int stage) => stage == 0 || stage == panels ? 1 : panels - stage;

    public override void Run(int stage, int first, int end, Arrays operands, nint shared, nint scratch)
    {
        var factors = new LuFactors(operands[1], order);
        for (var panel = stage + first; panel < stage + end; panel++)
        {
            if (stage == panels)
            {
                Finish(factors, (double*)shared, (double*)scratch);
                return;
            }

            var (start, stop) = (panel * Panel, Math.Min(order, (panel + 1) * Panel));
            if (stage == 0)
            {
                RowScales.Choose(operands[0], order, factors.Scales, (double*)scratch);
                Load(operands[0], factors, (double*)shared);
            }
            else
            {
                Apply(factors, (stage - 1) * Panel, stage * Panel, start, stop);
            }

            if (panel == stage)
            {
                Factor(factors, start, stop, (double*)scratch);
            }
        }
    }

    /// <summary>Copies the scaled rows, and finds the greatest magnitude in each column.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Load(double* matrix, in LuFactors factors, double* sizes)
    {
        var padded = (int)Lanes.RoundUp(order, Update.Leaf);
        new Span<double>(sizes, padded).Clear();
        for (var row = 0; row < order; row++)
        {
            var target = factors.At(row, 0);
            new Span<double>(target + padded - Update.Leaf, Update.Leaf).Clear();
            Row.Scale(matrix + (long)row * order, factors.Scales[row], target, order);
            Row.KeepLargest(target, sizes, padded);
        }
    }

    /// <summary>Factors some columns by halves, so that most of the work within a panel is in tiles too.</summary>
    private void Factor(in LuFactors factors, int first, int end, double* scratch)
    {
        if (end - first <= Update.Leaf)
        {
            elimination.Run(factors, first, scratch);
            return;
        }

        var middle = first + (int)Lanes.RoundUp((end - first) / 2, Update.Leaf);
        Factor(factors, first, middle, scratch);
        Apply(factors, first, middle, middle, end);
        Factor(factors, middle, end, scratch);
        factors.Swap(middle, end, factors.At(0, first), factors.Pitch, middle - first);
    }

    /// <summary>Repeats the elimination of the columns from first to end in those from start to stop.</summary>
    private void Apply(in LuFactors factors, int first, int end, int start, int stop)
    {
        var (depth, columns) = (end - first, (int)Lanes.RoundUp(stop - start, Update.Leaf));
        var top = factors.At(first, start);
        factors.Swap(first, end, factors.At(0, start), factors.Pitch, columns);
        substitution.Forward(factors.At(first, first), hasUnitDiagonal: true, top, 0, depth, columns);
        substitution.Update.Run(factors.At(end, first), top, factors.At(end, start), order - end, depth, columns);
    }

    private void Finish(in LuFactors factors, double* sizes, double* scratch)
    {
        for (var start = Panel; start < order; start += Panel)
        {
            factors.Swap(start, Math.Min(order, start + Panel), factors.Matrix, factors.Pitch, start);
        }

        if (IsSingular(factors, sizes, scratch))
        {
            factors.LogDeterminant = double.NaN;
            new Span<double>(factors.Scales, order).Fill(double.NaN);
        }
        else
        {
            factors.LogDeterminant = LogDeterminant(factors);
        }
    }

    /// <summary>Whatever is not finite in the matrix has by now reached a pivot.</summary>
    [MethodImpl(AggressiveOptimization)]
    private bool IsSingular(in LuFactors factors, double* sizes, double* scratch)
    {
        var isSuspicious = false;
        for (var i = 0; i < order; i++)
        {
            var pivot = Math.Abs(*factors.At(i, i));
            if (pivot == 0 || !double.IsFinite(pivot))
            {
                return true;
            }

            isSuspicious |= pivot < Singularity.Suspicious * sizes[i];
        }

        return isSuspicious && Singularity.IsWithinRounding(
            order, factors.Matrix, factors.Pitch, hasUnitDiagonal: true, factors.Matrix, factors.Pitch, scratch);
    }

    /// <summary>The product of the pivots is kept near 1, and its powers of two are counted apart.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double LogDeterminant(in LuFactors factors)
    {
        var (product, twos) = (1.0, 0L);
        for (var i = 0; i < order; i++)
        {
            var pivot = Math.Abs(*factors.At(i, i));
            var exponent = Math.ILogB(pivot);
            product *= Math.ScaleB(pivot, -exponent);
            twos += exponent - RowScales.Exponent(factors.Scales[i]);
            if (product > 1.5)
            {
                (product, twos) = (product / 2, twos + 1);
            }
        }

        return Math.Log(product) + twos * Math.Log(2);
    }
}
