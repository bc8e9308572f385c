namespace Termwise.Solvers;

/// <summary>Minimises a function in a box by line searches: L-BFGS-B, L-BFGS or gradient descent.</summary>
internal sealed unsafe class Descent : IDisposable
{
    /// <summary>The growth of a point beyond which a falling objective counts as unbounded.</summary>
    public const double Horizon = 1e40;

    private const int MostDoubts = 30, MostMeasurements = 8, MostKinks = 20, MostForASecondTry = 256;

    private readonly SearchPath path;
    private readonly IMemory memory;
    private readonly Watch watch;
    private double reach;
    private bool hasLearnt;

    public Descent(Box box, Watch watch, Workers? workers = null, Recall recall = Recall.BySize)
    {
        var isFull = recall == Recall.Measured || (recall == Recall.BySize && box.Size <= FullMemory.MostVariables);
        var pairs = recall == Recall.BySize && !isFull ? LimitedMemory.Capacity(box.Size) : 0;
        path = new SearchPath(box, LimitedMemory.Vectors(pairs), LimitedMemory.Totals(pairs), workers);
        memory = isFull ? new FullMemory(path, watch) : new LimitedMemory(path, pairs);
        Recall = recall;
        this.watch = watch;
    }

    public Recall Recall { get; }

    /// <summary>The size of a variable near zero: 1, unless all have always been smaller.</summary>
    private double Unit => reach is > 0 and < 1 ? reach : 1;

    /// <summary>The memory that a descent on many variables takes.</summary>
    public static long Doubles(int size, Recall recall) =>
        (long)size
        * (SearchPath.OwnVectors + LimitedMemory.Vectors(recall == Recall.None ? 0 : LimitedMemory.Capacity(size)));

    /// <summary>
    /// One whole solve. If pairs stall on a problem of middling size, as at kinks, a matrix has a try.
    /// </summary>
    public static Outcome Solve(
        Objective objective, Box box, double[] start, Goal goal, Watch watch, Workers? workers, Recall recall)
    {
        using var descent = new Descent(box, watch, workers, recall);
        var outcome = descent.Minimize(objective, start, goal);
        var isMiddling = box.Size is > FullMemory.MostVariables and <= MostForASecondTry;
        return outcome.Ending == Ending.Stalled && recall == Recall.BySize && isMiddling
            ? Solve(objective, box, outcome.Point, goal, watch, workers, Recall.Measured)
            : outcome;
    }

    /// <summary>Drops the curvature that a run would otherwise take over from the one before.</summary>
    public void Forget() => hasLearnt = false;

    public Outcome Minimize(Objective objective, ReadOnlySpan<double> start, Goal goal)
    {
        start.CopyTo(path.Span(path.X));
        path.Span(path.G).Clear();
        path.Span(path.D).Clear();
        return new Run(this, path, watch, new LineSearch(path, objective, watch), goal).Finish();
    }

    public void Dispose() => path.Dispose();

    /// <summary>One minimisation, from the path's point.</summary>
    private sealed class Run(Descent descent, SearchPath path, Watch watch, LineSearch search, Goal goal)
    {
        private readonly Settling settling = new(goal.Tolerance);
        private Move arrival;
        private double value, firstValue, firstSlope, horizon, optimality = double.NaN;

        // The lowest value and slope so far, and the iteration that last lowered either.
        private double lowest, flattest;
        private int iteration, lastGain, nextCheck, doubts, measurements, kinks;

        private Neighbourhood Around => new(
            path,
            search,
            watch,
            size: Math.Max(arrival.Extent, descent.Unit),
            margin: 1e-3 * Math.Min(goal.Tolerance, Goal.Attainable) * descent.Unit);

        public Outcome Finish()
        {
            var ending = Begin();
            while (ending is null)
            {
                // A slope that is next to underflow is as good as none.
                var isFlat = arrival.Steepest <= 1e-50 * Math.Min(1, firstSlope);
                ending = isFlat ? Ending.Converged : watch.Interruption ?? Iterate();
            }

            return new Outcome(
                ending.Value, path.Span(path.X).ToArray(), value, path.Span(path.G).ToArray(), optimality);
        }

        private Ending? Begin()
        {
            path.Place(0);
            lowest = firstValue = value = search.Evaluate(1, out arrival);
            path.Accept();
            if (!double.IsFinite(value))
            {
                return Ending.StartNotFinite;
            }

            flattest = firstSlope = arrival.Steepest;
            (horizon, descent.reach) = (Horizon * Math.Max(1, arrival.Extent), Math.Max(descent.reach, arrival.Extent));
            optimality = firstSlope == 0 ? 0 : firstSlope / (goal.GradientScale ?? firstSlope);
            watch.Begin(value, optimality);
            if (descent.Recall == Recall.Measured)
            {
                Measure();
            }

            return null;
        }

        private Ending? Iterate()
        {
            var isStuck = iteration - lastGain > 20 + iteration / 4 || doubts > MostDoubts;
            if (isStuck || (Remembered() ?? Steepest()) is not { } trial)
            {
                return search.FoundNoFloor ? Ending.Unbounded : watch.Interruption ?? Unstick();
            }

            return Take(trial) ?? (iteration >= nextCheck && settling.HasSettled ? Check() : null);
        }

