namespace Termwise.Runtime;

/// <summary>Transforms the blocks in place, along an axis other than the last.</summary>
internal unsafe class ColumnStep : GridStep
{
    private readonly int axis, linesPerBlock;

    /// <summary>The rows from one element of a line to the next.</summary>
    private readonly int inner = 1;

    /// <summary>The strip's input or its output may be resident, for a step that moves it from or to an array.</summary>
    public ColumnStep(Grid grid, int axis, bool inverse, bool residentInput = false, bool residentOutput = false)
        : base(grid)
    {
        this.axis = axis;
        foreach (var size in grid.Sizes.AsSpan((axis + 1)..^1))
        {
            inner *= size;
        }

        long stride = (long)inner * grid.Width;
        Strip = Strip.Of(new(
            grid.Width, grid.Sizes[axis], Symmetry.None, inverse, residentInput ? Strip.Resident : stride, residentOutput ? Strip.Resident : stride));
        linesPerBlock = grid.Rows / grid.Sizes[axis];
        Tasks = checked(grid.Blocks * linesPerBlock);
        ScratchLength = Strip.ScratchLength;
    }

    protected Strip Strip { get; }

    protected override (int Axis, long Start, Lines Lines) Locate(int task)
    {
        var (block, row) = Find(task);
        return (axis, (long)row * Grid.RowLength + block * Grid.Width, new(Grid.LanesOf(block), 1, (long)inner * Grid.RowLength));
    }

    protected override void Run(int task, in Site site)
    {
        var column = Column(task, site);
        Strip.Run(column, column, site.Scratch);
    }

    protected Planes Column(int task, in Site site)
    {
        var (block, row) = Find(task);
        return Grid.Block(site.Blocks, block) + (long)row * Grid.Width;
    }

    /// <summary>The block of a task's strip, and its first row.</summary>
    protected (int Block, int Row) Find(int task)
    {
        var (block, line) = Math.DivRem(task, linesPerBlock);
        var (high, low) = Math.DivRem(line, inner);
        return (block, high * inner * Grid.Sizes[axis] + low);
    }
}
