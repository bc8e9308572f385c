namespace Termwise.Runtime;

/// <summary>
/// The unscaled transform of a whole array over all its axes, and its inverse, as four passes for the caller to put
/// its own loops between while the values are in cache. Rows are indices of the first axis. The spectrum is two planes
/// of strips in the order of <see cref="Sources"/>, and for real rows is little more than half of the whole.
/// Each pass is given the address of its first row or strip, and passes over separate ranges may run at once.
/// </summary>
internal sealed unsafe class SplitFourier
{
    private readonly Grid grid;
    private readonly Half there, back;

    /// <summary>The grid's rows in one index of the first axis.</summary>
    private readonly int inner;

    public SplitFourier(int[] shape, bool real)
        : this(shape, real, Lanes.Width)
    {
    }

    public SplitFourier(int[] shape, bool real, int width)
    {
        var axes = new int[shape.Length];
        for (var axis = 0; axis < axes.Length; axis++)
        {
            axes[axis] = axis;
        }

        grid = Grid.For(new(shape, axes, false, 1, real, false) { Width = width }, axes, anyOrder: true)!;
        inner = grid.Rows / shape[0];
        RowGrain = width / Math.Min(width, inner & -inner);
        StripLength = (int)Lanes.RoundUp((long)shape[0] * width, Lanes.Line);
        (there, back) = (new(grid, entering: true), new(grid, entering: false));
        ScratchLength = Math.Max(there.ScratchLength, back.ScratchLength);
    }

    public int Strips => grid.Blocks * inner;

    public int StripLength { get; }

    /// <summary>A range of rows starts at a multiple of this.</summary>
    public int RowGrain { get; }

    /// <summary>The doubles that carry an array from one pass to the next. They need no clearing.</summary>
    public long WorkLength => grid.Length;

    /// <summary>The doubles that each thread needs for itself during a pass.</summary>
    public long ScratchLength { get; }

    /// <summary>Whether there are several axes, and none holds just one element.</summary>
    public static bool Supports(int[] shape, bool real) => shape.Length > 1 && Array.IndexOf(shape, 1) < 0;

    /// <summary>For each place in the strips, the row-major index of its frequency, or −1 for padding.</summary>
    public int[] Sources()
    {
        var sources = new int[checked(Strips * StripLength)];
        sources.AsSpan().Fill(-1);
        for (var strip = 0; strip < Strips; strip++)
        {
            var (block, row) = Math.DivRem(strip, inner);
            for (var k = 0; k < grid.Sizes[0]; k++)
            {
                for (var lane = 0; lane < grid.LanesOf(block); lane++)
                {
                    sources[strip * StripLength + k * grid.Width + lane] =
                        (k * inner + row) * grid.RowLength + grid.Frequency(block, lane);
                }
            }
        }

        return sources;
    }

    public void FromRows(int first, int end, nint re, nint im, nint work, nint scratch)
    {
        var site = RowSite(first, new(re, im), work, scratch);
        for (var row = first; row < end; row += RowGrain)
        {
            RunRows(there, row, Math.Min(row + RowGrain, end), site);
            RunColumns(there, row, Math.Min(row + RowGrain, end), site);
        }
    }

    public void ToStrips(int first, int end, nint work, nint re, nint im, nint scratch)
    {
        var (step, used) = (there.Strips, grid.Sizes[0] * grid.Width);
        for (var strip = first; strip < end; strip++)
        {
            var target = new Planes(re, im) + (long)(strip - first) * StripLength;
            step.Strip.Run(step.Column(strip, (double*)work), target, (double*)scratch);
            (target + used).Clear(StripLength - used);
        }
    }

    /// <summary>For real rows, the strips must be half of a spectrum whose mirror images are conjugates.</summary>
    public void FromStrips(int first, int end, nint re, nint im, nint work, nint scratch)
    {
        var step = back.Strips;
        for (var strip = first; strip < end; strip++)
        {
            var source = new Planes(re, im) + (long)(strip - first) * StripLength;
            step.Strip.Run(source, step.Column(strip, (double*)work), (double*)scratch);
        }
    }

    /// <summary>Leaves these rows' part of the work undefined.</summary>
    public void ToRows(int first, int end, nint work, nint re, nint im, nint scratch)
    {
        var site = RowSite(first, new(re, im), work, scratch);
        for (var row = first; row < end; row += RowGrain)
        {
            RunColumns(back, row, Math.Min(row + RowGrain, end), site);
            RunRows(back, row, Math.Min(row + RowGrain, end), site);
        }
    }

    private Site RowSite(int first, Planes rows, nint work, nint scratch)
    {
        var whole = rows + -(long)first * inner * grid.RowLength;
        return new Site(whole, whole, work, scratch);
    }

    private void RunRows(Half half, int first, int end, in Site site) =>
        half.Rows.Run(first * inner / grid.Width, (int)Lanes.Cover(end * inner, grid.Width), site);

    private void RunColumns(Half half, int first, int end, in Site site)
    {
        for (var block = 0; block < grid.Blocks && half.Columns.Length > 0; block++)
        {
            foreach (var step in half.Columns)
            {
                var each = step.Tasks / grid.Blocks / grid.Sizes[0];
                step.Run((block * grid.Sizes[0] + first) * each, (block * grid.Sizes[0] + end) * each, site);
            }
        }
    }

    /// <summary>The steps of one direction.</summary>
    private sealed class Half
    {
        public Half(Grid grid, bool entering)
        {
            Rows = grid.RowStep(entering, !entering);
            Strips = new(grid, 0, !entering, entering ? null : grid.Width, entering ? grid.Width : null);
            Columns = new ColumnStep[grid.Sizes.Length - 2];
            ScratchLength = Math.Max(Rows.ScratchLength, Strips.ScratchLength);
            for (var i = 0; i < Columns.Length; i++)
            {
                Columns[i] = new(grid, i + 1, !entering);
                ScratchLength = Math.Max(ScratchLength, Columns[i].ScratchLength);
            }
        }

        public GridStep Rows { get; }

        public ColumnStep[] Columns { get; }

        public ColumnStep Strips { get; }

        public long ScratchLength { get; }
    }
}