        private Trial? Remembered() => descent.hasLearnt ? Search(descent.memory.Aim()) : null;

        private Trial? Steepest()
        {
            descent.hasLearnt = false;
            descent.memory.Forget((arrival.Extent > 0 ? 0.1 * arrival.Extent : 1) / arrival.Steepest);
            return Search(descent.memory.Aim());
        }

        /// <summary>Newton's step by measured curvature, where there are few enough variables to measure it.</summary>
        private Trial? Measured() =>
            goal.IsFinal && ++measurements <= MostMeasurements && Measure() ? Remembered() : null;

        private bool Measure()
        {
            if (descent.memory is not FullMemory full)
            {
                return false;
            }

            return descent.hasLearnt = full.Measure(search, descent.Unit);
        }

        private Trial? Search(double slope) =>
            slope < 0 && double.IsFinite(slope) && !search.FoundNoFloor && watch.Interruption is null
                ? search.Run(value, slope, arrival.Steepest, horizon)
                : null;

        /// <summary>Moves to a trial point. Returns an ending only if the run cannot go on from there.</summary>
        private Ending? Take(Trial trial)
        {
            path.Accept();
            (value, arrival, descent.reach) = (trial.Value, trial.Move, Math.Max(descent.reach, trial.Move.Extent));
            var length = Math.Sqrt(arrival.StepSquared / (arrival.PointSquared + descent.Unit * descent.Unit));
            settling.Add(length, Math.Abs(trial.Change / value), path.Span(path.S), path.Span(path.X), descent.Unit);
            if (arrival.Curvature > -1e-10 * arrival.SlopeBefore
                && double.IsNormal(arrival.Curvature / arrival.ChangeSquared))
            {
                descent.memory.Learn(arrival);
                descent.hasLearnt = true;
            }

            iteration++;
            if (value < lowest - 4 * Dense.Epsilon * Math.Abs(lowest) || arrival.Steepest < 0.9 * flattest)
            {
                (lowest, flattest, lastGain) =
                    (Math.Min(lowest, value), Math.Min(flattest, arrival.Steepest), iteration);
            }

            optimality = arrival.Steepest / (goal.GradientScale ?? firstSlope);
            if (goal.Report is null)
            {
                watch.Step(value, optimality);
            }
            else if (!goal.Report(optimality))
            {
                return Ending.Stalled;
            }

            // Far out, a function that only approaches a limit has stopped falling.
            return search.FoundNoFloor ? Ending.Unbounded
                : arrival.Extent <= horizon ? null
                : -(arrival.SlopeBefore + arrival.Curvature) > 1e-6 * (firstValue - value) ? Ending.Unbounded
                : goal.Judge(optimality);
        }

        /// <summary>
        /// The steps have become short. That is convergence if the slope is small and Newton's step short too.
        /// </summary>
        private Ending? Check()
        {
            if (goal.GradientScale is null)
            {
                (optimality, nextCheck) = (Around.RelativeSlope(), iteration + settling.Window);
                doubts++;
            }

            if (!(optimality <= goal.Tolerance))
            {
                return null;
            }

            return Measured() is { } trial && IsWorthwhile(trial) ? Take(trial)
                : search.FoundNoFloor ? Ending.Unbounded
                : Ending.Converged;
        }

        /// <summary>
        /// No ordinary step helps. Either a better one does, or this is as far as rounding or a kink allows.
        /// </summary>
        private Ending? Unstick()
        {
            if (Measured() is { } newton && IsWorthwhile(newton))
            {
                return Resume(newton);
            }

            optimality = goal.GradientScale is null ? Around.RelativeSlope() : optimality;
            if (goal.Judge(optimality) == Ending.Stalled && descent.memory is FullMemory && ++kinks <= MostKinks)
            {
                optimality = Math.Min(
                    optimality, Around.LeastMeanSlope(value, Math.Clamp(goal.Tolerance, 1e-9, Goal.Attainable)));
                if (goal.Judge(optimality) == Ending.Stalled && Search(path.Aim()) is { } along)
                {
                    return Resume(along);
                }
            }

            return goal.Judge(optimality) is var verdict and not Ending.Stalled ? verdict
                : search.FoundNoFloor ? Ending.Unbounded
                : watch.Interruption ?? Ending.Stalled;
        }

        private Ending? Resume(Trial trial)
        {
            (lastGain, doubts) = (iteration, 0);
            return Take(trial);
        }

        /// <summary>Whether a step shows that the point was not yet within the tolerance of a minimum.</summary>
        private bool IsWorthwhile(Trial trial) =>
            value - trial.Value > Math.Max(goal.Tolerance * goal.Tolerance, 16 * Dense.Epsilon) * Math.Abs(value)
            && Settling.LargestShare(path.Span(path.S), path.Span(path.TrialX), descent.Unit)
                > Math.Max(goal.Tolerance, 1e-12);
    }
}
