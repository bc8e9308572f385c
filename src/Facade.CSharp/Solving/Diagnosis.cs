using Termwise.Core;
using Termwise.Rules;
using Termwise.Solvers;

namespace Termwise;

/// <summary>Puts the end of a solve into the user's terms.</summary>
internal static class Diagnosis
{
    public static SolveStatus Status(Ending ending) => ending switch
    {
        Ending.Converged or Ending.ConvergedToRounding => SolveStatus.Converged,
        Ending.IterationLimit or Ending.TimeLimit => SolveStatus.IterationLimit,
        Ending.Cancelled => SolveStatus.Cancelled,
        Ending.Infeasible => SolveStatus.Infeasible,
        Ending.Unbounded => SolveStatus.Unbounded,
        _ => SolveStatus.Failed,
    };

    public static string Message(CompiledProblem problem, Outcome outcome, bool hasMoved, MpiWorld? world)
    {
        var reason = outcome.Ending switch
        {
            Ending.Converged when outcome.Gradient.All(slope => slope == 0) && !hasMoved =>
                "every slope is zero at the start, which may be a saddle; another start would tell",
            Ending.Converged => "the optimality conditions hold to the tolerance",
            Ending.ConvergedToRounding => "the optimality conditions hold as closely as rounding allows",
            Ending.IterationLimit => "the iteration limit was reached; this is the best point so far",
            Ending.TimeLimit => "the time limit was reached; this is the best point so far",
            Ending.Cancelled => "the solve was cancelled; this is the best point so far",
            Ending.Infeasible => "no point that was found meets the constraints; " + WorstViolation(problem, outcome),
            Ending.Unbounded => $"the objective {(problem.Sign > 0 ? "falls" : "rises")} without limit",
            Ending.StartNotFinite => First(NotFinite(problem, outcome.Point)) ?? "the model overflows at the start",
            _ => outcome.Remark ?? "no step makes progress, yet the optimality conditions do not hold; "
                + "the model may have a kink, a jump or the edge of its domain here",
        };
        return outcome.Remark is null || outcome.Ending == Ending.Stalled ? reason : $"{reason} ({outcome.Remark})";

        string? First(string? text) => world is null ? text : world.Ranks.First(text);
    }

    private static string WorstViolation(CompiledProblem problem, Outcome outcome)
    {
        var values = new double[problem.Rows.Map.Count];
        problem.Rows.Map.Evaluate(outcome.Point, values);
        var limits = problem.Rows.Limits(problem.EvaluateData);
        var (condition, excess) = problem.Rows.Split([.. values[1..].Select((value, row) => limits.Excess(row, value))])
            .Select(each => (each.Condition, Excess: each.Values.Re.Concat(each.Values.Im).Max()))
            .MaxBy(each => each.Excess);
        return FormattableString.Invariant($"at the nearest, '{condition.Name}' is broken by {excess:g3}");
    }

    /// <summary>
    /// Names the first subexpression that is not finite: in a value if there is one, or else in a derivative.
    /// </summary>
    private static string? NotFinite(CompiledProblem problem, double[] point)
    {
        var (formulation, variables) = (problem.Formulation, problem.Unpack(point));
        var input = Boundary.Function<string, Tensor>(
            name => variables.GetValueOrDefault(name)?.ToTensor() ?? problem.ValueOf(name));
        (string What, Node Node)[] parts =
        [
            ("the objective", formulation.Objective),
            .. formulation.Constraints.Select(each =>
                ($"'{each.Name}'", each.Right.IsFixed ? each.Left : Draft.subtract(each.Left, each.Right))),
        ];
        var simplified = Pipeline.simplify(problem.Settings, [.. parts.Select(part => part.Node)]).Simplified;
        var values = parts.Zip(simplified, (part, node) => (part.What, node));
        var slopes = parts.SelectMany(part =>
            Pipeline.withGradient(problem.Settings, Draft.total(Draft.unary(Operators.find("re"), part.Node)), formulation.Variables)
                .Derived
                .Select(node => ($"the gradient of {part.What}", node)));
        foreach (var (what, node) in values.Concat(slopes))
        {
            if (Interpreter.firstNotFinite(input, node) is { Value: var culprit })
            {
                var tensor = Interpreter.evaluate(input, [culprit])[0];
                var value = tensor.Re.Concat(tensor.Im).First(number => !double.IsFinite(number));
                return $"{what} is not finite at the start: {Printer.brief(culprit, 120)} "
                    + $"{(culprit.IsScalar ? "is" : "has an element that is")} "
                    + (double.IsNaN(value) ? "NaN" : "infinite");
            }
        }

        return null;
    }
}
