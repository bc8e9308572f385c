using System.Text.Json;

namespace Termwise.Cli;

/// <summary>A solution as text or as JSON.</summary>
internal static class SolutionPrinter
{
    /// <summary>In the order of <see cref="Solver"/>.</summary>
    public static readonly string[] SolverNames =
        ["auto", "gradient-descent", "lbfgs", "lbfgsb", "least-squares", "augmented-lagrangian", "ipopt"];

    /// <summary>In the order of <see cref="SolveStatus"/>.</summary>
    private static readonly string[] StatusNames =
        ["converged", "iteration-limit", "infeasible", "unbounded", "cancelled", "failed"];

    public static void Print(Solution solution, Problem problem, bool asJson)
    {
        if (asJson)
        {
            Output.Json(json => Write(json, solution, problem));
            return;
        }

        Output.Lines(
        [
            $"status      {StatusNames[(int)solution.Status]}: {solution.Message}",
            $"solver      {SolverNames[(int)solution.Solver]}",
            $"objective   {Output.Number(solution.Objective)}",
            .. solution.Multipliers.Count > 0 ? [$"violation   {solution.Violation:g3}"] : Array.Empty<string>(),
            $"iterations  {solution.Iterations} ({solution.Evaluations} evaluations, "
                + $"{solution.Elapsed.TotalSeconds:0.###} s)",
        ]);
        Section("variables", [.. ArrayText.Lines(solution.Variables, problem)]);
        Section("standard errors", [.. ArrayText.Lines(solution.StandardErrors, problem)]);
        Section("multipliers", [.. ArrayText.Lines(solution.Multipliers)]);
    }

    /// <summary>The end of a solve whose time ran out before even its variables were known.</summary>
    public static void PrintUnread(bool asJson)
    {
        const string Message = "the time limit was reached while the model was read; there is no point to return";
        var status = StatusNames[(int)SolveStatus.IterationLimit];
        if (!asJson)
        {
            Output.Line($"status      {status}: {Message}");
            return;
        }

        Output.Json(json =>
        {
            var none = new Dictionary<string, NdArray>();
            json.WriteString("status", status);
            json.WriteString("message", Message);
            json.WriteString("solver", SolverNames[(int)Solver.Auto]);
            Array.ForEach(["objective", "optimality", "violation"], key => json.WriteDouble(key, double.NaN));
            Array.ForEach(["iterations", "evaluations"], key => json.WriteNumber(key, 0));
            Array.ForEach(["variables", "multipliers", "standardErrors"], key => json.WriteArrays(key, none));
        });
    }

    private static void Write(Utf8JsonWriter json, Solution solution, Problem problem)
    {
        json.WriteString("status", StatusNames[(int)solution.Status]);
        json.WriteString("message", solution.Message);
        json.WriteString("solver", SolverNames[(int)solution.Solver]);
        json.WriteDouble("objective", solution.Objective);
        json.WriteDouble("optimality", solution.Optimality);
        json.WriteDouble("violation", solution.Violation);
        json.WriteNumber("iterations", solution.Iterations);
        json.WriteNumber("evaluations", solution.Evaluations);
        json.WriteArrays("variables", solution.Variables);
        json.WriteArrays("multipliers", solution.Multipliers);
        json.WriteArrays("standardErrors", solution.StandardErrors);
        json.WriteLabels(problem);
    }

    private static void Section(string title, string[] lines) => Output.Lines(lines is [] ? [] : [title, .. lines]);
}
