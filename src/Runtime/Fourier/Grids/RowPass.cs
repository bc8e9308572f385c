namespace Termwise.Runtime;

/// <summary>
/// Transforms rows, a vector's width to a task, from the source into the blocks or from them into the result.
/// </summary>
internal abstract unsafe class RowPass : GridStep
{
    protected RowPass(Grid grid, bool entering)
        : base(grid) => (Entering, Tasks) = (entering, (int)Lanes.Cover(grid.Rows, grid.Width));

    protected bool Entering { get; }

    protected override (int Axis, long Start, Lines Lines) Locate(int task)
    {
        long row = task * Grid.Width;
        var count = (int)Math.Min(Grid.Width, Grid.Rows - row);
        return Grid.Folded
            ? (0, row, new(count, 1, Grid.Rows))
            : (Grid.Sizes.Length - 1, row * Grid.RowLength, new(count, Grid.RowLength, 1));
    }

    protected override void Skip(int task, in Site site)
    {
        for (var block = 0; Entering && block < Grid.Blocks; block++)
        {
            (Squares(task, site) + 2 * Grid.PlanePitch * block).Clear(Grid.Width * Grid.Width);
        }
    }

    /// <summary>A task's square of the first block.</summary>
    protected Planes Squares(int task, in Site site) =>
        Grid.Block(site.Blocks, 0) + (long)task * Grid.Width * Grid.Width;
}
