namespace Termwise.Cli;

/// <summary>
/// One line on standard error that is redrawn as a solve goes on, and wiped at its end. It takes carriage returns
/// alone and no escape codes, so it suits any terminal, and a quick solve never shows it.
/// </summary>
internal sealed class ProgressLine : IProgress<SolveProgress>, IDisposable
{
    private const int Width = 79;
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.1);

    private TimeSpan due = 2 * Interval;
    private bool isShown;

    public void Report(SolveProgress value)
    {
        if (value.Elapsed >= due)
        {
            (due, isShown) = (value.Elapsed + Interval, true);
            var (measure, size) = value.Violation > value.Optimality
                ? ("violation", value.Violation)
                : ("optimality", value.Optimality);
            Draw(
                $"{value.Elapsed.TotalSeconds:0.0} s  iteration {value.Iteration}  "
                + $"objective {value.Objective:g10}  {measure} {size:0.0e0}");
        }
    }

    public void Dispose()
    {
        if (isShown)
        {
            Draw("");
        }
    }

    private static void Draw(string text) => Output.Status($"\r{text.PadRight(Width)[..Width]}\r");
}
