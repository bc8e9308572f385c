using System.Globalization;
using System.Runtime.InteropServices;

namespace Termwise.Solvers;

/// <summary>
/// Hands a problem to Ipopt with sparse exact derivatives, and holds its answer to our own optimality test.
/// </summary>
internal sealed class IpoptSolver
{
    private const long MostJacobianEntries = 50_000_000, MostHessianEntries = 20_000_000;
    private const int MostHessianProducts = 500, Attempts = 3, RestorationFailed = -2;

    // Ipopt and its linear solver keep global state.
    private static readonly Lock OneAtATime = new();

    private readonly IpoptLibrary library = IpoptLibrary.Instance;
    private readonly StandardForm form;
    private readonly double tolerance;
    private readonly IReadOnlyDictionary<string, string> options;
    private readonly Watch watch;
    private readonly ColouredMatrix jacobian;
    private readonly ColouredMatrix? hessian;
    private readonly Incumbent incumbent;

    private IpoptSolver(StandardForm form, double tolerance, IReadOnlyDictionary<string, string> options, Watch watch)
    {
        (this.form, this.tolerance, this.options, this.watch) = (form, tolerance, options, watch);
        incumbent = new Incumbent(form, tolerance);
        var rows = form.Limits.Size == 0 ? [] : form.Map.JacobianPattern(MostJacobianEntries)?[1..];
        if (rows is null)
        {
            throw new SolverException(
                $"the constraints' Jacobian has over {MostJacobianEntries} entries, too many for 'ipopt'; "
                + "'augmented-lagrangian' needs no Jacobian");
        }

        var mostEntries = Math.Min(MostHessianEntries, (long)MostHessianProducts * form.Box.Size);
        jacobian = new ColouredMatrix(NotEmpty(rows), form.Box.Size);
        if (options.GetValueOrDefault("hessian_approximation") != "limited-memory"
            && form.Map.HessianPattern(mostEntries) is { } pattern)
        {
            hessian = new ColouredMatrix(NotEmpty(pattern), form.Box.Size, isSymmetric: true);
        }
    }

    /// <summary>
    /// Solves from a start in the box, and from the multipliers of an earlier solve if there are any.
    /// </summary>
    public static Outcome Solve(
        StandardForm form, double[] start, double[]? multipliers, double tolerance,
        IReadOnlyDictionary<string, string> options, Watch watch) =>
        new IpoptSolver(form, tolerance, options, watch).Run(start, multipliers);

    /// <summary>Ipopt refuses a matrix with no entries, so one that is always zero is added.</summary>
    private static int[][] NotEmpty(int[][] pattern) =>
        pattern.Length > 0 && pattern.All(row => row.Length == 0) ? [[0], .. pattern[1..]] : pattern;

    private static string Describe(int status) => status switch
    {
        0 or 1 or 6 => "Ipopt stopped at a point that does not meet the optimality conditions",
        3 => "Ipopt's steps became too small",
        5 => "Ipopt came no closer to the optimality conditions; the slopes may be noisy",
        4 => "Ipopt's iterates diverged without being feasible",
        RestorationFailed => "Ipopt's restoration phase failed",
        -3 => "Ipopt could not compute a step",
        -10 => "Ipopt cannot take more equalities than free variables",
        -13 => "Ipopt met a value or a derivative that is not finite",
        -102 => "Ipopt ran out of memory",
        _ => $"Ipopt failed with status {status}",
    };

    private Outcome Run(double[] start, double[]? warm)
    {
        var (x, multipliers) = (start, warm ?? new double[form.Limits.Size]);
        var (values, scales) = (form.Values(x), new Scales(form, x, watch));
        watch.Begin(values[0], 1, form.Violation(values));
        for (var attempt = 1; ; attempt++)
        {
            (x, multipliers) = ([.. x], [.. multipliers]);

            // Ipopt scales by the start. Where that misled it, it runs again with the scales at its answer.
            var status =
                Call(x, multipliers, scales, isWarm: warm is not null && attempt == 1, isRescaled: attempt > 1);
            form.Box.Project(x);
            scales = new Scales(form, x, watch, scales);
            var outcome = Judge(status, x, multipliers, scales);

            if (outcome.Ending == Ending.Stalled
                && !(Dense.IsFinite(values) && Dense.IsFinite(form.Gradient(start, []))))
            {
                return form.Conclude(Ending.StartNotFinite, start, multipliers);
            }

            if (outcome.Ending == Ending.Infeasible || status == RestorationFailed)
            {
                // Ipopt gives up at a saddle of the violation too. If a feasible point is found, it runs again from
                // there.
                (var ending, x, _) = new Restoration(form, incumbent, watch).Search(x, start, scales);
                if (ending != Ending.Converged || attempt == Attempts)
                {
                    var point = ending == Ending.Infeasible ? x : incumbent.Or(x);
                    var last = form.Conclude(ending, point, new double[multipliers.Length]);
                    return ending == Ending.Converged
                        ? last with { Ending = Ending.Stalled, Remark = Describe(RestorationFailed) }
                        : last;
                }
            }
            else if (outcome.Ending != Ending.Stalled || status is not (0 or 1 or 3) || attempt == Attempts)
            {
                return outcome;
            }
        }
    }

