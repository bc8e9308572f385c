using Microsoft.Win32.SafeHandles;

namespace Termwise.Data;

/// <summary>Whether two paths lead to one file, through whatever links, mounts or spellings.</summary>
internal static class FileIdentity
{
    private const int MaxLinks = 40;

    /// <summary>
    /// .NET does not give a file's number. One file has one length and one time, and what tells it from a copy with the
    /// same is that a lock on either name holds for both. Where locks do not work, such a copy passes for the file.
    /// An empty file, a pipe and a device are never the same as anything, since there is nothing in them to lose.
    /// </summary>
    public static bool AreSame(string first, string second)
    {
        if (Stamp(first) is not { } stamp || stamp != Stamp(second))
        {
            return false;
        }

        using var locked = TryOpen(first, FileShare.None);
        using var again = TryOpen(first, FileShare.Read);
        using var other = TryOpen(second, FileShare.Read);
        return locked is null || again is not null || other is null;
    }

    /// <summary>
    /// The path with no link in it. .NET's own way takes ".." in a link from the folder as it was spelt, which is
    /// another one if that is a link too.
    /// </summary>
    public static string Resolve(string path)
    {
        var (resolved, rest, links) = ("", new Stack<string>(), 0);
        void Enter(string way)
        {
            var root = Path.GetPathRoot(way)!;
            resolved = root == "" ? resolved : root;
            var names = way[root.Length..].Split([Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar]);
            Array.ForEach(Shapes.Reverse(names), rest.Push);
        }

        Enter(Path.GetFullPath(path));
        while (rest.TryPop(out var name))
        {
            var next = Path.GetFullPath(Path.Join(resolved, name));
            if (new FileInfo(next).LinkTarget is { } target)
            {
                Enter(++links <= MaxLinks ? target : throw new IOException("its links form a loop"));
            }
            else
            {
                resolved = next;
            }
        }

        return resolved;
    }

    private static (long, DateTime)? Stamp(string path)
    {
        try
        {
            // To open a pipe would wait for its writer.
            if (new FileInfo(Resolve(path)) is not { Exists: true, Length: > 0 })
            {
                return null;
            }

            using var handle = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            return (RandomAccess.GetLength(handle), File.GetLastWriteTimeUtc(handle));
        }
        catch (Exception error) when (
            error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    private static SafeFileHandle? TryOpen(string path, FileShare share)
    {
        try
        {
            return File.OpenHandle(path, share: share);
        }
        catch (IOException)
        {
            return null;
        }
    }
}
