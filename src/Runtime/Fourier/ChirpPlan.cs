namespace Termwise.Runtime;

/// <summary>
/// Bluestein's algorithm on long lines that cannot be folded: a convolution on a padded line that can.
/// </summary>
internal sealed unsafe class ChirpPlan : StagedPlan
{
    private const int Chunk = 4096;

    private readonly Grid grid;
    private readonly RowStep enter, leave;
    private readonly ColumnStep there, back;
    private readonly int length;
    private readonly double scale;

    /// <summary>A real plane and then an imaginary one.</summary>
    private readonly double[] chirp;

    /// <summary>The spectrum of the opposite chirp, laid out as the grid's blocks.</summary>
    private readonly double[] filter;

    public ChirpPlan(FourierShape shape, int length)
    {
        this.length = length;
        var padded = Radices.Padded(checked(2 * length - 1));
        scale = shape.Scale / padded;
        grid = Grid.For(new([padded], [0], false, 1, false, false) { Width = shape.Width }, [0])!;
        (enter, there) = (new(grid, entering: true, inverse: false), new(grid, 0, inverse: false));
        (back, leave) = (new(grid, 0, inverse: true), new(grid, entering: false, inverse: true));
        Stages = checked((int)(shape.Count / length) * (int)Phase.Count);
        SharedLength = grid.Length + 2 * Pitch;
        ScratchLength = Math.Max(enter.ScratchLength, there.ScratchLength);
        WorthSharing = padded >= 4 * Fourier.SharedCount;

        chirp = new double[2L * length];
        using var buffer = new NativeBuffer(SharedLength + ScratchLength);
        var site = SiteOf(buffer.Address, (nint)((double*)buffer.Address + SharedLength));
        for (var k = 0; k < length; k++)
        {
            var (re, im) = (chirp[k], chirp[length + k]) = Roots.Chirp(k, length, shape.Inverse);
            var opposite = (padded - k) % padded;
            (site.Source.Re[k], site.Source.Im[k]) = (site.Source.Re[opposite], site.Source.Im[opposite]) = (re, -im);
        }

        enter.Run(0, enter.Tasks, site);
        there.Run(0, there.Tasks, site);
        filter = new Span<double>(site.Blocks, checked((int)grid.Length)).ToArray();
    }

    private enum Phase
    {
        Chirp,
        Enter,
        Filter,
        Leave,
        Unchirp,
        Count,
    }

    private long Pitch => Lanes.RoundUp(grid.Count, Lanes.Line) + Lanes.Line;

    public override int Tasks(int stage) => (Phase)(stage % (int)Phase.Count) switch
    {
        Phase.Chirp => (int)Lanes.Cover(grid.Count, Chunk),
        Phase.Filter => there.Tasks,
        Phase.Unchirp => (int)Lanes.Cover(length, Chunk),
        _ => enter.Tasks,
    };

    public override void Run(int stage, int first, int end, Operands operands, nint shared, nint scratch)
    {
        var (line, phase) = Math.DivRem(stage, (int)Phase.Count);
        var site = SiteOf(shared, scratch);
        long start = (long)first * Chunk, stop = Math.Min((long)end * Chunk, grid.Count);
        var (offset, count) = ((long)line * length + start, Math.Max(0, Math.Min(stop, length) - start));
        fixed (double* chirps = chirp, filters = filter)
        {
            var factors = new Planes(chirps, chirps + length) + start;
            switch ((Phase)phase)
            {
                case Phase.Chirp:
                    grid.Mover.Multiply(Planes.Source(operands) + offset, factors, site.Source + start, count, 1);
                    (site.Source + start + count).Clear(stop - start - count);
                    break;
                case Phase.Enter:
                    enter.Run(first, end, site);
                    break;
                case Phase.Filter:
                    Filter(first, end, site, filters);
                    break;
                case Phase.Leave:
                    leave.Run(first, end, site);
                    break;
                default:
                    grid.Mover.Multiply(site.Result + start, factors, Planes.Result(operands) + offset, count, scale);
                    break;
            }
        }
    }

    private void Filter(int first, int end, in Site site, double* filters)
    {
        for (var task = first; task < end; task++)
        {
            var column = there.Column(task, site.Blocks);
            there.Run(task, task + 1, site);
            grid.Mover.Multiply(column, there.Column(task, filters), column, (long)grid.Rows * grid.Width, 1);
            back.Run(task, task + 1, site);
        }
    }

    private Site SiteOf(nint shared, nint scratch)
    {
        var line = new Planes((double*)shared, (double*)shared + Pitch) + grid.Length;
        return new Site(line, line, shared, scratch);
    }
}
