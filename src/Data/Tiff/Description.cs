namespace Termwise.Data.Tiff;

/// <summary>What ImageJ and Python's tifffile note in the first page about the whole stack.</summary>
internal sealed class Description(string text)
{
    private const string ShapeKey = "{\"shape\": [";

    public bool IsImageJ => text.StartsWith("ImageJ=", StringComparison.Ordinal);

    public bool IsCalibrated => IsImageJ && text.Contains("\ncf=", StringComparison.Ordinal);

    /// <summary>The shape of the array that tifffile was given.</summary>
    public long[]? Shape =>
        text.StartsWith(ShapeKey, StringComparison.Ordinal)
        && Array.ConvertAll(text[ShapeKey.Length..].Split(']')[0].Split(','), Length) is { Length: <= 32 } shape
        && !shape.Contains(0)
            ? shape
            : null;

    /// <summary>How the pages make frames, slices and channels, or else one axis. An axis of 1 is left out.</summary>
    public long[] Axes(int pages)
    {
        var count = Math.Max(pages, Setting("images="));
        long[] axes = [Setting("frames="), Setting("slices="), Setting("channels=")];
        return Array.FindAll((double)axes[0] * axes[1] * axes[2] == count ? axes : [count], length => length > 1);
    }

    private static long Length(string word) =>
        int.TryParse(word.Trim(), NumberStyles.None, null, out var length) ? length : 0;

    private long Setting(string key) =>
        IsImageJ && Array.Find(text.Split('\n'), line => line.StartsWith(key, StringComparison.Ordinal)) is { } line
            ? Length(line[key.Length..])
            : 1;
}
