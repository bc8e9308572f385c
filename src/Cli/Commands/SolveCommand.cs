using System.Diagnostics;

namespace Termwise.Cli;

internal static class SolveCommand
{
    public static Command Create()
    {
        var command = new Command("solve", "Solve a model");
        var solve = new SolveArguments(command);
        var model = new ModelArguments(command);
        command.SetAction(
            parsed => solve.UsesMpi(parsed) ? RunRank(parsed, model, solve) : Run(parsed, model, solve, null));
        return command;
    }

    /// <summary>Rank 0 speaks for all. The others end quietly, since mpirun kills a job when any rank fails.</summary>
    private static int RunRank(ParseResult parsed, ModelArguments model, SolveArguments solve)
    {
        var (rank, status) = (0, ExitStatus.Done);
        try
        {
            MpiWorld.Run(world =>
            {
                rank = world.Rank;
                status = Run(parsed, model, solve, world);
            });
        }
        catch (TermwiseException) when (rank > 0)
        {
        }

        return rank > 0 ? ExitStatus.Done : status;
    }

    private static int Run(ParseResult parsed, ModelArguments model, SolveArguments solve, MpiWorld? world)
    {
        var speaks = world is null || world.Rank == 0;
        var clock = Stopwatch.StartNew();
        var options = solve.Options(parsed, model.WantsJson(parsed)) with { Mpi = world };
        if (Load(parsed, model, solve.Start(parsed), options) is not { } problem)
        {
            SolutionPrinter.PrintUnread(model.WantsJson(parsed));
            return ExitStatus.No;
        }

        // Each rank knows only its own shard of the data.
        model.SpareInputs(parsed, problem, solve.Outputs(parsed, options));
        if (speaks)
        {
            solve.CheckOutputs(parsed, problem);
        }

        using var signals = new Signals();
        using var compiled = problem.Compile(model.Options(parsed));
        options = options with { TimeLimit = Left(options.TimeLimit - clock.Elapsed) };
        var solution = Solve(compiled, options, showsProgress: speaks && !Console.IsErrorRedirected, signals.Stop);
        if (speaks)
        {
            Output.Warnings(compiled.Warnings);
            try
            {
                solve.Save(parsed, solution);
            }
            finally
            {
                SolutionPrinter.Print(solution, problem, model.WantsJson(parsed));
            }
        }

        return solution.Status == SolveStatus.Converged ? ExitStatus.Done : ExitStatus.No;
    }

    /// <summary>
    /// Null if the time runs out first. A signal needs no token yet: with nothing to lose, it ends the process.
    /// </summary>
    private static Problem? Load(ParseResult parsed, ModelArguments model, string? start, SolveOptions options)
    {
        // Ranks stop only together. A timer cannot wait for weeks, and no reading takes a day.
        using var timer = options is { Mpi: null, TimeLimit: { TotalDays: < 1 } limit }
            ? new CancellationTokenSource(limit)
            : new CancellationTokenSource();
        try
        {
            return model.Load(parsed, options.Mpi?.Rank, start, timer.Token);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    private static TimeSpan? Left(TimeSpan? time) => time < TimeSpan.Zero ? TimeSpan.Zero : time;

    private static Solution Solve(
        CompiledProblem compiled, SolveOptions options, bool showsProgress, CancellationToken stop)
    {
        using var line = showsProgress ? new ProgressLine() : null;
        return compiled.Solve(options, line, stop);
    }
}
