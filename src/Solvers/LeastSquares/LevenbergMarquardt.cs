namespace Termwise.Solvers;

/// <summary>
/// Minimises a sum of squares in a box by Moré's trust-region form of the Levenberg-Marquardt method. Where the linear
/// model stops helping, as with large residuals or a singular Jacobian, L-BFGS-B finishes and gives the verdict.
/// </summary>
internal sealed class LevenbergMarquardt
{
    private const int MostIterations = 3000, MostBoundPasses = 5;

    private readonly IMap map;
    private readonly Box box;
    private readonly double offset, tolerance;
    private readonly Watch watch;
    private readonly ILinearModel model;

    // The gradient is Jᵀ·r, half the objective's. A variable's reach is the largest magnitude that it has had.
    private readonly double[] gradient, columnNorms, scales, reach, step;
    private double[] x, residuals, trial, trialResiduals;
    private double squares, radius, optimality = double.NaN;

    // The change in the residuals when every variable moves by its own size.
    private double extent;

    private LevenbergMarquardt(IMap map, double offset, Box box, double[] start, double tolerance, Watch watch)
    {
        (this.map, this.offset, this.box, this.tolerance, this.watch) = (map, offset, box, tolerance, watch);
        var size = box.Size;
        model = IsSmall(map.Count, size) ? new FactoredModel(map, size) : new MatrixFreeModel(map, size, watch);
        (gradient, columnNorms, scales) = (new double[size], new double[size], new double[size]);
        (reach, step, trial, x) = (new double[size], new double[size], new double[size], [.. start]);
        (residuals, trialResiduals) = (new double[map.Count], new double[map.Count]);
    }

    /// <summary>Whether a fit is small enough for a factored Jacobian, and so for standard errors.</summary>
    public static bool IsSmall(int residuals, int variables) => FactoredModel.Suits(residuals, variables);

    /// <summary>The memory that a fit takes, with the descent that may finish it.</summary>
    public static long Doubles(int residuals, int variables) =>
        12L * variables + (IsSmall(residuals, variables) ? variables + 3L : 3L) * residuals
        + Descent.Doubles(variables, Recall.BySize);

    /// <summary>Minimises the sum of the map's squared values plus a constant, from a start in the box.</summary>
    public static Outcome Solve(
        IMap map, double offset, Box box, double[] start, double tolerance, Watch watch, Workers? workers = null) =>
        new LevenbergMarquardt(map, offset, box, start, tolerance, watch).Run(workers);

    private Outcome Run(Workers? workers)
    {
        squares = Evaluate(x, residuals);
        var ending = double.IsFinite(squares + offset) ? Iterate() : Ending.StartNotFinite;
        var outcome = ending == Ending.Stalled
            ? watch.Attempt(() => Finish(workers), Conclude)
            : Conclude(ending);
        return outcome.HasConverged && model is FactoredModel factored && Dense.IsFinite(columnNorms)
            ? outcome with { StandardErrors = factored.StandardErrors(Inside(), columnNorms, squares) }
            : outcome;
    }

    private Outcome Conclude(Ending ending) =>
        new(ending, x, squares + offset, Array.ConvertAll(gradient, half => 2 * half), optimality);

    private Ending Iterate()
    {
        if (!Linearize())
        {
            return Ending.Stalled;
        }

        watch.Begin(squares + offset, optimality);
        radius = Math.Max(ScaledNorm(x, scales), 1e-3 * Math.Sqrt(squares));
        radius = extent > 0 ? radius : Math.Sqrt(squares);
        var lastPromise = double.PositiveInfinity;
        for (var iteration = 0; optimality > 0;)
        {
            if (watch.Interruption is { } interruption)
            {
                return interruption;
            }

            var isFull = Propose();
            var promise = -2 * Dense.Dot(gradient, step) - model.Curvature(step);
            var noise = 8 * Dense.Epsilon * (squares + Math.Sqrt(squares) * extent);
            var isLost = Math.Abs(promise) <= noise;
            if (iteration == MostIterations || !double.IsFinite(promise) || (isLost && !isFull))
            {
                return Ending.Stalled;
            }

            // Below the noise only the model can judge a step, and it is trusted while its promises shrink.
            if (isLost && !(Math.Abs(promise) < 0.9 * lastPromise))
            {
                return optimality <= tolerance ? Ending.Converged
                    : optimality <= Goal.Attainable ? Ending.ConvergedToRounding
                    : Ending.Stalled;
            }

            var isLast = isFull && (Math.Abs(promise) <= tolerance * tolerance * squares || IsShort());
            var next = promise > -noise ? Evaluate(trial, trialResiduals) : double.NaN;
            var ratio = isLost ? (next <= squares + 100 * noise ? 1 : 0) : (squares - next) / promise;
            var length = ScaledNorm(step, scales);
            radius = ratio > 0.75 ? Math.Max(radius, 2 * length)
                : ratio >= 0.25 ? radius
                : Math.Min(radius, length) / 3;
            if (ratio > 1e-4)
            {
                (x, trial, residuals, trialResiduals) = (trial, x, trialResiduals, residuals);
                (squares, lastPromise, iteration) = (next, Math.Abs(promise), iteration + 1);
                if (!Linearize())
                {
                    return Ending.Stalled;
                }

                watch.Step(squares + offset, optimality);
            }

            if (isLast && optimality <= tolerance)
            {
                return Ending.Converged;
            }
        }

        return Ending.Converged;
    }

