namespace Termwise.Solvers;

/// <summary>Minimise the map's first value over a box, while its other values stay within their limits.</summary>
internal sealed record StandardForm(ISparseMap Map, Box Box, Box Limits)
{
    /// <summary>The largest amount by which a constraint is broken, given all of the map's values.</summary>
    public double Violation(ReadOnlySpan<double> values)
    {
        var worst = 0.0;
        for (var i = 0; i < Limits.Size; i++)
        {
            worst = Math.Max(worst, Limits.Excess(i, values[i + 1]));
        }

        return worst;
    }

    /// <summary>The same, with each constraint relative to its scale.</summary>
    public double Violation(ReadOnlySpan<double> values, Scales scales)
    {
        var worst = 0.0;
        for (var i = 0; i < Limits.Size; i++)
        {
            worst = Math.Max(worst, Limits.Excess(i, values[i + 1]) / scales.Rows[i]);
        }

        return worst;
    }

    public double[] Values(ReadOnlySpan<double> x)
    {
        var values = new double[Map.Count];
        Map.Evaluate(x, values);
        return values;
    }

    /// <summary>The gradient of the Lagrangian, or of the objective alone if there are no multipliers.</summary>
    public double[] Gradient(ReadOnlySpan<double> x, ReadOnlySpan<double> multipliers)
    {
        double[] weights = new double[Map.Count], gradient = new double[x.Length];
        weights[0] = 1;
        multipliers.CopyTo(weights.AsSpan(1));
        Map.PullBack(x, weights, gradient);
        return gradient;
    }

    /// <summary>
    /// How far another solver's answer is from stationary and complementary. An interior point is never on a limit, so
    /// each slope and multiplier is weighed by its distance from one.
    /// </summary>
    public double Optimality(double[] x, double[] multipliers, Scales scales)
    {
        var (values, gradient) = (Values(x), Gradient(x, multipliers));
        var worst = double.IsFinite(values[0]) ? 0 : double.NaN;
        var forces = Gradient(x, []).Zip(gradient, (own, total) => Math.Abs(total - own)).Where(double.IsFinite);
        var scale = forces.Append(scales.Gradient).Max();
        for (var j = 0; j < x.Length; j++)
        {
            var room = gradient[j] > 0 ? x[j] - Box.Lower[j] : Box.Upper[j] - x[j];
            var share = room > 0 ? Math.Min(1, room / scales.Sizes[j]) : 0;
            worst = Math.Max(worst, share == 0 ? 0 : share * Math.Abs(gradient[j]) / scale);
        }

        for (var i = 0; i < multipliers.Length; i++)
        {
            var room = Math.Abs(values[i + 1] - (multipliers[i] > 0 ? Limits.Upper : Limits.Lower)[i]);
            worst = Math.Max(worst, Math.Abs(multipliers[i]) * Math.Min(room, scales.Rows[i]) / scales.Objective);
        }

        return worst;
    }

    /// <summary>The outcome at a point, with everything that follows from the point and its multipliers.</summary>
    public Outcome Conclude(Ending ending, double[] x, double[] multipliers, double optimality = double.NaN)
    {
        var values = Values(x);
        return new Outcome(ending, x, values[0], Gradient(x, multipliers), optimality)
        {
            Multipliers = multipliers,
            Violation = Violation(values),
        };
    }
}
