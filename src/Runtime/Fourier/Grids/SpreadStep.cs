using System.Runtime.InteropServices;

namespace Termwise.Runtime;

/// <summary>
/// Transforms rows whose length is a multiple of the width with one transpose in place of two. A first butterfly runs
/// along each row as it lies, and its outputs are spread over the lanes. What remains is a shorter transform in each
/// lane, which lands in the blocks as it is. Real rows take a butterfly of twice the width, whose outputs from 1 on
/// fill the lanes, and whose output 0 is a short real row for another step.
/// </summary>
internal sealed unsafe class SpreadStep : RowPass
{
    private readonly Strip strip;
    private readonly SpreadLoop loop;
    private readonly GridStep? rest;

    /// <summary>Pinned, so that the table in it can start at a cache line.</summary>
    private readonly long[] storage;
    private readonly int tableStart;

    public SpreadStep(Grid grid, bool entering, bool inverse)
        : base(grid, entering)
    {
        var (from, to) = entering ? (Strip.Resident, 2 * grid.PlanePitch) : (2 * grid.PlanePitch, Strip.Resident);
        strip = Strip.Of(new(grid.Width, grid.Spread, Symmetry.None, inverse, from, to) { Vectors = grid.Width });
        var spreader = new Spreader(grid.Width, grid.Spread, grid.Halved, entering, inverse);
        loop = spreader.Compile();
        rest = grid.Rest?.RowStep(entering, inverse);
        ScratchLength = RestScratch + (rest?.ScratchLength ?? 0);
        storage = GC.AllocateArray<long>(spreader.TableLength + Lanes.Line, pinned: true);
        tableStart = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0) / sizeof(long) & (Lanes.Line - 1));
        spreader.Fill(storage.AsSpan(tableStart), entering ? strip.Inputs : strip.Outputs);
    }

    private long RestScratch => strip.ScratchLength + Lanes.RoundUp((long)Grid.Width * Grid.Spread, Lanes.Line);

    /// <summary>The blocks that rows of a length would be spread over, or zero if they would gain nothing.</summary>
    public static int BlocksFor(int length, bool real, int width)
    {
        var (blocks, remainder) = Math.DivRem(length, real ? 2 * width : width);
        var fillsLanes = blocks >= width && 3 * Lanes.RoundUp(blocks, width) <= 4 * blocks;
        return remainder == 0 && fillsLanes && Radices.IsSmooth(blocks) ? blocks : 0;
    }

    protected override void Run(int task, in Site site)
    {
        var (_, start, lines) = Locate(task);
        var home = strip.Home(site.Scratch);
        var sums = site.Scratch + strip.ScratchLength;
        var rows = (Entering ? site.Source : site.Result) + start;
        if (!Entering)
        {
            RunRest(task, site, sums);
            strip.Run(Squares(task, site), home, site.Scratch);
        }

        fixed (long* table = &storage[tableStart])
        {
            loop((nint)rows.Re, (nint)(Grid.Halved ? sums : rows.Im), (nint)home.Re, (nint)table, lines.Count);
        }

        if (Entering)
        {
            strip.Run(home, Squares(task, site), site.Scratch);
            RunRest(task, site, sums);
        }
    }

    private void RunRest(int task, in Site site, double* sums)
    {
        var rows = new Planes(sums - (long)task * Grid.Width * Grid.Spread, null);
        var blocks = Grid.Block(site.Blocks, Grid.Spread).Re;
        rest?.Run(task, task + 1, new Site(rows, rows, (nint)blocks, (nint)(site.Scratch + RestScratch)));
    }
}
