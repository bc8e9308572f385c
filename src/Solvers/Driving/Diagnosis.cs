using Termwise.Models;

namespace Termwise.Solvers;

/// <summary>Puts the end of a solve into the user's terms.</summary>
internal static class Diagnosis
{
    public static Status StatusOf(Ending ending) => ending switch
    {
        Ending.Converged or Ending.ConvergedToRounding => Status.Converged,
        Ending.IterationLimit or Ending.TimeLimit => Status.IterationLimit,
        Ending.Cancelled => Status.Cancelled,
        Ending.Infeasible => Status.Infeasible,
        Ending.Unbounded => Status.Unbounded,
        _ => Status.Failed,
    };

    public static string Message(FlatProblem problem, Outcome outcome, bool hasMoved, Ranks? ranks)
    {
        var reason = outcome.Ending switch
        {
            Ending.Converged when outcome.Gradient.All(slope => slope == 0) && !hasMoved =>
                "every slope is zero at the start, which may be a saddle; another start would tell",
            Ending.Converged => "the optimality conditions hold to the tolerance",
            Ending.ConvergedToRounding => "the optimality conditions hold as closely as rounding allows",
            Ending.IterationLimit => "the iteration limit was reached; this is the best point so far",
            Ending.TimeLimit when !outcome.IsEvaluated =>
                "the time limit was reached while compiling; this is the start",
            Ending.Cancelled when !outcome.IsEvaluated => "the solve was cancelled while compiling; this is the start",
            Ending.TimeLimit => "the time limit was reached; this is the best point so far",
            Ending.Cancelled => "the solve was cancelled; this is the best point so far",
            Ending.Infeasible => "no point that was found meets the constraints; " + WorstViolation(problem, outcome),
            Ending.Unbounded => $"the objective {(problem.Model.IsMaximized ? "rises" : "falls")} without limit",
            Ending.StartNotFinite =>
                First(NotFinite.describe(problem.Instance, outcome.Point)?.Value)
                ?? "the model overflows at the start",
            _ => outcome.Remark ?? "no step makes progress, yet the optimality conditions do not hold; "
                + "the model may have a kink, a jump or the edge of its domain here",
        };
        return outcome.Remark is null || outcome.Ending == Ending.Stalled ? reason : $"{reason} ({outcome.Remark})";

        string? First(string? text) => ranks is null ? text : ranks.First(text);
    }

    private static string WorstViolation(FlatProblem problem, Outcome outcome)
    {
        var values = new double[problem.Map.Count];
        problem.Map.Evaluate(outcome.Point, values);
        var limits = problem.RowLimits();
        double[] excesses = [.. values[1..].Select((value, row) => limits.Excess(row, value))];
        var (name, excess) = problem.Model.Constraints
            .Zip(
                Packed.unpack(problem.Model.Rows, excesses),
                (condition, rows) => (condition.Name.Value, Excess: rows.Re.Concat(rows.Im).Max()))
            .MaxBy(each => each.Excess);
        return FormattableString.Invariant($"at the nearest, '{name}' is broken by {excess:g3}");
    }
}
