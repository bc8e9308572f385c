using Termwise.Models;

namespace Termwise.Solvers;

/// <summary>One solve: from a model's names to a solver's flat vectors, and from its outcome back.</summary>
internal sealed class SolveRun
{
    private readonly FlatProblem problem;
    private readonly Model model;
    private readonly Request request;
    private readonly Box box;
    private readonly Watch watch;
    private readonly List<Progress> history = [];

    private SolveRun(FlatProblem problem, Request request)
    {
        (this.problem, model, this.request) = (problem, problem.Model, request);
        watch = new Watch(request.MaxIterations, request.TimeLimit, Observe, request.Cancellation);
        box = problem.Bounds();
    }

    private StandardForm Form => new(problem.Map, box, problem.RowLimits());

    private double[]? WarmMultipliers =>
        request.WarmStart is { } warm ? Multipliers.ByRow(model, warm.Multipliers) : null;

    public static Answer Solve(FlatProblem problem, Request request) => new SolveRun(problem, request).Run();

    private Answer Run()
    {
        if (box.Size == 0)
        {
            throw new SolverException("there is no variable to solve for");
        }

        var instance = problem.Instance;
        var compiledBefore = instance.CompileTime;
        var method = SolverChoice.For(problem, request, box);
        var outcome = Solve(method, Start());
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

        box.Project(start);
        return start;
    }

    private Outcome Solve(Method method, double[] start)
    {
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
                new Evaluator(problem.Objective(), Form, tolerance, watch)
                    .Run(request.CustomSolver!, start, WarmMultipliers),
            _ when request.Ranks is { } ranks =>
                ranks.Minimize(problem.Objective(), box, start, Signature(method), watch, Descend),
            _ => Descend(problem.Objective(), box, start),
        };

        Outcome Descend(Objective objective, Box bounds, double[] from) =>
            Descent.Solve(objective, bounds, from, new Goal(tolerance), watch, workers, recall);
    }

    /// <summary>All that ranks must share, beside their sums, to take the same steps.</summary>
    private string Signature(Method method) =>
        string.Join(
            ' ', model.Variables.Select(each => $"{Symbol.name(each)} {each.IsReal} {string.Join('x', each.Shape)}"))
        + FormattableString.Invariant($" {method} {model.Sign} {request.Tolerance} {request.MaxIterations}");

    private void Observe(Watch source, double value, double optimality, double violation)
    {
        history.Add(
            new(source.Iterations, source.Evaluations, model.Sign * value, optimality, violation, source.Elapsed));
        request.Observer?.Invoke(history[^1]);
    }
}
