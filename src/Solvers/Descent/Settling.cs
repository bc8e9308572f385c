namespace Termwise.Solvers;

/// <summary>
/// Judges from its steps whether an iteration has come to rest. One short step says little on an ill-conditioned
/// problem, but the last tenth of all steps is about as long as the way that remains, however slow the convergence.
/// </summary>
internal sealed class Settling(double tolerance)
{
    private readonly List<double> steps = [];

    public int Window => 2 + steps.Count / 12;

    public bool HasSettled
    {
        get
        {
            var total = steps.Count < Window ? double.PositiveInfinity : 0;
            for (var back = 1; back <= Window && total <= tolerance; back++)
            {
                total += steps[^back];
            }

            return total <= tolerance;
        }
    }

    /// <summary>
    /// Records a step. It counts relative to the whole point, but small variables must not hide behind large ones:
    /// unless the objective has settled too, each variable is held against its own size.
    /// </summary>
    /// <param name="length">The step's norm over the point's.</param>
    /// <param name="gain">The objective's change over its magnitude.</param>
    /// <param name="step">The step.</param>
    /// <param name="x">The point that it led to.</param>
    /// <param name="unit">The size against which a variable near zero is measured.</param>
    public void Add(double length, double gain, ReadOnlySpan<double> step, ReadOnlySpan<double> x, double unit)
    {
        var isDoubtful = length <= tolerance && !(gain <= length);
        steps.Add(isDoubtful ? Math.Max(length, double.MinNumber(gain, LargestShare(step, x, unit))) : length);
    }

    /// <summary>The largest move of a variable relative to its own size.</summary>
    public static double LargestShare(ReadOnlySpan<double> step, ReadOnlySpan<double> x, double unit)
    {
        var largest = 0.0;
        for (var i = 0; i < x.Length; i++)
        {
            largest = Math.Max(largest, Math.Abs(step[i]) / (Math.Abs(x[i]) + 1e-3 * unit));
        }

        return largest;
    }
}
