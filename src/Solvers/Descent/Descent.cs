namespace Termwise.Solvers;

/// <summary>What one run of a <see cref="Descent"/> is to reach.</summary>
/// <param name="Tolerance">The relative size of the slopes and the last steps at which it stops.</param>
internal sealed record Goal(double Tolerance)
{
    /// <summary>A stalled solver has converged if its optimality is below this, whatever the tolerance.</summary>
    public const double Attainable = 1e-6;

    /// <summary>What slopes are relative to. Unless it is given, it is measured from the objective's curvature.</summary>
    public double? GradientScale { get; init; }

    /// <summary>Reports an iteration in place of the descent, given its optimality. False ends the run as stalled.</summary>
    public Func<double, bool>? Report { get; init; }
}

/// <summary>Minimises a function in a box by line searches: L-BFGS-B, L-BFGS or gradient descent.</summary>
internal sealed unsafe class Descent : IDisposable
{
    private const double Horizon = 1e20, ProbeDistance = 1e-3;
    private const int MostDoubts = 30;

    private readonly SearchPath path;
    private readonly IMemory memory;
    private readonly Watch watch;
    private Move arrival;
    private double value, optimality, reach;
    private bool hasLearnt;

    public Descent(Box box, Watch watch, Workers? workers = null, bool quasiNewton = true)
    {
        var isSmall = quasiNewton && box.Size <= FullMemory.MostVariables;
        var pairs = quasiNewton && !isSmall ? LimitedMemory.Capacity(box.Size) : 0;
        path = new SearchPath(box, LimitedMemory.Vectors(pairs), LimitedMemory.Totals(pairs), workers);
        memory = isSmall ? new FullMemory(path) : new LimitedMemory(path, pairs);
        this.watch = watch;
    }

    /// <summary>The size of a variable near zero: 1, unless all have always been smaller.</summary>
    private double Unit => reach is > 0 and < 1 ? reach : 1;

    /// <summary>Drops the curvature that a run would otherwise take over from the one before.</summary>
    public void Forget() => hasLearnt = false;

    public Outcome Minimize(Objective objective, ReadOnlySpan<double> start, Goal goal)
    {
        var search = new LineSearch(path, objective, watch);
        var ending = Begin(search, start) ? Iterate(search, goal) : Ending.StartNotFinite;
        return new Outcome(ending, path.Span(path.X).ToArray(), value, path.Span(path.G).ToArray(), optimality);
    }

    public void Dispose() => path.Dispose();

    private bool Begin(LineSearch search, ReadOnlySpan<double> start)
    {
        start.CopyTo(path.Span(path.X));
        path.Span(path.G).Clear();
        path.Span(path.D).Clear();
        path.Place(0);
        value = search.Evaluate(1, out arrival);
        path.Accept();
        reach = Math.Max(reach, arrival.Extent);
        optimality = double.NaN;
        return double.IsFinite(value);
    }

    private Ending Iterate(LineSearch search, Goal goal)
    {
        var (firstValue, firstSlope, horizon) = (value, arrival.Steepest, Horizon * Math.Max(1, arrival.Extent));
        var (scale, settling) = (goal.GradientScale ?? firstSlope, new Settling(goal.Tolerance));
        var (lowest, flattest, lastGain, nextProbe, doubts) = (value, firstSlope, 0, 0, 0);
        optimality = firstSlope == 0 ? 0 : firstSlope / scale;
        watch.Begin(value, optimality);
        for (var iteration = 1; arrival.Steepest > 0; iteration++)
        {
            if (watch.Interruption is { } interruption)
            {
                return interruption;
            }

            if (iteration - lastGain > 20 + iteration / 4 || doubts > MostDoubts || !Step(search, settling, horizon))
            {
                return search.FoundNoFloor ? Ending.Unbounded : watch.Interruption ?? Judge(search, goal, firstSlope);
            }

            optimality = arrival.Steepest / scale;
            if (goal.Report is null)
            {
                watch.Step(value, optimality);
            }
            else if (!goal.Report(optimality))
            {
                return Ending.Stalled;
            }

            if (search.FoundNoFloor || arrival.Extent > horizon)
            {
                // Far out, a function that only approaches a limit has stopped falling.
                var isFalling = search.FoundNoFloor || -arrival.SlopeBefore > 1e-6 * (firstValue - value);
                return isFalling ? Ending.Unbounded : optimality <= goal.Tolerance ? Ending.Converged : Ending.Stalled;
            }

            if (value < lowest - 4 * Dense.Epsilon * Math.Abs(lowest) || arrival.Steepest < 0.9 * flattest)
            {
                (lowest, flattest, lastGain) = (Math.Min(lowest, value), Math.Min(flattest, arrival.Steepest), iteration);
            }

            if (iteration >= nextProbe && settling.HasSettled)
            {
                if (goal.GradientScale is null)
                {
                    (optimality, nextProbe) = (Probe(search, goal), iteration + settling.Window);
                    doubts++;
                }

                if (optimality <= goal.Tolerance)
                {
                    return Ending.Converged;
                }
            }
        }

        return Ending.Converged;
    }

