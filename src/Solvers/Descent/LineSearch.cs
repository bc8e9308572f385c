namespace Termwise.Solvers;

/// <summary>A trial point: how far along the path it is, the objective there, and the move to it.</summary>
/// <param name="Length">The multiple of the direction.</param>
/// <param name="Value">The objective, or NaN if it or its gradient is not finite.</param>
/// <param name="Change">The objective's change, from its slopes where rounding hides it.</param>
/// <param name="Move">The measures of the move.</param>
internal readonly record struct Trial(double Length, double Value, double Change, Move Move);

/// <summary>Looks along a projected path for a point that meets the weak Wolfe conditions.</summary>
internal sealed unsafe class LineSearch(SearchPath path, Objective objective, Watch watch)
{
    private const double Decrease = 1e-4, Flattening = 0.9;
    private const int MostTrials = 120;

    private double noise, largestValue;

    /// <summary>Whether the objective was minus infinity, or next to it, at some trial point.</summary>
    public bool FoundNoFloor { get; private set; }

    /// <summary>Evaluates the path's trial point. Its value is NaN if it is of no use.</summary>
    public double Evaluate(double slopeSize, out Move move)
    {
        watch.Evaluations++;
        var value = objective(path.Span(path.TrialX), path.Span(path.TrialG));
        move = path.Compare();
        if (double.IsFinite(value) && !double.IsFinite(move.Curvature))
        {
            value = path.TameTrialGradient(slopeSize) ? value : double.NaN;
            move = path.Compare();
        }

        return value;
    }

    /// <summary>
    /// Searches the aimed path from a point with this value and slope, up to points of magnitude
    /// <paramref name="horizon"/>. Leaves its find as the path's trial point. Null means no progress.
    /// </summary>
    public Trial? Run(double value, double slope, double steepest, double horizon)
    {
        largestValue = Math.Max(largestValue, Math.Abs(value));
        var low = new Trial(0, value, 0, new Move { PathSlope = slope });
        Trial? high = null;
        var length = 1.0;
        for (var trials = 1; ; trials++)
        {
            var trial = Try(length, value, steepest);
            var (previous, hasMoved) = (low, trial.Move.StepSquared > 0);
            if (!hasMoved && high is not null)
            {
                return null;
            }

            if (hasMoved && !(trial.Change <= Decrease * trial.Move.SlopeBefore && trial.Change < low.Change))
            {
                high = trial;
            }
            else if (hasMoved && (trial.Move.PathSlope >= Flattening * slope || trial.Move.Extent > horizon))
            {
                return trial;
            }
            else
            {
                low = trial;
            }

            // Once a bracket is narrow, its lower end is as good as anything in it.
            var isNarrow = high is { } end && end.Length - low.Length <= 0.01 * low.Length;
            if (isNarrow || trials == MostTrials || FoundNoFloor || watch.Interruption is not null)
            {
                return Settle(low, trial, value, steepest);
            }

            length = high is { } bracket ? Between(low, bracket, trials) : Beyond(previous, low);
            path.Place(length);
        }
    }

    /// <summary>Where the slope would reach zero at its present rate, within limits.</summary>
    private static double Beyond(Trial before, Trial last)
    {
        var rise = last.Move.PathSlope - before.Move.PathSlope;
        var root = last.Length - last.Move.PathSlope * (last.Length - before.Length) / rise;
        return rise > 0 ? Math.Clamp(root, 2 * last.Length, 100 * last.Length) : 10 * last.Length;
    }

    /// <summary>The minimum of the cubic through both ends, kept away from them.</summary>
    private static double Between(Trial low, Trial high, int trials)
    {
        var width = high.Length - low.Length;
        double first = low.Move.PathSlope * width, last = high.Move.PathSlope * width, rise = high.Change - low.Change;
        var bend = first + last - 3 * rise;
        var root = Math.Sqrt(bend * bend - first * last);
        var cubic = 1 - (last + root - bend) / (last - first + 2 * root);
        var quadratic = first / (2 * (first - rise));
        var share = cubic is > 0 and < 1 ? Math.Min(cubic, (cubic + quadratic) / 2) : quadratic;
        return low.Length + width * (
            low.Length > 0 ? (share > 0 ? Math.Clamp(share, 0.2, 0.8) : 0.5)
            : share > 0 ? Math.Clamp(share, 0.02, 0.6)
            : trials == 1 ? 0.5
            : 0.1);
    }

    private Trial? Settle(Trial low, Trial last, double value, double steepest)
    {
        if (low.Change == 0)
        {
            return null;
        }

        if (low.Length == last.Length)
        {
            return low;
        }

        path.Place(low.Length);
        return Try(low.Length, value, steepest);
    }

    private Trial Try(double length, double start, double steepest)
    {
        var value = Evaluate(steepest, out var move);
        FoundNoFloor |= value < -1e150 && value < -1e20 * Math.Abs(start);
        if (!double.IsFinite(value) || !double.IsFinite(move.Curvature))
        {
            return new Trial(length, double.NaN, double.NaN, move);
        }

        // A small rise that the slopes at both ends cannot explain is the rounding of terms that cancel.
        var change = value - start;
        var explained = Math.Abs(move.SlopeBefore) + Math.Abs(move.SlopeBefore + move.Curvature);
        if (change > 10 * explained && change < 1e-12 * largestValue && move.StepSquared < 1e-16 * move.PointSquared)
        {
            noise = Math.Max(noise, 2 * change);
        }

        var isLost = Math.Abs(change) <= noise + 256 * Dense.Epsilon * Math.Abs(start);
        return new Trial(length, value, isLost ? move.Estimate : change, move);
    }
}
