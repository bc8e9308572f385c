namespace Termwise.Data;

internal static class InputFile
{
    /// <summary>Opens a file so that it can seek, even a pipe or one that a spreadsheet holds open.</summary>
    public static Stream Open(FileReference source)
    {
        var location = source.Location;
        try
        {
            var file = new FileStream(location, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            if (file.CanSeek)
            {
                return file;
            }

            using (file)
            {
                return Drain(file, "a pipe");
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = error switch
            {
                _ when Directory.Exists(location) => "this is a folder, not a file",
                FileNotFoundException or DirectoryNotFoundException when location != source.Path =>
                    $"there is no such file (looked for {Path.GetFullPath(location)})",
                FileNotFoundException or DirectoryNotFoundException => "there is no such file",
                UnauthorizedAccessException => "there is no permission to read the file",
                ArgumentException => "this is not the name of a file",
                _ => error.Message,
            };
            throw new DataException(source.Path, cause, error);
        }
    }

    /// <summary>All that is left of a stream, in memory.</summary>
    public static MemoryStream Drain(Stream stream, string kind)
    {
        var memory = new MemoryStream();
        var block = new byte[1 << 16];
        for (int count; (count = stream.Read(block)) > 0;)
        {
            if (memory.Length + count > Limits.TextBytes)
            {
                throw new IOException($"the limit for {kind} is {Limits.TextBytes} bytes");
            }

            memory.Write(block, 0, count);
        }

        memory.Position = 0;
        return memory;
    }
}
