namespace Termwise.Runtime;

/// <summary>Transforms the blocks in place, along an axis other than the last.</summary>
internal unsafe class ColumnStep : GridStep
{
    private readonly int axis, linesPerBlock;

    /// <summary>The rows from one element of a line to the next.</summary>
    private readonly int inner = 1;

    /// <summary>A step that moves its strips from or to somewhere else gives that side's stride.</summary>
    public ColumnStep(Grid grid, int axis, bool inverse, long? from = null, long? to = null)
        : base(grid)
    {
        this.axis = axis;
        foreach (var size in grid.Sizes.AsSpan((axis + 1)..^1))
        {
            inner *= size;
        }

        long stride = (long)inner * grid.Width;
        Strip = Strip.Of(new(grid.Width, grid.Sizes[axis], Symmetry.None, inverse, from ?? stride, to ?? stride)
        {
            Apart = (from ?? to ?? Strip.Resident) != Strip.Resident,
        });
        linesPerBlock = grid.Rows / grid.Sizes[axis];
        Tasks = checked(grid.Blocks * linesPerBlock);
        ScratchLength = Strip.ScratchLength;
    }

    public Strip Strip { get; }

    protected override (int Axis, long Start, Lines Lines) Locate(int task)
    {
        var (block, row) = Find(task);
        var start = (long)row * Grid.RowLength + block * Grid.Width;
        return (axis, start, new(Grid.LanesOf(block), 1, (long)inner * Grid.RowLength));
    }

    protected override void Run(int task, in Site site)
    {
        var column = Column(task, site.Blocks);
        Strip.Run(column, column, site.Scratch);
    }

    public Planes Column(int task, double* blocks)
    {
        var (block, row) = Find(task);
        return Grid.Block(blocks, block) + (long)row * Grid.Width;
    }

    /// <summary>The block of a task's strip, and its first row.</summary>
    protected (int Block, int Row) Find(int task)
    {
        var (block, line) = Math.DivRem(task, linesPerBlock);
        var (high, low) = Math.DivRem(line, inner);
        return (block, high * inner * Grid.Sizes[axis] + low);
    }
}
