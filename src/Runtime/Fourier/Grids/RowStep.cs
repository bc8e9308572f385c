namespace Termwise.Runtime;

/// <summary>Transforms a strip of rows, on its way from the source into the blocks or from them into the result.</summary>
internal sealed unsafe class RowStep : GridStep
{
    private readonly Strip strip;
    private readonly bool entering;

    /// <summary>The places of the frequencies, filled up to whole blocks with that of a spare element.</summary>
    private readonly long[] squares;
    private readonly long spare;

    // A folded line's twiddles are the products of one for the lane and one for the strip, which is an eighth as many.
    private readonly double[] laneTwiddles = [], stripTwiddles = [];

    public RowStep(Grid grid, bool entering, bool inverse)
        : base(grid)
    {
        this.entering = entering;
        var symmetry = !grid.Halved ? Symmetry.None : entering ? Symmetry.RealToHalf : Symmetry.HalfToReal;
        strip = Strip.Of(new(grid.Width, grid.RowLength, symmetry, inverse, Strip.Resident, Strip.Resident));
        Tasks = (int)Lanes.Cover(grid.Rows, grid.Width);
        spare = strip.ScratchLength;
        ScratchLength = spare + 2 * Lanes.Line;
        squares = new long[grid.Blocks * grid.Width];
        squares.AsSpan().Fill(spare);
        Frequencies.CopyTo(squares, 0);
        if (grid.Folded)
        {
            (laneTwiddles, stripTwiddles) = Twiddles(inverse);
        }
    }

    private long[] Frequencies => entering ? strip.Outputs : strip.Inputs;

    public override (int Axis, long Start, Lines Lines) Locate(int task)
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
        var rows = (entering ? site.Source : site.Result) + start;
        if (entering)
        {
            Grid.Mover.Gather(rows.Re, lines, home.Re, strip.Inputs, 1);
            if (!Grid.Halved)
            {
                Grid.Mover.Gather(rows.Im, lines, home.Im, strip.Inputs, 1);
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
            Grid.Mover.Scatter(home.Re, strip.Outputs, rows.Re, lines, 1);
            Grid.Mover.Scatter(home.Im, strip.Outputs, rows.Im, lines, 1);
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
