namespace Termwise.Solvers;

/// <summary>
/// How much each part of a problem changes when the variables move by their own sizes, near one point. They come from
/// a few probes in all variables at once, so they cost no Jacobian, and are not zero where a gradient happens to be.
/// </summary>
internal sealed class Scales
{
    private const int Probes = 6;
    private const double ProbeDistance = 0.03;

    private readonly Box box;
    private readonly double[] origin;
    private readonly double reach, unit;

    public Scales(StandardForm form, double[] x, Watch watch, Scales? earlier = null)
    {
        (box, origin) = (form.Box, x);
        reach = Math.Max(earlier?.reach ?? 0, Dense.Largest(x));
        unit = UnitAt(x);
        Sizes = new double[x.Length];
        for (var j = 0; j < x.Length; j++)
        {
            Sizes[j] = Math.Min(Math.Max(Math.Abs(x[j]), unit), box.Upper[j] - box.Lower[j]);
        }

        Rows = new double[form.Limits.Size];
        var noise = new Noise();
        double[] values = form.Values(x), gradient = form.Gradient(x, []);
        TakeSlopes(gradient);
        for (var probe = 0; probe < Probes; probe++)
        {
            var near = Displace(x, ProbeDistance, noise);
            TakeChanges(values, form.Values(near));
            if (probe == 0 || Objective == 0)
            {
                var change = form.Gradient(near, []);
                Dense.Add(change, -1, gradient);
                Dense.Scale(change, 1 / ProbeDistance);
                TakeSlopes(change);
            }
        }

        watch.Evaluations += Probes + 1;
        for (var i = 0; i < Rows.Length; i++)
        {
            Rows[i] = Rows[i] > 0 ? Rows[i] : values[i + 1] != 0 ? Math.Abs(values[i + 1]) : 1;
        }

        (Objective, Gradient) = Objective > 0 ? (Objective, Gradient) : (1, 1 / Math.Max(unit, Dense.Largest(Sizes)));
    }

    /// <summary>
    /// Each variable's size: its magnitude, unless that is near zero or more than its bounds allow it to move.
    /// </summary>
    public double[] Sizes { get; }

    /// <summary>Each constraint's change.</summary>
    public double[] Rows { get; }

    /// <summary>The objective's largest change from one variable.</summary>
    public double Objective { get; private set; }

    /// <summary>The objective's largest slope, or change of slope.</summary>
    public double Gradient { get; private set; }

    /// <summary>Whether a point is too far away for these scales to say much about it.</summary>
    public bool IsStaleAt(ReadOnlySpan<double> x)
    {
        for (var j = 0; j < x.Length; j++)
        {
            if (Math.Abs(x[j] - origin[j]) > 0.5 * Sizes[j])
            {
                return true;
            }
        }

        return UnitAt(x) < unit / 10;
    }

    /// <summary>A point of the box at about this relative distance in every variable.</summary>
    public double[] Displace(ReadOnlySpan<double> x, double distance, Noise noise)
    {
        var near = new double[x.Length];
        for (var j = 0; j < x.Length; j++)
        {
            var step = distance * Sizes[j] * noise.Next();
            near[j] = box.Clamp(j, x[j] + (box.Excess(j, x[j] + step) > 0 ? -step : step));
        }

        return near;
    }

    /// <summary>
    /// The size of a variable near zero: 1, unless all are smaller. It does not follow them all the way to 0.
    /// </summary>
    private double UnitAt(ReadOnlySpan<double> x) =>
        Math.Max(Dense.Largest(x), 1e-6 * reach) is > 0 and < 1 and var largest ? largest : 1;

    private void TakeSlopes(double[] slopes)
    {
        for (var j = 0; j < slopes.Length; j++)
        {
            if (Sizes[j] > 0 && double.IsFinite(slopes[j]))
            {
                Gradient = Math.Max(Gradient, Math.Abs(slopes[j]));
                Objective = Math.Max(Objective, Math.Abs(slopes[j]) * Sizes[j]);
            }
        }
    }

    private void TakeChanges(double[] values, double[] near)
    {
        for (var i = 0; i < Rows.Length; i++)
        {
            var change = Math.Abs(near[i + 1] - values[i + 1]) / (1.5 * ProbeDistance);
            Rows[i] = double.IsFinite(change) ? Math.Max(Rows[i], change) : Rows[i];
        }
    }
}
