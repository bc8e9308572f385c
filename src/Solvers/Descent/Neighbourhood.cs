namespace Termwise.Solvers;

/// <summary>Measures how near to optimal the path's point is, from gradients around it.</summary>
/// <param name="path">Its direction and trial point are overwritten.</param>
/// <param name="search">Evaluates the trial point.</param>
/// <param name="watch">Cuts the sampling short.</param>
/// <param name="size">The point's largest magnitude, or the unit if that is more.</param>
/// <param name="margin">The distance within which a variable counts as on its bound.</param>
internal readonly unsafe struct Neighbourhood(
    SearchPath path, LineSearch search, Watch watch, double size, double margin)
{
    private const double ProbeDistance = 1e-3;

    /// <summary>
    /// The slope relative to how much it would change if the point moved by its own size, from the gradient a short
    /// way off. This depends neither on the objective's scale and offset nor on where the descent began.
    /// </summary>
    public double RelativeSlope()
    {
        var d = path.Span(path.D);
        Unblocked(path.Span(path.G), d);
        var steepest = Dense.Largest(d);
        if (steepest == 0)
        {
            return 0;
        }

        Dense.Scale(d, -1 / steepest);
        foreach (var distance in (ReadOnlySpan<double>)[ProbeDistance, -ProbeDistance, 1e-3 * ProbeDistance])
        {
            path.Place(distance * size);
            if (double.IsFinite(search.Evaluate(steepest, out var move)) && move.ChangeSquared > 0)
            {
                return steepest * Dense.Norm(d) * Math.Abs(distance) / Math.Sqrt(move.ChangeSquared);
            }
        }

        return 1;
    }

    /// <summary>
    /// At a kink no gradient is small, but at a minimum those around it have a small weighted mean. This finds the
    /// least mean by Wolfe's method, sampling each time against the mean so far, and returns its size relative to the
    /// gradients'. It leaves the path's direction against that mean, which is the way down if there is one.
    /// </summary>
    public double LeastMeanSlope(double value, double radius)
    {
        var (mean, sample) = (new double[path.Box.Size], new double[path.Box.Size]);
        Unblocked(path.Span(path.G), mean);
        var (hull, largest) = (new Hull([.. mean]), Dense.Norm(mean));
        for (var samples = 0; ; samples++)
        {
            var length = Dense.Norm(mean);
            path.Span(path.D).Clear();
            Dense.Add(path.Span(path.D), -radius * size / length, mean);
            if (length <= 1e-3 * Goal.Attainable * largest
                || samples == 10 * mean.Length + 10
                || watch.Interruption is not null)
            {
                return length / largest;
            }

            path.Place(1);
            var change = search.Evaluate(largest, out _) - value;
            Unblocked(path.Span(path.TrialG), sample);

            // A change that the slope does not explain is a jump or a pole, and no kink.
            var explained = 4 * Dense.Norm(path.Span(path.TrialG)) * radius * size + 1e-12 * Math.Abs(value);
            if (!(change <= explained) || !hull.Add([.. sample], mean))
            {
                return length / largest;
            }

            largest = Math.Max(largest, Dense.Norm(sample));
        }
    }

    private void Unblocked(ReadOnlySpan<double> gradient, Span<double> free)
    {
        var x = path.Span(path.X);
        for (var i = 0; i < x.Length; i++)
        {
            free[i] = path.Box.Blocks(i, x[i], gradient[i], margin) ? 0 : gradient[i];
        }
    }
}
