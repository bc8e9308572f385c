using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Termwise.Cli;

/// <summary>
/// Keeps work from being lost to Ctrl+C, a request to terminate or a hang-up. The first of them only asks to stop, so
/// that what there is gets written. A later one ends the process, and leaves no temporary file.
/// </summary>
internal sealed class Signals : IDisposable
{
    /// <summary>A closing terminal, <c>timeout</c> and systemd each send two signals at once, and mean one.</summary>
    private static readonly TimeSpan Echo = TimeSpan.FromSeconds(0.5);

    private readonly CancellationTokenSource stop = new();
    private readonly PosixSignalRegistration[] registrations;
    private long first;

    public Signals() =>
        registrations = [Hear(PosixSignal.SIGHUP, 1), Hear(PosixSignal.SIGINT, 2), Hear(PosixSignal.SIGTERM, 15)];

    public CancellationToken Stop => stop.Token;

    /// <summary>The status of a process that the latest signal ends.</summary>
    public int Status { get; private set; }

    /// <summary>The source stays, since a signal may be on its way to it.</summary>
    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());

    private PosixSignalRegistration Hear(PosixSignal signal, int number) =>
        PosixSignalRegistration.Create(signal, context =>
        {
            (context.Cancel, Status) = (true, ExitStatus.Signalled + number);
            var earlier = Interlocked.CompareExchange(ref first, Stopwatch.GetTimestamp(), 0);
            if (earlier != 0 && Stopwatch.GetElapsedTime(earlier) > Echo)
            {
                Environment.Exit(Status);
            }

            stop.Cancel();
        });
}
