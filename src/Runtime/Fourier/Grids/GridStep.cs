namespace Termwise.Runtime;

/// <summary>What a step needs to run: one item's planes, its blocks, and the thread's scratch.</summary>
internal readonly unsafe struct Site(Planes source, Planes result, nint blocks, nint scratch)
{
    public readonly Planes Source = source, Result = result;
    public readonly double* Blocks = (double*)blocks, Scratch = (double*)scratch;
}

/// <summary>One pass over a grid, in tasks of one strip each.</summary>
internal abstract class GridStep(Grid grid)
{
    public int Tasks { get; protected init; }

    public long ScratchLength { get; protected init; }

    protected Grid Grid { get; } = grid;

    /// <summary>Which tasks have a line that is both needed and not all zero. Null stands for all.</summary>
    private bool[]? live;

    /// <summary>Skips the strips that miss a box of the item.</summary>
    public GridStep Within(bool[]?[]? box)
    {
        if (box is not null)
        {
            live = new bool[Tasks];
            for (var task = 0; task < Tasks; task++)
            {
                var (axis, start, lines) = Locate(task);
                for (var line = 0; line < lines.Count; line++)
                {
                    live[task] |= Box.Meets(box, Grid.Sizes, start + line * lines.Step, axis);
                }
            }
        }

        return this;
    }

    public void Run(int first, int end, in Site site)
    {
        for (var task = first; task < end; task++)
        {
            if (live is null || live[task])
            {
                Run(task, site);
            }
            else
            {
                Skip(task, site);
            }
        }
    }

    /// <summary>The axis of a task's lines, and where they are in the item.</summary>
    protected abstract (int Axis, long Start, Lines Lines) Locate(int task);

    protected abstract void Run(int task, in Site site);

    /// <summary>A first step leaves zeros in the blocks for the lines that it skips.</summary>
    protected virtual void Skip(int task, in Site site)
    {
    }
}
