using System.Runtime.InteropServices;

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
        var problem = solve.Started(parsed, model.Load(parsed, world?.Rank));
        if (speaks)
        {
            solve.CheckOutputs(parsed, problem);
        }

        var options = solve.Options(parsed, model.WantsJson(parsed)) with { Mpi = world };
        using var compiled = problem.Compile(model.Options(parsed));
        var solution = Solve(compiled, options, showsProgress: speaks && !Console.IsErrorRedirected);
        if (speaks)
        {
            Output.Warnings(compiled.Warnings);
            try
            {
                solve.Save(parsed, solution);
            }
            finally
            {
                SolutionPrinter.Print(solution, model.WantsJson(parsed));
            }
        }

        return solution.Status == SolveStatus.Converged ? ExitStatus.Done : ExitStatus.No;
    }

    /// <summary>
    /// The first Ctrl+C, or a request to terminate, ends the solve with its best point. A second ends the process.
    /// </summary>
    private static Solution Solve(CompiledProblem compiled, SolveOptions options, bool showsProgress)
    {
        var stop = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        using var line = showsProgress ? new ProgressLine() : null;
        return compiled.Solve(options, line, stop.Token);

        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = !stop.IsCancellationRequested;
            stop.Cancel();
        }
    }
}
