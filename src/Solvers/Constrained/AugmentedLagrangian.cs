namespace Termwise.Solvers;

/// <summary>
/// The method of multipliers on L-BFGS-B. Each round minimises the augmented Lagrangian in the box, takes new
/// multipliers from it, and stiffens the penalty if the constraints have not come much closer.
/// </summary>
internal sealed class AugmentedLagrangian : IDisposable
{
    private const double FirstStrength = 10, MostStrength = 1e24;
    private const int MostRescalings = 40, MostRounds = 300, MostForAMatrix = 1500;

    private readonly StandardForm form;
    private readonly double[] start;
    private readonly double tolerance;
    private readonly Watch watch;
    private readonly Incumbent incumbent;
    private readonly Penalty penalty;
    private double[] x, multipliers;
    private Descent descent;
    private Restoration restoration;
    private Scales scales;
    private double strength = FirstStrength, accuracy, lastGap = double.PositiveInfinity, optimality = double.NaN;
    private int rescalings, setbacks;
    private bool isFeasible;

    // The best answer that would do if rounding keeps the tolerance out of reach.
    private Outcome? passable;

    private AugmentedLagrangian(
        StandardForm form, double[] start, double[]? multipliers, double tolerance, Watch watch, Workers? workers)
    {
        (this.form, this.start, x, this.tolerance, this.watch) = (form, start, start, tolerance, watch);
        this.multipliers = multipliers ?? new double[form.Limits.Size];
        accuracy = Math.Max(tolerance, 1e-2);
        descent = new Descent(form.Box, watch, workers);
        incumbent = new Incumbent(form, tolerance);
        penalty = new Penalty(form, incumbent);
        restoration = new Restoration(form, incumbent, watch, workers);
        scales = new Scales(form, start, watch);
    }

    /// <summary>
    /// A long chain of constraints makes a stiff penalty very ill-conditioned. Once that has cost about as much as a
    /// few dozen factorisations would, a problem that is small enough goes on with a whole matrix.
    /// </summary>
    private bool WantsMatrix =>
        descent.Recall != Recall.Measured
        && x.Length is > FullMemory.MostVariables and <= MostForAMatrix
        && watch.Iterations > 2000 + x.Length * x.Length / 100;

    /// <summary>
    /// Solves from a start in the box, and from the multipliers of an earlier solve if there are any.
    /// </summary>
    public static Outcome Solve(
        StandardForm form, double[] start, double[]? multipliers, double tolerance, Watch watch,
        Workers? workers = null)
    {
        using var solver = new AugmentedLagrangian(form, start, multipliers, tolerance, watch, workers);
        return solver.Run();
    }

    public void Dispose() => descent.Dispose();

    private Outcome Run()
    {
        var first = form.Values(start);
        watch.Begin(first[0], 1, form.Violation(first));
        for (var round = 0; round < MostRounds && strength <= MostStrength; round++)
        {
            if (Round(first[0]) is { } outcome)
            {
                return outcome;
            }
        }

        return passable ?? CutShort(Ending.Stalled);
    }

    private Outcome? Round(double firstValue)
    {
        penalty.Set(1, multipliers, strength * scales.Objective, scales);
        var leash = 10 * Math.Max(1, form.Violation(form.Values(x), scales));
        var goal = new Goal(accuracy)
        {
            GradientScale = scales.Gradient,
            IsFinal = accuracy <= Math.Max(tolerance, Goal.Attainable),
            Report = slope =>
            {
                watch.Step(penalty.Values[0], slope, form.Violation(penalty.Values));
                return form.Violation(penalty.Values, scales) <= leash && !WantsMatrix;
            },
        };
        var inner = descent.Minimize(penalty.Evaluate, x, goal);
        penalty.Measure(inner.Point);
        if (inner.Ending is Ending.StartNotFinite or Ending.IterationLimit or Ending.TimeLimit or Ending.Cancelled)
        {
            (x, optimality) = (inner.Point, inner.Optimality);
            return CutShort(inner.Ending);
        }

        if (inner.Ending == Ending.Unbounded
            || Dense.Largest(inner.Point) > Descent.Horizon * Math.Max(1, Dense.Largest(start)))
        {
            return Pursue(inner.Point, firstValue);
        }

        if (form.Violation(penalty.Values, scales) > leash)
        {
            return Retreat();
        }

        if (WantsMatrix)
        {
            descent.Dispose();
            (descent, x) = (new Descent(form.Box, watch, recall: Recall.Measured), inner.Point);
            restoration = new Restoration(form, incumbent, watch, recall: Recall.Measured);
            return null;
        }

        (x, multipliers, optimality) = (inner.Point, penalty.Estimates.ToArray(), inner.Optimality);
        if (rescalings < MostRescalings && scales.IsStaleAt(x))
        {
            (scales, lastGap) = (new Scales(form, x, watch, scales), double.PositiveInfinity);
            rescalings++;
            return null;
        }

        return Assess(inner);
    }

