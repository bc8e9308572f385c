namespace Termwise.Solvers;

/// <summary>
/// Looks for a feasible point, whatever the objective: this is what tells infeasible from not yet converged.
/// </summary>
internal sealed class Restoration(
    StandardForm form, Incumbent incumbent, Watch watch, Workers? workers = null, Recall recall = Recall.BySize)
{
    private const int Rounds = 4;

    /// <summary>
    /// Minimises the violation from a point and, since that may be a saddle or a poor local minimum, from others
    /// around it. The ending is converged at a feasible point, and infeasible at the least violation found.
    /// </summary>
    public (Ending Ending, double[] Point, bool IsNear) Search(double[] x, double[] start, Scales scales)
    {
        var noise = new Noise();
        var (best, least) = (x, double.PositiveInfinity);
        var attempts = x.Length <= FullMemory.MostVariables ? 8 : 2;
        for (var attempt = 0; attempt < attempts; attempt++)
        {
            var from = attempt == 0 ? x : attempt == 2 ? start : scales.Displace(x, 0.3 * attempt, noise);
            var (ending, point) = Descend(from, scales);
            if (ending is not (Ending.Infeasible or Ending.StartNotFinite))
            {
                return (ending, point, attempt == 0);
            }

            var violation = form.Violation(form.Values(point), scales);
            (best, least) = violation < least ? (point, violation) : (best, least);
        }

        return (Ending.Infeasible, best, false);
    }

    /// <summary>
    /// Minimises the violation from one point, again with fresh scales for as long as that leads far.
    /// </summary>
    public (Ending Ending, double[] Point) Descend(double[] x, Scales scales)
    {
        using var descent = new Descent(form.Box, watch, workers, recall);
        var penalty = new Penalty(form, incumbent);
        for (var round = 1; ; round++)
        {
            scales = scales.IsStaleAt(x) ? new Scales(form, x, watch, scales) : scales;
            penalty.Set(0, new double[form.Limits.Size], 1, scales);
            var found = descent.Minimize(penalty.Evaluate, x, new Goal(1e-9) { Report = Report });
            x = found.Point;
            if (!found.HasConverged && found.Ending != Ending.Stalled)
            {
                return (found.Ending, x);
            }

            if (round == Rounds || !scales.IsStaleAt(x))
            {
                var isMet = form.Violation(form.Values(x), scales) <= Goal.Attainable;
                return (isMet ? Ending.Converged : Ending.Infeasible, x);
            }

            descent.Forget();
        }

        bool Report(double optimality)
        {
            watch.Step(penalty.Values[0], optimality, form.Violation(penalty.Values));
            return form.Violation(penalty.Values, scales) > Goal.Attainable;
        }
    }
}
