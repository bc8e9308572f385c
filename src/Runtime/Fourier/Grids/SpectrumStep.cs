namespace Termwise.Runtime;

/// <summary>
/// Transforms along the last axis but one, between the blocks and a whole spectrum in natural order. On the way out,
/// half a spectrum also fills its mirror image. On the way in, each value is averaged with its mirror's conjugate.
/// </summary>
internal sealed unsafe class SpectrumStep : ColumnStep
{
    private readonly bool entering;
    private readonly double scale;

    /// <summary>Where the strip holds the opposite of each element of the mirrored columns.</summary>
    private readonly long[] mirrors;

    public SpectrumStep(Grid grid, bool entering, bool inverse, double scale)
        : base(grid, grid.Sizes.Length - 2, inverse, entering ? Strip.Resident : null, entering ? null : Strip.Resident)
    {
        (this.entering, this.scale) = (entering, scale);
        mirrors = [.. entering ? Strip.Inputs : Strip.Outputs];
        Array.Reverse(mirrors, grid.Folded ? 0 : 1, mirrors.Length - (grid.Folded ? 0 : 1));
    }

    protected override void Run(int task, in Site site)
    {
        var (_, start, lines) = Locate(task);
        var (mirrorStart, mirrored) = Mirror(task, lines);
        var (home, mover) = (Strip.Home(site.Scratch), Grid.Mover);
        if (entering)
        {
            Planes own = site.Source + start, opposite = site.Source + mirrorStart;
            mover.Gather(own.Re, lines, home.Re, Strip.Inputs, scale / 2);
            mover.Gather(own.Im, lines, home.Im, Strip.Inputs, scale / 2);
            mover.GatherAdding(opposite.Re, mirrored, home.Re, mirrors, scale / 2);
            mover.GatherAdding(opposite.Im, mirrored, home.Im, mirrors, -scale / 2);
            for (var lane = 0; lane < lines.Count; lane++)
            {
                // A column that is its own mirror goes in whole, and the rows then take its real part.
                if (lane < mirrored.FirstLane || lane >= mirrored.FirstLane + mirrored.Count)
                {
                    var single = lines with { Count = 1, FirstLane = lane };
                    mover.GatherAdding(own.Re + lane, single, home.Re, Strip.Inputs, scale / 2);
                    mover.GatherAdding(own.Im + lane, single, home.Im, Strip.Inputs, scale / 2);
                }
            }

            Strip.Run(home, Column(task, site.Blocks), site.Scratch);
        }
        else
        {
            Planes own = site.Result + start, opposite = site.Result + mirrorStart;
            Strip.Run(Column(task, site.Blocks), home, site.Scratch);
            mover.Scatter(home.Re, Strip.Outputs, own.Re, lines, scale);
            mover.Scatter(home.Im, Strip.Outputs, own.Im, lines, scale);
            if (mirrored.Count > 0)
            {
                mover.Scatter(home.Re, mirrors, opposite.Re, mirrored, scale);
                mover.Scatter(home.Im, mirrors, opposite.Im, mirrored, -scale);
            }
        }
    }

    protected override void Skip(int task, in Site site)
    {
        if (entering)
        {
            Column(task, site.Blocks).Clear((long)Grid.ColumnLength * Grid.Width);
        }
    }

    /// <summary>The columns opposite to those of a task's lanes that have one, which run backwards.</summary>
    private (long Start, Lines Lines) Mirror(int task, Lines lines)
    {
        var (block, row) = Find(task);
        var firstLane = block == 0 ? 1 : 0;
        var count = lines.Count - firstLane;
        if (!Grid.Halved || count == 0)
        {
            return (0, new(0, -1, 0));
        }

        count -= Grid.HasMirror(block * Grid.Width + lines.Count - 1) ? 0 : 1;
        var start = Grid.Opposite((long)row * Grid.RowLength) + Grid.RowLength - block * Grid.Width - firstLane;
        return (start, new(count, -1, lines.ElementStep, firstLane));
    }
}
