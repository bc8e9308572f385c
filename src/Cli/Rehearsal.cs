namespace Termwise.Cli;

/// <summary>
/// Most of a short run is .NET loading types on first use. While the main thread reads and rewrites the model, a spare
/// core takes a tiny problem through the later stages, so that their types are loaded by the time they are needed.
/// </summary>
internal static class Rehearsal
{
    public static void StartFor(string[] arguments)
    {
        if (Environment.ProcessorCount > 1 && arguments is ["solve" or "eval", ..])
        {
            new Thread(() => Run(solves: arguments[0] == "solve")) { IsBackground = true }.Start();
        }
    }

    private static void Run(bool solves)
    {
        var x = Expr.Variable("x", 16, 16);
        var problem = Problem.Minimize((x.Ft() - x.Rotate(0, 1)).Norm2Sq()).SubjectTo(x >= 0).With(x, 1);
        using var compiled = problem.Compile(new() { Simplify = false, Threads = 1 });
        var arrays = solves
            ? compiled.Solve(new() { Solver = Solver.Lbfgsb, MaxIterations = 3 }).Variables
            : compiled.Evaluate().Gradient;
        Output.Json(Stream.Null, json => json.WriteArrays("arrays", arrays));
    }
}
