namespace Termwise.Runtime;

/// <summary>Transforms a strip of rows, on its way from the source into the blocks or from them into the result.</summary>
internal sealed unsafe class RowStep : GridStep
{
    private readonly Strip strip;
    private readonly bool entering;
    private readonly double scale;
    private readonly Hook? hook;

    /// <summary>The places of the frequencies, filled up to whole blocks with that of a spare element.</summary>
    private readonly long[] squares;
    private readonly long spare, tile, tilePitch;

    // A folded line's twiddles are the products of one for the lane and one for the strip, which is an eighth as many.
    private readonly double[] laneTwiddles = [], stripTwiddles = [];

    /// <summary>A hook takes the place of the source or the result.</summary>
    public RowStep(Grid grid, bool entering, bool inverse, double scale, Hook? hook = null)
        : base(grid)
    {
        (this.entering, this.scale, this.hook) = (entering, scale, hook);
        var symmetry = !grid.Halved ? Symmetry.None : entering ? Symmetry.RealToHalf : Symmetry.HalfToReal;
        strip = Strip.Of(new(grid.Width, grid.RowLength, symmetry, inverse, Strip.Resident, Strip.Resident));
        Tasks = (int)Lanes.Cover(grid.Rows, grid.Width);
        spare = strip.ScratchLength;
        tile = spare + 2 * Lanes.Line;
        tilePitch = hook is null ? 0 : Lanes.RoundUp((long)grid.Width * grid.RowLength, Lanes.Line) + Lanes.Line;
        ScratchLength = tile + (grid.Halved ? 1 : 2) * tilePitch;
        squares = new long[grid.Blocks * grid.Width];
        squares.AsSpan().Fill(spare);
        Frequencies.CopyTo(squares, 0);
        if (grid.Folded)
        {
            (laneTwiddles, stripTwiddles) = Twiddles(inverse);
        }
    }

    private long[] Frequencies => entering ? strip.Outputs : strip.Inputs;

    protected override (int Axis, long Start, Lines Lines) Locate(int task)
    {
        long row = task * Grid.Width;
        var count = (int)Math.Min(Grid.Width, Grid.Rows - row);
        return Grid.Folded
            ? (0, row, new(count, 1, Grid.Rows))
            : (Grid.Sizes.Length - 1, row * Grid.RowLength, new(count, Grid.RowLength, 1));
    }

    protected override void Run(int task, in Site site)
    {
        var (_, start, lines) = Locate(task);
        var home = strip.Home(site.Scratch);
        var rows = hook is not null ? Tile(site) : (entering ? site.Source : site.Result) + start;
        if (entering)
        {
            CallHook(task, site, start, lines);
            Grid.Mover.Gather(rows.Re, lines, home.Re, strip.Inputs, scale);
            if (!Grid.Halved)
            {
                Grid.Mover.Gather(rows.Im, lines, home.Im, strip.Inputs, scale);
            }

            strip.Run(home, home, site.Scratch);
            Twiddle(task, home);
            Planes.Clear(site.Scratch + spare, 2 * Lanes.Line);
            Grid.Mover.Exchange(home, squares, Squares(task, site), 2 * Grid.PlanePitch, toBlocks: true);
        }
        else
        {
            Grid.Mover.Exchange(home, squares, Squares(task, site), 2 * Grid.PlanePitch, toBlocks: false);
            Twiddle(task, home);
            strip.Run(home, home, site.Scratch);
            Grid.Mover.Scatter(home.Re, strip.Outputs, rows.Re, lines, scale);
            Grid.Mover.Scatter(home.Im, strip.Outputs, rows.Im, lines, scale);
            CallHook(task, site, start, lines);
        }
    }

    protected override void Skip(int task, in Site site)
    {
        for (var block = 0; entering && block < Grid.Blocks; block++)
        {
            (Squares(task, site) + 2 * Grid.PlanePitch * block).Clear(Grid.Width * Grid.Width);
        }
    }

    private Planes Squares(int task, in Site site) => Grid.Block(site.Blocks, 0) + (long)task * Grid.Width * Grid.Width;

    private Planes Tile(in Site site) => new(site.Scratch + tile, Grid.Halved ? null : site.Scratch + tile + tilePitch);

    private void CallHook(int task, in Site site, long start, Lines lines) => hook?.Invoke(
        site.Context,
        site.Item * Grid.Count + start,
        lines.Count * Grid.RowLength,
        (nint)Tile(site).Re,
        (nint)Tile(site).Im,
        site.Item * Tasks + task);

    private void Twiddle(int task, Planes home)
    {
        if (Grid.Folded)
        {
            fixed (double* lanes = laneTwiddles, strips = stripTwiddles)
            {
                Grid.Mover.Twiddle(home, Frequencies, lanes, strips + 2L * task * Grid.Frequencies);
            }
        }
    }

    private (double[] Lanes, double[] Strips) Twiddles(bool inverse)
    {
        var (width, count) = (Grid.Width, Grid.Frequencies);
        double[] lanes = new double[2L * width * count], strips = new double[2L * Tasks * count];
        for (long k = 0; k < count; k++)
        {
            for (var lane = 0; lane < width; lane++)
            {
                (lanes[2 * k * width + lane], lanes[(2 * k + 1) * width + lane]) = Roots.Of(k * lane, Grid.Count, inverse);
            }

            for (long task = 0; task < Tasks; task++)
            {
                var entry = 2 * (task * count + k);
                (strips[entry], strips[entry + 1]) = Roots.Of(k * task * width, Grid.Count, inverse);
            }
        }

        return (lanes, strips);
    }
}
