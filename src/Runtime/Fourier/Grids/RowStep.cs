namespace Termwise.Runtime;

/// <summary>Transposes rows of any length into the lanes of a strip, and its frequencies into the blocks.</summary>
internal sealed unsafe class RowStep : RowPass
{
    private readonly Strip strip;

    /// <summary>The places of the frequencies, filled up to whole blocks with that of a spare element.</summary>
    private readonly long[] squares;
    private readonly long spare;

    // A folded line's twiddles are the products of one for the lane and one for the strip, which is an eighth as many.
    private readonly double[] laneTwiddles = [], stripTwiddles = [];

    public RowStep(Grid grid, bool entering, bool inverse)
        : base(grid, entering)
    {
        var symmetry = !grid.Halved ? Symmetry.None : entering ? Symmetry.RealToHalf : Symmetry.HalfToReal;
        strip = Strip.Of(new(grid.Width, grid.RowLength, symmetry, inverse, Strip.Resident, Strip.Resident));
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

    private long[] Frequencies => Entering ? strip.Outputs : strip.Inputs;

    protected override void Run(int task, in Site site)
    {
        var (_, start, lines) = Locate(task);
        var home = strip.Home(site.Scratch);
        var rows = (Entering ? site.Source : site.Result) + start;
        if (Entering)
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
                (lanes[2 * k * width + lane], lanes[(2 * k + 1) * width + lane]) =
                    Roots.Of(k * lane, Grid.Count, inverse);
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
