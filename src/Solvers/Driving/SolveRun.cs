using Termwise.Models;

namespace Termwise.Solvers;

/// <summary>One solve: from a model's names to a solver's flat vectors, and from its outcome back.</summary>
internal sealed class SolveRun
{
    private readonly FlatProblem problem;
    private readonly Model model;
    private readonly Request request;
    private readonly Watch watch;
    private readonly List<Progress> history = [];

    private SolveRun(FlatProblem problem, Request request)
    {
        (this.problem, model, this.request) = (problem, problem.Model, request);
        watch = new Watch(request.MaxIterations, request.TimeLimit, Observe, request.Cancellation);
    }

    private StandardForm Form => new(problem.Map, problem.Bounds(), problem.RowLimits());

    private double[]? WarmMultipliers =>
        request.WarmStart is { } warm ? Multipliers.ByRow(model, warm.Multipliers) : null;

    public static Answer Solve(FlatProblem problem, Request request) => new SolveRun(problem, request).Run();

    private Answer Run()
    {
        if (model.Layout.Length == 0)
        {
            throw new SolverException("there is no variable to solve for");
        }

        problem.Instance.Refresh();
        var compiledBefore = problem.Instance.CompileTime;
        var (method, cut) = watch.Attempt<(Method, Ending?)>(
            () => (SolverChoice.For(problem, request), null),
            ending => (request.Method == Method.Auto ? SolverChoice.Plain(problem) : request.Method, ending));
        var outcome = cut is { } ending
            ? Unevaluated(ending)
            : watch.Attempt(
                () => problem.Instance.Data.Reserving(Footprint.Doubles(method, problem), () => Solve(method)),
                Unevaluated);
        return AnswerOf(method, outcome, compiledBefore);
    }

    private Answer AnswerOf(Method method, Outcome outcome, TimeSpan compiledBefore)
    {
        var instance = problem.Instance;
        return new Answer
        {
            Model = model,
            Status = Diagnosis.StatusOf(outcome.Ending),
            Message = Diagnosis.Message(problem, outcome, watch.Iterations > 0, request.Ranks),
            Method = method,
            Objective = model.Sign * outcome.Value + 0.0,
            Optimality = outcome.Optimality,
            Violation = outcome.Violation,
            Iterations = watch.Iterations,
            Evaluations = watch.Evaluations,
            Variables = model.Layout.Unpack(outcome.Point),
            Multipliers = Multipliers.ByName(instance, outcome),
            StandardErrors = outcome.StandardErrors is { } errors ? model.Layout.Unpack(errors) : [],
            History = history,
            Rewrites = instance.Derivatives.Rewrites,
            CompileTime = instance.CompileTime - compiledBefore,
            Elapsed = watch.Elapsed,
        };
    }

    private double[] Start()
    {
        var start = problem.Instance.Data.Point.ToArray();
        if (request.WarmStart is { } warm)
        {
            foreach (var (variable, value) in warm.Variables)
            {
                model.Layout.Write(variable, value, start);
            }
        }

        problem.Bounds().Project(start);
        return start;
    }

    private Outcome Unevaluated(Ending ending) =>
        new(ending, Start(), double.NaN, new double[model.Layout.Length], double.NaN)
        {
            IsEvaluated = false,
            Multipliers = new double[Packed.length(model.Rows)],
            Violation = model.Constraints.Length > 0 ? double.NaN : 0,
        };

    private Outcome Solve(Method method)
    {
        // Compiling comes first where it can, so that a plan that is too large is refused with nothing allocated.
        var isOnObjective = method is not (Method.LeastSquares or Method.AugmentedLagrangian or Method.Ipopt);
        var cut = isOnObjective ? watch.Attempt(CompileObjective, ending => ending) : null;
        if ((request.Ranks is null ? cut : request.Ranks.FirstOf(cut)) is { } ending)
        {
            return Unevaluated(ending);
        }

        var (box, start) = (problem.Bounds(), Start());
        using var workers = new Workers(request.Threads);
        var tolerance = request.Tolerance;
        var recall = method == Method.GradientDescent ? Recall.None : Recall.BySize;
        return method switch
        {
            Method.LeastSquares =>
                LevenbergMarquardt.Solve(
                    problem.Residuals, Fit.offset(problem.Instance), box, start, tolerance, watch, workers),
            Method.AugmentedLagrangian =>
                AugmentedLagrangian.Solve(Form, start, WarmMultipliers, tolerance, watch, workers),
            Method.Ipopt => IpoptSolver.Solve(Form, start, WarmMultipliers, tolerance, request.IpoptOptions, watch),
            Method.Custom =>
                new Evaluator(problem.Objective(), Form, tolerance, watch, problem.Instance.Data.Gate)
                    .Run(
                        (evaluator, x, multipliers) => CallUser(() => request.CustomSolver!(evaluator, x, multipliers)),
                        start,
                        WarmMultipliers),
            _ when request.Ranks is { } ranks =>
                ranks.Minimize(problem.Objective(), box, start, Signature(method), watch, Descend),
            _ => Descend(problem.Objective(), box, start),
        };

        Outcome Descend(Objective objective, Box bounds, double[] from) =>
            Descent.Solve(objective, bounds, from, new Goal(tolerance), watch, workers, recall);
    }

    private Ending? CompileObjective()
    {
        _ = problem.Instance.Program;
        return null;
    }

    /// <summary>A user's code may itself evaluate the problem.</summary>
    private T CallUser<T>(Func<T> work) => problem.Instance.Data.Gate.Lend(() => watch.Exempt(work));

    /// <summary>All that ranks must share, beside their sums, to take the same steps.</summary>
    private string Signature(Method method) =>
        string.Join(
            ' ', model.Variables.Select(each => $"{Symbol.name(each)} {each.IsReal} {string.Join('x', each.Shape)}"))
        + FormattableString.Invariant($" {method} {model.Sign} {request.Tolerance} {request.MaxIterations}");

    private void Observe(Watch source, double value, double optimality, double violation)
    {
        history.Add(
            new(source.Iterations, source.Evaluations, model.Sign * value, optimality, violation, source.Elapsed));
        if (request.Observer is not null)
        {
            CallUser(Tell);
        }

        bool Tell()
        {
            request.Observer(history[^1]);
            return true;
        }
    }
}
