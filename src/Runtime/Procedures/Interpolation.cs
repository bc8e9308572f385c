namespace Termwise.Runtime;

/// <summary>
/// Straight lines between rising knots. It reads the points, the knots and their heights, and writes the values and the
/// slopes. A task is a run of points.
/// </summary>
internal sealed unsafe class Interpolation : StagedPlan<Arrays>
{
    private const int PointsOfATask = 4096;

    private readonly int points, knots;

    public Interpolation(int points, int knots)
    {
        (this.points, this.knots) = (points, knots);
        WorthSharing = points >= 4 * PointsOfATask;
    }

    public override int Tasks(int stage) => (int)Lanes.Cover(points, PointsOfATask);

    [MethodImpl(AggressiveOptimization)]
    public override void Run(int stage, int first, int end, Arrays operands, nint shared, nint scratch)
    {
        double* x = operands[0], xs = operands[1], ys = operands[2], values = operands[3], slopes = operands[4];
        for (int i = first * PointsOfATask, stop = Math.Min(points, end * PointsOfATask); i < stop; i++)
        {
            (values[i], slopes[i]) = At(x[i], xs, ys);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private (double Value, double Slope) At(double x, double* xs, double* ys)
    {
        var last = knots - 1;
        if (last == 0 || !(x >= xs[0] && x <= xs[last]))
        {
            var level = double.IsNaN(x) ? x : ys[x < xs[0] ? 0 : last];
            return (level, double.IsNaN(level) ? level : 0);
        }

        // The search has no branch, which scattered points would mispredict half the time.
        var k = 0;
        for (var lines = last; lines > 1; lines -= lines / 2)
        {
            k += lines / 2 & -Unsafe.BitCast<bool, byte>(xs[k + lines / 2] <= x);
        }

        var slope = (ys[k + 1] - ys[k]) / (xs[k + 1] - xs[k]);
        return (x == xs[k] ? ys[k] : x == xs[last] ? ys[last] : slope * (x - xs[k]) + ys[k], slope);
    }
}
