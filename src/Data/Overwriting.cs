namespace Termwise.Data;

/// <summary>Keeps an output from destroying what a user did not mean to replace.</summary>
internal static class Overwriting
{
    /// <summary>Whoever names one array of a file expects the others to stay.</summary>
    public static void SpareOtherArrays(FileReference target)
    {
        if (target.Selector is not null && new FileInfo(target.Path) is { Exists: true, Length: > 0 })
        {
            RefuseLoss(target, Contents(target, target.Path), [target.Selector]);
        }
    }

    /// <param name="target">The output.</param>
    /// <param name="kept">Files that it must not replace, each with what it is to the user.</param>
    /// <param name="starts">Arrays that it may replace, with their files if those hold nothing else.</param>
    public static void SpareInputs(
        FileReference target, IEnumerable<(string Path, string Role)> kept, IReadOnlyList<Origin> starts)
    {
        foreach (var file in ArrayWriter.FilesOf(target.Path))
        {
            bool IsTarget(string path) => FileIdentity.AreSame(file, path);

            if (kept.DistinctBy(input => input.Path).FirstOrDefault(input => IsTarget(input.Path)).Role is { } role)
            {
                throw new DataException(file, $"this is {role}, and the output would replace it; write another file");
            }

            var names = starts.SelectMany(start => start.Files).Distinct().Where(IsTarget).ToHashSet();
            var here = starts.Where(start => start.Files.Exists(names.Contains)).ToList();
            if (here.Count > 0 && here.TrueForAll(start => start.Taken is not null))
            {
                var contents = Contents(target, file) is [_, ..] named ? named : ["what the start leaves out"];
                RefuseLoss(target, contents, here.SelectMany(start => start.Taken!));
            }
        }
    }

    private static void RefuseLoss(FileReference target, List<string> contents, IEnumerable<string> replaced)
    {
        var names = replaced.Select(name => name.Trim('/')).ToHashSet();
        if (contents.FindAll(name => !names.Contains(name.Trim('/'))) is [_, ..] lost)
        {
            throw new DataException(
                target.ToString(), $"the whole file would be replaced, losing {Request.List(lost)}; write a new file");
        }
    }

    private static List<string> Contents(FileReference target, string file)
    {
        try
        {
            using var reader = new ArrayReader();
            return reader.Contents(new(file));
        }
        catch (DataException error)
        {
            throw new DataException(
                target.ToString(),
                $"the whole file would be replaced, and what else it holds cannot be listed ({error.Message}); "
                + "write a new file",
                error);
        }
    }
}
