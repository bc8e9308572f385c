namespace Termwise.Data;

/// <summary>A file and, after a colon, an array or a column in it.</summary>
/// <param name="Path">The path as the user wrote it, for messages.</param>
/// <param name="Selector">What follows the colon.</param>
/// <param name="Folder">What a relative path starts from, if not the current directory.</param>
internal sealed record FileReference(string Path, string? Selector = null, string? Folder = null)
{
    /// <summary>Where the file is. A path written on Windows also finds its file elsewhere.</summary>
    public string Location
    {
        get
        {
            var location = System.IO.Path.Combine(Folder ?? "", Path);
            return File.Exists(location) ? location : System.IO.Path.Combine(Folder ?? "", Path.Replace('\\', '/'));
        }
    }

    /// <summary>
    /// Names of files and of columns may hold colons too, so the colon that counts is the one that ends the name of an
    /// existing file or, failing that, of a known format.
    /// </summary>
    public static FileReference Parse(string text, string? folder = null)
    {
        var whole = new FileReference(text, null, folder);
        FileReference? byExtension = null;
        for (var colon = text.IndexOf(':'); colon >= 0; colon = text.IndexOf(':', colon + 1))
        {
            var selector = text[(colon + 1)..];
            var split = new FileReference(text[..colon], selector.Length == 0 ? null : selector, folder);
            if (Formats.OfExtension(split.Path) is not null)
            {
                byExtension ??= split;
            }

            var isDrive = colon == 1 && char.IsAsciiLetter(text[0]);
            if (!isDrive && File.Exists(split.Location))
            {
                return split;
            }
        }

        return byExtension is null || File.Exists(whole.Location) ? whole : byExtension;
    }

    /// <summary>The array or column of a name, in this file or in the group or sheet that is named in it.</summary>
    public FileReference Member(string name) =>
        this with { Selector = Selector is null ? name : $"{Selector.TrimEnd('/')}/{name}" };

    public override string ToString() => Selector is null ? Path : $"{Path}:{Selector}";
}
