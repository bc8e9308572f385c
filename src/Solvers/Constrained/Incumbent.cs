namespace Termwise.Solvers;

/// <summary>
/// The best point so far, for a solve that is cut short: the lowest feasible one, or else the least infeasible.
/// </summary>
internal sealed class Incumbent(StandardForm form, double tolerance)
{
    private readonly double[] point = new double[form.Box.Size];
    private (double Violation, double Value) best = (double.PositiveInfinity, double.PositiveInfinity);

    public void Offer(ReadOnlySpan<double> x, ReadOnlySpan<double> values)
    {
        var rank = Rank(values, tolerance);
        if (double.IsFinite(rank.Violation + rank.Value) && rank.CompareTo(best) < 0)
        {
            best = rank;
            x.CopyTo(point);
        }
    }

    /// <summary>
    /// The better of this and the last iterate, which is forgiven a small violation as it is near the end.
    /// </summary>
    public double[] Or(double[] last)
    {
        var rank = Rank(form.Values(last), Math.Sqrt(tolerance));
        return double.IsFinite(best.Value) && (double.IsNaN(rank.Violation + rank.Value) || best.CompareTo(rank) < 0)
            ? point
            : last;
    }

    private (double Violation, double Value) Rank(ReadOnlySpan<double> values, double allowed)
    {
        var violation = form.Violation(values);
        return (violation <= allowed ? 0 : violation, values[0]);
    }
}
