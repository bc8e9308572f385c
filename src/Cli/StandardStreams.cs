using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Termwise.Cli;

/// <summary>Standard output and standard error, on which whatever goes wrong is an <see cref="IOException"/>.</summary>
internal static class StandardStreams
{
    public const int Output = 1, Error = 2;

    public static void Write(int descriptor, Action<Stream> write)
    {
        try
        {
            using var stream = IsOpen(descriptor) ? Open(descriptor) : throw new IOException("the stream is closed");
            write(stream);
        }
        catch (Exception error) when (error is UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            throw new IOException("the stream is closed, or takes no more", error);
        }
    }

    /// <summary>
    /// The number of a closed stream goes to the first file that the runtime opens. Unlike what a process inherits,
    /// that one has the flag to close it on exec.
    /// </summary>
    private static bool IsOpen(int descriptor)
    {
        const int GetFlags = 1;
        return OperatingSystem.IsWindows() || Control(descriptor, GetFlags) == 0;
    }

    /// <summary>
    /// On Unix a write to either of the console's streams first sends escape codes to standard output if that is a
    /// terminal, as it is under mpirun, and they would spoil JSON. Only a file needs the console, to keep its place.
    /// </summary>
    private static Stream Open(int descriptor) =>
        !OperatingSystem.IsWindows()
        && !(Console.IsOutputRedirected && (descriptor == Output || Console.IsErrorRedirected))
        && new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write)
            is { CanSeek: false } direct
            ? direct
            : descriptor == Output ? Console.OpenStandardOutput() : Console.OpenStandardError();

    [DllImport("libc", EntryPoint = "fcntl")]
    private static extern int Control(int descriptor, int command);
}