    private Outcome Judge(int status, double[] x, double[] multipliers, Scales scales)
    {
        var values = form.Values(x);
        var optimality = form.Optimality(x, multipliers, scales);
        var error = Math.Max(optimality, form.Violation(values, scales));
        var ending = status switch
        {
            5 when watch.Interruption is { } interruption => interruption,
            -1 => Ending.IterationLimit,
            -4 or -5 => Ending.TimeLimit,
            2 => Ending.Infeasible,
            4 => form.Violation(values, scales) <= Goal.Attainable ? Ending.Unbounded : Ending.Stalled,
            _ when error <= tolerance => Ending.Converged,
            _ => error <= Goal.Attainable ? Ending.ConvergedToRounding : Ending.Stalled,
        };
        var isCutShort = ending is Ending.Cancelled or Ending.IterationLimit or Ending.TimeLimit or Ending.Stalled;
        return form.Conclude(ending, isCutShort ? incumbent.Or(x) : x, multipliers, optimality) with
        {
            Remark = ending == Ending.Stalled ? Describe(status)
                : hessian is null ? "Ipopt ran in its limited-memory mode"
                : null,
        };
    }

    /// <summary>Our own choices, which the user's options then override.</summary>
    private Dictionary<string, string> Settings(double objectiveFactor, bool isWarm, bool isRescaled)
    {
        var settings = new Dictionary<string, string>
        {
            ["tol"] = Text(Math.Max(tolerance / 1e4, 1e-13)),
            ["constr_viol_tol"] = Text(Math.Max(tolerance, 1e-9)),

            // The adaptive barrier copes better with bad scaling. A second attempt takes the other kind.
            ["mu_strategy"] = isWarm || isRescaled ? "monotone" : "adaptive",
            ["max_iter"] = Text(int.MaxValue),

            // By default Ipopt widens the bounds a little, and so asks for values where a model may have none.
            ["bound_relax_factor"] = "0",
            ["hessian_approximation"] = hessian is null ? "limited-memory" : "exact",
            ["nlp_scaling_method"] = isRescaled ? "user-scaling" : "gradient-based",
            ["obj_scaling_factor"] = Text(isRescaled ? 1 : objectiveFactor),
        };
        if (jacobian.HasLongRow)
        {
            // Without the ordering for nearly dense rows, one sum over all variables makes the factors dense.
            settings["mumps_pivot_order"] = "6";
        }

        if (isWarm)
        {
            settings["warm_start_init_point"] = "yes";
            settings["mu_init"] = settings["warm_start_bound_push"] = settings["warm_start_mult_bound_push"] = "1e-6";
            settings["warm_start_slack_bound_push"] = "1e-6";
        }

        return settings;

        static string Text(double value) => value.ToString(CultureInfo.InvariantCulture);
    }

    private void Configure(nint problem, Dictionary<string, string> settings)
    {
        // A build of Ipopt may lack one of our own choices, and does without it.
        foreach (var (name, value) in settings)
        {
            library.SetOption(problem, name, value);
        }

        foreach (var (name, value) in options)
        {
            if (!library.SetOption(problem, name, value))
            {
                throw new SolverException($"Ipopt has no option '{name}' that takes '{value}'");
            }
        }
    }

    private int Call(double[] x, double[] multipliers, Scales scales, bool isWarm, bool isRescaled)
    {
        var factor = isRescaled ? 1 / scales.Objective : Math.Max(1, 1 / scales.Gradient);
        var callbacks = new IpoptCallbacks(form, jacobian, hessian, incumbent, watch, factor * scales.Gradient);
        var slopes = isWarm ? form.Gradient(x, multipliers) : new double[x.Length];
        double[] ofLower = [.. slopes.Select(g => Math.Max(g, 0))], ofUpper = [.. slopes.Select(g => Math.Max(-g, 0))];

        lock (OneAtATime)
        {
            var problem = library.Create(
                form.Box, form.Limits, jacobian.Rows.Length, hessian?.Rows.Length ?? 0, IpoptCallbacks.Addresses);
            var context = GCHandle.Alloc(callbacks);
            try
            {
                Configure(problem, Settings(factor, isWarm, isRescaled));
                if (isRescaled)
                {
                    library.SetScaling(problem, factor, Reciprocals(scales.Sizes), Reciprocals(scales.Rows));
                }

                var status = library.Solve(problem, x, multipliers, ofLower, ofUpper, GCHandle.ToIntPtr(context));
                callbacks.Failure?.Throw();
                return status != -12 ? status : throw new SolverException("Ipopt cannot run with these options");
            }
            finally
            {
                context.Free();
                library.Free(problem);
            }
        }

        static double[] Reciprocals(double[] sizes) => Array.ConvertAll(sizes, size => size > 0 ? 1 / size : 1);
    }
}
