namespace Termwise.Runtime;

/// <summary>
/// Takes each item of a batch through all the steps before the next, so that one item's blocks are all the workspace.
/// A step of an item is a stage, unless the items are many and small, and each is a task.
/// </summary>
internal sealed class GridPlan : StagedPlan
{
    private const int CachedCount = 1 << 17;

    private readonly Grid grid;
    private readonly GridStep[] steps;
    private readonly bool itemsAreTasks;

    public GridPlan(FourierShape shape, Grid grid)
    {
        this.grid = grid;

        // Real values must meet the rows, so a real result takes the steps in the opposite order.
        var last = grid.Sizes.Length - 1;
        var rowsFirst = shape.Symmetry != Symmetry.HalfToReal;
        var (space, spectrum) = rowsFirst ? (shape.Nonzero, shape.Kept) : (shape.Kept, shape.Nonzero);
        steps = new GridStep[last + 1];
        for (var order = 0; order <= last; order++)
        {
            GridStep step = order == 0 ? grid.RowStep(rowsFirst, shape.Inverse)
                : order == last ? new SpectrumStep(grid, !rowsFirst, shape.Inverse, shape.Scale)
                : new ColumnStep(grid, order - 1, shape.Inverse);
            steps[rowsFirst ? order : last - order] = step.Within(Needed(order, space, spectrum));
            ScratchLength = Math.Max(ScratchLength, step.ScratchLength);
        }

        itemsAreTasks = grid.Items > 1 && grid.Count <= (grid.Items >= 8 ? CachedCount : Fourier.SharedCount);
        ScratchLength += itemsAreTasks ? grid.Length : 0;
        SharedLength = itemsAreTasks ? 0 : grid.Length;
        Stages = itemsAreTasks ? 1 : checked(grid.Items * steps.Length);
        WorthSharing = itemsAreTasks ? shape.Count >= Fourier.SharedCount : grid.Count >= SharedItem(grid);
    }

    public override int Tasks(int stage) => itemsAreTasks ? grid.Items : steps[stage % steps.Length].Tasks;

    public override void Run(int stage, int first, int end, Operands operands, nint shared, nint scratch)
    {
        if (!itemsAreTasks)
        {
            steps[stage % steps.Length].Run(first, end, SiteOf(stage / steps.Length, operands, shared, scratch));
            return;
        }

        for (var item = first; item < end; item++)
        {
            var site = SiteOf(item, operands, scratch, scratch + (nint)(grid.Length * sizeof(double)));
            foreach (var step in steps)
            {
                step.Run(0, step.Tasks, site);
            }
        }
    }

    /// <summary>Half of an item crosses between two cores, which a folded line is slowest to earn back.</summary>
    private static int SharedItem(Grid grid) => Fourier.SharedCount * (grid.Folded ? 16 : 2);

    private Site SiteOf(int item, Operands operands, nint blocks, nint scratch) =>
        new(Planes.Source(operands) + item * grid.Count, Planes.Result(operands) + item * grid.Count, blocks, scratch);

    /// <summary>
    /// The box of the lines that matter to a step, given those at the rows' end and the spectrum's end.
    /// </summary>
    private bool[]?[]? Needed(int order, bool[]?[]? space, bool[]?[]? spectrum)
    {
        if (grid.Folded || (space is null && spectrum is null))
        {
            return null;
        }

        var box = new bool[]?[grid.Axes.Length];
        for (var i = 0; i < box.Length; i++)
        {
            var (axis, passed) = (grid.Axes[i], (i + 1) % box.Length < order);
            box[i] = !passed ? space?[axis] : grid.Halved ? Box.WithMirrors(spectrum?[axis]) : spectrum?[axis];
        }

        return box;
    }
}
