namespace Termwise.Runtime;

/// <summary>The middle of a round trip: a strip's last pass there, the hook, and its first pass back.</summary>
internal sealed unsafe class TurnStep : ColumnStep
{
    private readonly Strip back;
    private readonly Hook hook;

    public TurnStep(Grid grid, bool inverse, Hook hook)
        : base(grid, grid.Sizes.Length - 2, inverse)
    {
        this.hook = hook;
        back = Strip.Of(Strip.Shape with { Inverse = !inverse });
    }

    protected override void Run(int task, in Site site)
    {
        var (block, row) = Find(task);
        var (column, lanes, length) = (Column(task, site), Grid.LanesOf(block), Grid.ColumnLength);
        var first = ((long)site.Item * Grid.Frequencies + block * Grid.Width) * Grid.Rows + (long)row * lanes;
        var slot = site.Item * Tasks + task;
        Strip.Run(column, column, site.Scratch);
        if (lanes == Grid.Width)
        {
            hook(site.Context, first, length * lanes, (nint)column.Re, (nint)column.Im, slot);
        }
        else
        {
            // The hook sees no empty lanes. The strip's scratch is free between its two runs.
            var packed = new Planes(site.Scratch, site.Scratch + (long)length * Grid.Width);
            var lines = new Lines(lanes, 1, lanes);
            Grid.Mover.Scatter(column.Re, Strip.Outputs, packed.Re, lines, 1);
            Grid.Mover.Scatter(column.Im, Strip.Outputs, packed.Im, lines, 1);
            hook(site.Context, first, length * lanes, (nint)packed.Re, (nint)packed.Im, slot);
            Grid.Mover.Gather(packed.Re, lines, column.Re, Strip.Outputs, 1);
            Grid.Mover.Gather(packed.Im, lines, column.Im, Strip.Outputs, 1);
        }

        back.Run(column, column, site.Scratch);
    }
}
