namespace Termwise.Data;

/// <summary>What a reader finds out about an array beside its numbers.</summary>
internal sealed class Origin
{
    /// <summary>The file that was named, and any others that the reading led to.</summary>
    public List<string> Files { get; } = [];

    /// <summary>Which of <see cref="DataFile.Contents"/> the array holds in full. Null is all of the file.</summary>
    public string[]? Taken { get; set; }

    /// <summary>Each begins with its place.</summary>
    public List<string> Warnings { get; } = [];
}
