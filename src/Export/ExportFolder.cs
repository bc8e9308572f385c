using System.Security.Cryptography;

namespace Termwise.Export;

/// <summary>
/// A folder that may hold an earlier export and files of the user's own. A record in it gives the hash of each file
/// that an export wrote, and only a file that still has such a hash is ever replaced or removed.
/// </summary>
internal sealed class ExportFolder(string folder, IFileWriter files)
{
    private const string RecordName = ".termwise-export";
    private const string Heading = "# What termwise export wrote here, with the SHA-256 of each file.";
    private const int MostNamed = 10, MostRemovals = 10;

    private string RecordPath => Path.Combine(folder, RecordName);

    /// <summary>Has the files written to a draft folder, and moves them into place if that destroys nothing.</summary>
    public IReadOnlyList<string> Replace(Action<string> write)
    {
        try
        {
            var draft = Directory.CreateDirectory(folder).CreateSubdirectory($".termwise-{Path.GetRandomFileName()}");
            void Remove(object? sender, EventArgs arguments) => Discard(draft);

            // Another thread may end the process, and then no finally block runs.
            AppDomain.CurrentDomain.ProcessExit += Remove;
            try
            {
                write(draft.FullName);
                return MoveFrom(draft.FullName);
            }
            finally
            {
                AppDomain.CurrentDomain.ProcessExit -= Remove;
                Discard(draft);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = File.Exists(folder) ? "it is a file"
                : error is UnauthorizedAccessException ? "there is no permission"
                : error.Message;
            throw new ExportException($"{folder}: the folder cannot be written: {cause}", error);
        }
    }

    /// <summary>As the process ends, another thread may still be adding files, or removing them too.</summary>
    private static void Discard(DirectoryInfo draft)
    {
        for (var attempt = 0; attempt < MostRemovals && Directory.Exists(draft.FullName); attempt++)
        {
            try
            {
                draft.Delete(recursive: true);
            }
            catch (IOException)
            {
                // The next attempt sees what has changed.
            }
        }
    }

    private static string Hash(string path)
    {
        using var stream = File.OpenRead(path);
        return Convert.ToHexStringLower(SHA256.HashData(stream));
    }

    private static bool IsLink(string path) => new FileInfo(path).LinkTarget is not null;

    /// <summary>Whether a name is one that an export could give, and so stays within the folder.</summary>
    private static bool IsOwnName(string name) =>
        name.Split('/') is [_] or ["data", _]
        && !name.Contains("..", StringComparison.Ordinal)
        && name.IndexOfAny(['\\', ':']) < 0;

    private string[] MoveFrom(string draft)
    {
        var fresh = Directory.EnumerateFiles(draft, "*", SearchOption.AllDirectories)
            .ToDictionary(path => Path.GetRelativePath(draft, path).Replace('\\', '/'), Hash);
        string[] names = [.. fresh.Keys.Order(StringComparer.Ordinal)];
        Entry[] written = [.. names.Select(name => new Entry(name, fresh[name]))];
        var earlier = ReadRecord();
        HashSet<Entry> known = [.. earlier, .. written];
        if (Array.FindAll(names, name => IsTaken(name) && !Holds(name, known)) is [_, ..] foreign)
        {
            var listed = string.Join(", ", foreign.Take(MostNamed)) + (foreign.Length > MostNamed ? ", …" : "");
            throw new ExportException(
                $"{folder}: export will not overwrite what it did not write, or what was changed since: {listed}; "
                + "move that away, or choose another folder");
        }

        // If this is cut short, the record covers the old files and the new.
        WriteRecord(earlier.Union(written));
        foreach (var stale in earlier.Where(entry => !fresh.ContainsKey(entry.Name) && Holds(entry.Name, known)))
        {
            File.Delete(Path.Combine(folder, stale.Name));
        }

        // A file that stays the same keeps its time, so make does not compile it again.
        foreach (var (name, _) in written.Where(entry => !Holds(entry.Name, [entry])))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(folder, name))!);
            File.Move(Path.Combine(draft, name), Path.Combine(folder, name), overwrite: true);
        }

        WriteRecord(written);
        return names;
    }

    /// <summary>Whether anything stands where this file would go, or in the place of its folder.</summary>
    private bool IsTaken(string name)
    {
        var path = Path.Combine(folder, name);
        return Path.Exists(path) || IsLink(path) || (name.Contains('/') && File.Exists(Path.GetDirectoryName(path)));
    }

    private bool Holds(string name, HashSet<Entry> entries)
    {
        var path = Path.Combine(folder, name);
        return new FileInfo(path) is { Exists: true, LinkTarget: null, Length: > 0 }
            && entries.Contains(new(name, Hash(path)));
    }

    private Entry[] ReadRecord()
    {
        if (!IsTaken(RecordName))
        {
            return [];
        }

        if (!File.Exists(RecordPath) || IsLink(RecordPath) || File.ReadAllLines(RecordPath) is not [Heading, ..] lines)
        {
            throw new ExportException($"{RecordPath}: export did not write this file, and will not overwrite it");
        }

        return
        [
            .. from line in lines[1..]
               let parts = line.Split("  ", 2)
               where parts is [_, _] && IsOwnName(parts[1])
               select new Entry(parts[1], parts[0]),
        ];
    }

    private void WriteRecord(IEnumerable<Entry> entries) =>
        files.WriteText(RecordPath, $"{Heading}\n" + string.Concat(entries.Select(e => $"{e.Hash}  {e.Name}\n")));

    private readonly record struct Entry(string Name, string Hash);
}
