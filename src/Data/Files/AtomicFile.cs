namespace Termwise.Data;

/// <summary>Writes under a temporary name and then renames, so that a failure leaves the old file as it was.</summary>
internal static class AtomicFile
{
    public static void Write(string path, Action<Stream> write) =>
        WithDraft(path, (draft, target) =>
        {
            write(draft);
            draft.Flush(flushToDisk: true);
            draft.Dispose();
            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(draft.Name, File.GetUnixFileMode(target));
            }

            File.Move(draft.Name, target, overwrite: true);
        });

    /// <summary>Takes every step of a write that leaves no trace.</summary>
    public static void CheckWritable(string path) => WithDraft(path, (_, _) => { });

    private static void WithDraft(string path, Action<FileStream, string> use)
    {
        string? draftPath = null;
        void Remove(object? sender, EventArgs arguments)
        {
            try
            {
                if (draftPath is not null)
                {
                    File.Delete(draftPath);
                }
            }
            catch (DirectoryNotFoundException)
            {
                // Its folder was a draft too, and has gone first.
            }
        }

        // Another thread may end the process, and then no finally block runs.
        AppDomain.CurrentDomain.ProcessExit += Remove;
        try
        {
            var target = Target(path);
            var name = Path.Combine(Path.GetDirectoryName(target)!, $".termwise-{Path.GetRandomFileName()}");
            using var draft = new FileStream(name, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete);
            draftPath = name;
            use(draft, target);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = error switch
            {
                DirectoryNotFoundException or FileNotFoundException => "its folder does not exist or takes no files",
                UnauthorizedAccessException => "there is no permission",
                PathTooLongException => "the name is too long",
                ArgumentOutOfRangeException => "it is too large for its file system",
                _ => error.Message.Replace($" : '{draftPath}'", ""),
            };
            throw new DataException(path, $"the file cannot be written: {cause}", error);
        }
        finally
        {
            AppDomain.CurrentDomain.ProcessExit -= Remove;
            Remove(null, EventArgs.Empty);
        }
    }

    /// <summary>
    /// The file to replace. A rename would replace a link or a device itself, and ignore permissions.
    /// </summary>
    private static string Target(string path)
    {
        var target = FileIdentity.Resolve(path);
        if (Directory.Exists(target))
        {
            throw new IOException("it is a folder");
        }

        if (target.StartsWith("/dev/", StringComparison.Ordinal) && Path.GetDirectoryName(target) == "/dev")
        {
            throw new IOException("it is a device");
        }

        try
        {
            File.OpenHandle(target, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite).Dispose();
        }
        catch (FileNotFoundException)
        {
            // A new file is the usual case.
        }

        return target;
    }
}