    /// <summary>Takes one step, down the plain gradient if the remembered curvature leads nowhere.</summary>
    private bool Step(LineSearch search, Settling settling, double horizon)
    {
        var found = hasLearnt ? Search(search, horizon) : null;
        if (found is null && !search.FoundNoFloor && watch.Interruption is null)
        {
            hasLearnt = false;
            memory.Forget((arrival.Extent > 0 ? 0.1 * arrival.Extent : 1) / arrival.Steepest);
            found = Search(search, horizon);
        }

        if (found is not { } trial)
        {
            return false;
        }

        path.Accept();
        (value, arrival, reach) = (trial.Value, trial.Move, Math.Max(reach, trial.Move.Extent));
        var length = Math.Sqrt(arrival.StepSquared / (arrival.PointSquared + Unit * Unit));
        settling.Add(length, Math.Abs(trial.Change / value), path.Span(path.S), path.Span(path.X), Unit);
        if (arrival.Curvature > -1e-10 * arrival.SlopeBefore && double.IsNormal(arrival.Curvature / arrival.ChangeSquared))
        {
            memory.Learn(arrival);
            hasLearnt = true;
        }

        return true;
    }

    private Trial? Search(LineSearch search, double horizon)
    {
        var slope = memory.Aim();
        return slope < 0 && double.IsFinite(slope) ? search.Run(value, slope, arrival.Steepest, horizon) : null;
    }

    /// <summary>The verdict on a point from which no step makes progress.</summary>
    private Ending Judge(LineSearch search, Goal goal, double firstSlope)
    {
        if (goal.GradientScale is null && arrival.Steepest > 1e-100 * Math.Min(1, firstSlope))
        {
            optimality = Probe(search, goal);
        }

        return optimality <= goal.Tolerance ? Ending.Converged
            : optimality <= Goal.Attainable ? Ending.ConvergedToRounding
            : Ending.Stalled;
    }

    /// <summary>
    /// The slope relative to how much it would change if the point moved by its own size, from the gradient a short
    /// way off. This depends neither on the objective's scale and offset nor on where the descent began.
    /// </summary>
    private double Probe(LineSearch search, Goal goal)
    {
        Span<double> x = path.Span(path.X), g = path.Span(path.G), d = path.Span(path.D);
        var margin = Math.Min(goal.Tolerance, Goal.Attainable) * ProbeDistance * Unit;
        for (var i = 0; i < x.Length; i++)
        {
            d[i] = path.Box.Blocks(i, x[i], g[i], margin) ? 0 : -g[i] / arrival.Steepest;
        }

        var steepest = Dense.Largest(d);
        if (steepest == 0)
        {
            return 0;
        }

        foreach (var distance in (ReadOnlySpan<double>)[ProbeDistance, -ProbeDistance, 1e-3 * ProbeDistance])
        {
            path.Place(distance * Math.Max(arrival.Extent, Unit) / steepest);
            if (double.IsFinite(search.Evaluate(arrival.Steepest, out var move)) && move.ChangeSquared > 0)
            {
                return arrival.Steepest * Dense.Norm(d) * Math.Abs(distance) / Math.Sqrt(move.ChangeSquared);
            }
        }

        return 1;
    }
}
