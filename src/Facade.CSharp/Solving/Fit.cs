using Termwise.Core;
using Termwise.Rules;

namespace Termwise;

/// <summary>An objective as a sum of squares, if it is one.</summary>
internal sealed class Fit
{
    private readonly CompiledProblem problem;
    private readonly SumOfSquares? squares;
    private readonly Node? obstacle;

    public Fit(CompiledProblem problem, Node objective)
    {
        this.problem = problem;
        var found = Squares.recognise(objective);
        (squares, obstacle) = (found.IsOk ? found.ResultValue : null, found.IsOk ? null : found.ErrorValue);
    }

    public CompiledMap Residuals => field ??= new CompiledMap(problem, squares!.Residuals);

    /// <summary>The terms that hold no variable.</summary>
    public double Offset => problem.EvaluateData([squares!.Offset])[0].Re[0];

    /// <summary>Why the objective is no sum of squares with the current data, or null if it is one.</summary>
    public string? Objection() =>
        squares is null ? $"{Printer.brief(obstacle, 60)} is not a square"
        : problem.EvaluateData(squares.Weights).Any(weights => weights.Re.Any(weight => !(weight >= 0)))
            ? "a square has a negative weight"
        : null;
}
