namespace Termwise.Data;

/// <summary>What a file may claim. Each is checked before memory is taken, and docs/data.md states them.</summary>
internal static class Limits
{
    public const int Axes = 8;

    public const int Elements = (1 << 30) - 1;

    /// <summary>A text file is held in one string, and what comes from a pipe or from gzip in one array.</summary>
    public const int TextBytes = 1_000_000_000;

    /// <summary>The rows times the columns that a sheet spans, empty cells among them.</summary>
    public const int SheetCells = 1 << 28;

    /// <summary>The depth to which the groups of a container are listed.</summary>
    public const int Nesting = 32;

    /// <summary>Up to this size an array may be mostly fill value or zeros, and a chunk outside its array.</summary>
    public const long UnstoredBytes = 1 << 28;

    /// <summary>Deflate cannot pass 1032 to 1, so a header that claims twice that describes no stored data.</summary>
    public const int Expansion = 2064;

    /// <summary>Whether <paramref name="stored"/> compressed bytes can hold <paramref name="claimed"/> bytes.</summary>
    public static bool CanExpand(long stored, double claimed) => claimed <= (stored + 64.0) * Expansion;

    /// <summary>Refuses a claim that is both large and more than the file could hold.</summary>
    public static void RefuseUnstored(string what, double claimed, long fileLength)
    {
        if (claimed > UnstoredBytes && !CanExpand(fileLength, claimed))
        {
            throw new InvalidDataException(
                $"{what} claims {claimed:0} bytes, more than a file of {fileLength} can hold");
        }
    }
}