    private double Evaluate(ReadOnlySpan<double> point, double[] values)
    {
        map.Evaluate(point, values);
        watch.Evaluations++;
        return Dense.Dot(values, values);
    }

    /// <summary>Takes the Jacobian at the current point, and returns whether it is finite.</summary>
    private bool Linearize()
    {
        model.Linearize(x, residuals, gradient, columnNorms);
        (extent, optimality) = (ScaledNorm(x, columnNorms), 0);
        for (var j = 0; j < x.Length; j++)
        {
            (scales[j], reach[j]) = (Math.Max(scales[j], columnNorms[j]), Math.Max(reach[j], Math.Abs(x[j])));
            if (!box.Blocks(j, x[j], gradient[j]) && gradient[j] != 0)
            {
                var size = Math.Max(Math.Sqrt(squares), Math.Max(extent, 1e-6 * reach[j] * columnNorms[j]));
                optimality = Math.Max(optimality, Math.Abs(gradient[j]) / columnNorms[j] / size);
            }
        }

        return Dense.IsFinite(columnNorms) && double.IsFinite(optimality);
    }

    /// <summary>
    /// Sets the step and the trial point. Variables that would leave the box are held on it, and the others are found
    /// again. Returns whether this is the whole Gauss-Newton step of all that the gradient leaves free.
    /// </summary>
    private bool Propose()
    {
        var free = new bool[x.Length];
        for (var j = 0; j < x.Length; j++)
        {
            (free[j], step[j]) = (columnNorms[j] > 0 && !box.Blocks(j, x[j], gradient[j]), 0);
        }

        x.CopyTo(trial, 0);
        for (var pass = 0; pass < MostBoundPasses; pass++)
        {
            var isFull = model.Minimize(free, scales, radius, Math.Min(0.1, Math.Sqrt(optimality)), step);
            var isInside = true;
            for (var j = 0; j < x.Length; j++)
            {
                if (free[j])
                {
                    trial[j] = box.Clamp(j, x[j] + step[j]);
                    free[j] = trial[j] == x[j] + step[j];
                    step[j] = trial[j] - x[j];
                    isInside &= free[j];
                }
            }

            if (isInside)
            {
                return isFull && pass == 0;
            }
        }

        return false;
    }

    /// <summary>Whether every variable's step is within the tolerance of its size, or makes no difference.</summary>
    private bool IsShort()
    {
        for (var j = 0; j < x.Length; j++)
        {
            var size = Math.Abs(x[j]) + 1e-6 * reach[j] + 1e-3 * extent / Math.Sqrt(x.Length) / columnNorms[j];
            if (Math.Abs(step[j]) > tolerance * size)
            {
                return false;
            }
        }

        return true;
    }

    private Outcome Finish(Workers? workers)
    {
        using var descent = new Descent(box, watch, workers);
        var goal = new Goal(tolerance)
        {
            Report = slope =>
            {
                watch.Step(squares + offset, slope);
                return true;
            },
        };
        var outcome = descent.Minimize(
            (point, slopes) =>
            {
                map.Evaluate(point, residuals);
                map.PullBack(point, residuals, slopes);
                Dense.Scale(slopes, 2);
                return squares = Dense.Dot(residuals, residuals);
            },
            x,
            goal);
        x = outcome.Point;
        squares = Evaluate(x, residuals);
        model.Linearize(x, residuals, gradient, columnNorms);
        return outcome with { Value = squares + offset };
    }

    private bool[] Inside() => [.. x.Select((value, j) => value > box.Lower[j] && value < box.Upper[j])];

    private static double ScaledNorm(double[] vector, double[] weights)
    {
        var sum = 0.0;
        for (var j = 0; j < vector.Length; j++)
        {
            sum += weights[j] * vector[j] * (weights[j] * vector[j]);
        }

        return Math.Sqrt(sum);
    }
}
