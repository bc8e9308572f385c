using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Termwise.Cli;

internal static class BenchCommand
{
    private const int Rounds = 7;
    private const double SecondsARound = 0.1;
    private const double SecondsToWarmUp = 0.4;

    public static Command Create()
    {
        var solve = new Option<bool>("--solve") { Description = "Time a whole solve from the model's start instead" };
        var command = new Command("bench", "Time a model's objective and gradient, warm, compilation apart") { solve };
        var model = new ModelArguments(command);
        command.SetAction(parsed =>
        {
            var problem = model.Load(parsed);
            var clock = Stopwatch.StartNew();
            using var compiled = problem.Compile(model.Options(parsed));
            var run = parsed.GetValue(solve) ? () => compiled.Solve().Objective : Evaluations(compiled);
            var objective = run();
            var first = clock.Elapsed.TotalSeconds;
            var seconds = BestTime(run);
            Output.Warnings(compiled.Warnings);
            var timing = new Timing(seconds, objective, Math.Max(first - seconds, 0), compiled.WorkspaceBytes);
            Print(timing, model.WantsJson(parsed));
            return ExitStatus.Done;
        });
        return command;
    }

    /// <summary>Evaluates at the start and at a point beside it in turn, as a solver's line search would.</summary>
    private static Func<double> Evaluations(CompiledProblem compiled)
    {
        var length = compiled.Start.Length;
        var (point, other, gradient) = (Aligned(length), Aligned(length), Aligned(length));
        compiled.Start.CopyTo(point);
        for (var index = 0; index < length; index++)
        {
            other[index] = point[index] + 1e-9 * (1 + Math.Abs(point[index]));
        }

        return () =>
        {
            (point, other) = (other, point);
            return compiled.Evaluate(other, gradient);
        };
    }

    /// <summary>A vector that starts on a cache line, as the solvers' do.</summary>
    private static ArraySegment<double> Aligned(int length)
    {
        var array = GC.AllocateArray<double>(length + 7, pinned: true);
        return new(array, (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(array, 0) & 63) / sizeof(double), length);
    }

    private static double BestTime(Func<double> run)
    {
        _ = MeanTime(run, SecondsToWarmUp);
        return Enumerable.Range(0, Rounds).Min(_ => MeanTime(run, SecondsARound));
    }

    private static double MeanTime(Func<double> run, double seconds)
    {
        var (clock, calls) = (Stopwatch.StartNew(), 0L);
        do
        {
            // Batches grow, so that reading the clock does not weigh on a tiny model.
            for (var left = calls / 8; left >= 0; left--, calls++)
            {
                _ = run();
            }
        }
        while (clock.Elapsed.TotalSeconds < seconds);
        return clock.Elapsed.TotalSeconds / calls;
    }

    private static void Print(Timing timing, bool asJson)
    {
        if (asJson)
        {
            Output.Json(json =>
            {
                json.WriteDouble("seconds", timing.Seconds);
                json.WriteDouble("objective", timing.Objective);
                json.WriteDouble("compileSeconds", timing.CompileSeconds);
                json.WriteNumber("workspaceBytes", timing.WorkspaceBytes);
            });
        }
        else
        {
            Output.Lines(
            [
                $"time       {Duration(timing.Seconds)}",
                $"objective  {Output.Number(timing.Objective)}",
                $"compile    {Duration(timing.CompileSeconds)}",
                $"workspace  {timing.WorkspaceBytes:N0} bytes",
            ]);
        }
    }

    private static string Duration(double seconds) => seconds switch
    {
        < 1e-6 => $"{seconds * 1e9:0.#} ns",
        < 1e-3 => $"{seconds * 1e6:0.##} µs",
        < 1 => $"{seconds * 1e3:0.##} ms",
        _ => $"{seconds:0.##} s",
    };

    private sealed record Timing(double Seconds, double Objective, double CompileSeconds, long WorkspaceBytes);
}
