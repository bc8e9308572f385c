using Termwise.Runtime;
using Termwise.Solvers;

namespace Termwise;

/// <summary>
/// One solve: from a compiled problem to a solver's flat vectors, and from its outcome back to names.
/// </summary>
internal sealed class SolveRun
{
    private readonly CompiledProblem problem;
    private readonly SolveOptions options;
    private readonly IProgress<SolveProgress>? progress;
    private readonly Solvers.Box box;
    private readonly Watch watch;
    private readonly List<SolveProgress> history = [];

    public SolveRun(
        CompiledProblem problem,
        SolveOptions options,
        IProgress<SolveProgress>? progress,
        CancellationToken cancellation)
    {
        (this.problem, this.options, this.progress) = (problem, options, progress);
        watch = new Watch(options.MaxIterations, options.TimeLimit, Observe, cancellation);
        box = new Solvers.Box(problem.Box.Lower, problem.Box.Upper);
    }

    private StandardForm Form => new(problem.Rows.Map, box, problem.Rows.Limits(problem.EvaluateData));

    private double[]? WarmMultipliers =>
        options.WarmStart is { } warm ? problem.Rows.Join(warm.Multipliers, problem.Sign) : null;

    public Solution Run()
    {
        if (box.Size == 0)
        {
            throw new TermwiseException("there is no variable to solve for");
        }

        var compiledBefore = problem.CompileTime;
        var solver = SolverChoice.For(problem, options, box);
        var outcome = Solve(solver, Start());
        return new Solution
        {
            Status = Diagnosis.Status(outcome.Ending),
            Message = Diagnosis.Message(problem, outcome, watch.Iterations > 0, options.Mpi),
            Solver = solver,
            Objective = problem.Sign * outcome.Value + 0.0,
            Optimality = outcome.Optimality,
            Violation = outcome.Violation,
            Iterations = watch.Iterations,
            Evaluations = watch.Evaluations,
            Variables = problem.Unpack(outcome.Point),
            Multipliers = Multipliers.Of(problem, outcome),
            StandardErrors = outcome.StandardErrors is { } errors ? problem.Unpack(errors) : [],
            History = history,
            Formulation = problem.Formulation,
            Journals = [.. problem.Journals],
            CompileTime = problem.CompileTime - compiledBefore,
            Elapsed = watch.Elapsed,
        };
    }

    private double[] Start()
    {
        var start = problem.Start.ToArray();
        if (options.WarmStart is { } warm)
        {
            var offsets = Packed.Offsets(problem.Formulation.Variables);
            foreach (var (name, earlier) in warm.Variables.Where(variable => offsets.ContainsKey(variable.Key)))
            {
                var value = Inputs.Fit(problem.Formulation.Inputs[name], earlier);
                value.Real.CopyTo(start.AsSpan(offsets[name]));
                value.Imaginary.CopyTo(start.AsSpan(offsets[name] + value.Count));
            }
        }

        box.Project(start);
        return start;
    }

    private Outcome Solve(Solver solver, double[] start)
    {
        using var workers = new Workers(problem.Threads);
        var tolerance = options.Tolerance;
        var recall = solver == Solver.GradientDescent ? Recall.None : Recall.BySize;
        return solver switch
        {
            Solver.LeastSquares =>
                LevenbergMarquardt.Solve(
                    problem.Fit.Residuals, problem.Fit.Offset, box, start, tolerance, watch, workers),
            Solver.AugmentedLagrangian =>
                AugmentedLagrangian.Solve(Form, start, WarmMultipliers, tolerance, watch, workers),
            Solver.Ipopt => IpoptSolver.Solve(Form, start, WarmMultipliers, tolerance, options.IpoptOptions, watch),
            Solver.Custom =>
                new Evaluator(Objective(), Form, tolerance, watch).Run(options.CustomSolver!, start, WarmMultipliers),
            _ when options.Mpi is { } world =>
                world.Ranks.Minimize(Objective(), box, start, Signature(solver), watch, Descend),
            _ => Descend(Objective(), box, start),
        };

        Outcome Descend(Objective objective, Solvers.Box bounds, double[] from) =>
            Descent.Solve(objective, bounds, from, new Goal(tolerance), watch, workers, recall);
    }

    private Objective Objective()
    {
        problem.Compiling(() => problem.Program);
        return problem.Sign > 0 ? problem.Evaluate : Negated;

        double Negated(ReadOnlySpan<double> x, Span<double> gradient)
        {
            var value = problem.Evaluate(x, gradient);
            Dense.Scale(gradient, -1);
            return -value;
        }
    }

    /// <summary>All that ranks must share, beside their sums, to take the same steps.</summary>
    private string Signature(Solver solver) =>
        string.Join(
            ' ',
            problem.Formulation.Variables.Select(
                each => $"{Inputs.NameOf(each)} {each.IsReal} {string.Join('x', each.Shape)}"))
        + FormattableString.Invariant($" {solver} {problem.Sign} {options.Tolerance} {options.MaxIterations}");

    private void Observe(Watch source, double value, double optimality, double violation)
    {
        history.Add(
            new(source.Iterations, source.Evaluations, problem.Sign * value, optimality, violation, source.Elapsed));
        progress?.Report(history[^1]);
    }
}
