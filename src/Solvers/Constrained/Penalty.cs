namespace Termwise.Solvers;

/// <summary>
/// The augmented Lagrangian of Powell, Hestenes and Rockafellar as a function to minimise. With no weight on the
/// objective and no multipliers it is the scaled violation alone.
/// </summary>
internal sealed class Penalty(StandardForm form, Incumbent incumbent)
{
    private readonly double[] stiffness = new double[form.Limits.Size];
    private readonly double[] weights = new double[form.Map.Count];
    private double[] multipliers = [];

    /// <summary>The map's values at the point last evaluated.</summary>
    public double[] Values { get; } = new double[form.Map.Count];

    /// <summary>The multipliers for which the Lagrangian's gradient there is this function's.</summary>
    public ReadOnlySpan<double> Estimates => weights.AsSpan(1);

    public void Set(double objectiveWeight, double[] multipliers, double strength, Scales scales)
    {
        (weights[0], this.multipliers) = (objectiveWeight, multipliers);
        for (var i = 0; i < stiffness.Length; i++)
        {
            stiffness[i] = strength / scales.Rows[i] / scales.Rows[i];
        }
    }

    /// <summary>How far a constraint is from being met, or from its limit if it still has a multiplier.</summary>
    public double Gap(int row) =>
        weights[row + 1] == 0
            ? 0
            : Math.Abs(Values[row + 1] - (weights[row + 1] > 0 ? form.Limits.Upper : form.Limits.Lower)[row]);

    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        var value = Measure(x);
        form.Map.PullBack(x, weights, gradient);
        return value;
    }

    /// <summary>The value alone. It leaves <see cref="Values"/> and <see cref="Estimates"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double Measure(ReadOnlySpan<double> x)
    {
        form.Map.Evaluate(x, Values);
        incumbent.Offer(x, Values);
        var penalty = 0.0;
        for (var i = 0; i < stiffness.Length; i++)
        {
            var (value, multiplier) = (Values[i + 1], multipliers[i]);
            double above = value - form.Limits.Upper[i], below = value - form.Limits.Lower[i];
            var gap = multiplier + stiffness[i] * above >= 0 ? above : below;
            var estimate = multiplier + stiffness[i] * gap;
            var isSlack = gap != above && estimate > 0;
            weights[i + 1] = isSlack ? 0 : estimate;
            penalty += isSlack ? -multiplier * multiplier / stiffness[i] : gap * (multiplier + estimate);
        }

        return weights[0] * Values[0] + penalty / 2;
    }
}