    /// <summary>Ends the solve if the optimality conditions hold, and otherwise sets up the next round.</summary>
    private Outcome? Assess(Outcome inner)
    {
        var (gap, cost, isMet) = (0.0, 0.0, true);
        for (var i = 0; i < multipliers.Length; i++)
        {
            var (row, scale) = (penalty.Gap(i), scales.Rows[i]);
            gap = Math.Max(gap, row / scale);
            cost += row * Math.Abs(multipliers[i]);
            isMet &= row <= Math.Max(tolerance * Math.Min(1, scale), 8 * Dense.Epsilon * scale);
        }

        // To first order, the cost is what closing the gaps would do to the objective.
        isMet &= cost <= tolerance / 4 * Math.Max(Math.Abs(penalty.Values[0]), 0.001 * scales.Objective);
        var isLast = accuracy <= tolerance;
        if (isMet && isLast && inner.HasConverged)
        {
            return form.Conclude(inner.Ending, x, multipliers, optimality);
        }

        var isClose = gap <= Math.Max(tolerance, Goal.Attainable);
        if (isClose
            && inner.HasConverged
            && accuracy <= Math.Max(tolerance, Goal.Attainable)
            && (passable is null || gap < lastGap))
        {
            passable = form.Conclude(Ending.ConvergedToRounding, x, multipliers, optimality);
        }

        setbacks = gap < 0.7 * lastGap ? 0 : setbacks + 1;
        isFeasible |= isClose;
        if (setbacks >= 3 && isClose && isLast)
        {
            return passable ?? CutShort(Ending.Stalled);
        }

        if (gap > 0.25 * lastGap && !isMet)
        {
            strength *= 10;
        }

        (lastGap, accuracy) = (gap, isMet ? tolerance : Math.Max(tolerance, Math.Min(accuracy / 3, gap / 10)));
        return setbacks >= 3 && !isClose && (!isFeasible || setbacks >= 6) ? Restore() : null;
    }

    /// <summary>The constraints come no closer. Either they cannot be met, or the objective is in the way.</summary>
    private Outcome? Restore()
    {
        var (ending, point, isNear) = restoration.Search(x, start, scales);
        if (ending == Ending.Infeasible && !isFeasible)
        {
            return form.Conclude(ending, point, new double[multipliers.Length]);
        }

        if (ending != Ending.Converged)
        {
            return CutShort(ending == Ending.Infeasible ? Ending.Stalled : ending);
        }

        if (!isNear)
        {
            (x, multipliers, strength) = (point, new double[multipliers.Length], Math.Sqrt(strength) * 10);
            (scales, lastGap) = (new Scales(form, x, watch, scales), double.PositiveInfinity);
            descent.Forget();
        }

        (isFeasible, setbacks) = (true, 0);
        return null;
    }

    /// <summary>
    /// The objective fell without end. The problem is unbounded if it does so on feasible points too.
    /// </summary>
    private Outcome? Pursue(double[] far, double firstValue)
    {
        var drop = firstValue - penalty.Values[0];
        var (ending, point) = restoration.Descend(far, scales);
        if (ending != Ending.Converged || !(drop > 0 && firstValue - form.Values(point)[0] > drop / 10))
        {
            return Retreat();
        }

        // Far out, constraints that contradict each other are met to within rounding, so they are tried at home.
        var (home, nearest, _) = restoration.Search(start, start, new Scales(form, start, watch));
        return home switch
        {
            Ending.Converged => form.Conclude(Ending.Unbounded, point, new double[multipliers.Length]),
            Ending.Infeasible => form.Conclude(home, nearest, new double[multipliers.Length]),
            _ => CutShort(home),
        };
    }

    /// <summary>The penalty was too weak to hold the objective: the round is repeated with a stiffer one.</summary>
    private Outcome? Retreat()
    {
        strength *= 10;
        descent.Forget();
        return null;
    }

    private Outcome CutShort(Ending ending) => form.Conclude(ending, incumbent.Or(x), multipliers, optimality);
}
