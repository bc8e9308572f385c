using System.ComponentModel;
using System.Diagnostics;

namespace Termwise.Benchmarks;

/// <summary>Runs the programs that the peers need.</summary>
internal static class Tool
{
    /// <summary>A peer's source file.</summary>
    public static string Source(string name) => Path.Combine(AppContext.BaseDirectory, "Peers", name);

    /// <summary>Why the program failed, or null if it did not.</summary>
    public static string? Failure(string program, params string[] arguments)
    {
        try
        {
            using var process =
                Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardError = true })!;
            var errors = process.StandardError.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? null : errors.Trim();
        }
        catch (Win32Exception exception)
        {
            return exception.Message;
        }
    }
}
